use redlet_keyspace::{Error, Keyspace, Object, Profile, Set, Value};

use super::{members, scan};
use crate::call::Call;
use crate::failure::{Failure, Outcome};
use crate::{Arguments, Reply};

table!(commands {
    "sadd", -3, Write => add;
    "scard", 2, Read => |call| call.length_of::<Set<P>>();
    "sdiff", -2, Query => |call| send_combined(call, Operation::Difference);
    "sdiffstore", -3, Write => |call| store_combined(call, Operation::Difference);
    "sinter", -2, Read => send_common;
    "sintercard", -3, Read => count_common;
    "sinterstore", -3, Write => |call| store_combined(call, Operation::Intersection);
    "sismember", 3, Read => |call| contains(call, false);
    "smembers", 2, Read => send_all;
    "smismember", -3, Read => |call| contains(call, true);
    "smove", 4, Write => move_member;
    "spop", -2, Take => pop;
    "srandmember", -2, Read => members::random::<Set<P>>;
    "srem", -3, Write => remove;
    "sscan", -3, Read => scan::members::<Set<P>>;
    "sunion", -2, Query => |call| send_combined(call, Operation::Union);
    "sunionstore", -3, Write => |call| store_combined(call, Operation::Union);
});

fn add<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let mut set = keys.set_mut(args.word())?;
    let before = set.len();
    set.try_extend(args.clone())?;
    reply.count(set.len() - before);
    Ok(())
}

fn remove<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let mut set = keys.set_mut(args.word())?;
    reply.count(args.filter(|&member| set.remove(member)).count());
    Ok(())
}

fn move_member<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    reply.flag(keys.move_member(args.word(), args.word(), args.word())?);
    Ok(())
}

fn pop<P: Profile>(Call { args, reply, keys, context, .. }: &mut Call<'_, P>) -> Outcome {
    let (key, count) = (args.word(), args.pop_count()?);
    let mut set = keys.set_mut(key)?;
    let popped = count.unwrap_or(1).min(set.len());
    reply.reserve_bytes(|| set.get().map_or(0, |set| most_reply_bytes(set, popped)))?;
    if count.is_some() {
        reply.set(popped);
    } else if popped == 0 {
        reply.nil();
    }
    for _ in 0..popped {
        set.pop_random_with(&mut context.shared.random, |member| reply.bulk(member));
    }
    Ok(())
}

/// The size of a reply that holds any `count` members of `set`, at worst. O(n).
fn most_reply_bytes<P: Profile>(set: &Set<P>, count: usize) -> usize {
    let header = |len: usize| "$\r\n".len() + Value::Int(len as i64).len();
    let sizes = set.iter().map(|member| header(member.len()) + member.len() + "\r\n".len());
    let (all, largest) = sizes.fold((0, 0), |(all, largest), size| (all + size, size.max(largest)));
    header(count) + largest.saturating_mul(count).min(all)
}

fn contains<P: Profile>(
    Call { args, reply, keys, .. }: &mut Call<'_, P>,
    as_array: bool,
) -> Outcome {
    let set = keys.get_set(args.word())?;
    if as_array {
        reply.array(args.len());
    }
    reply.each(args, |reply, member| reply.flag(set.is_some_and(|set| set.contains(member))));
    Ok(())
}

fn send_all<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    send_set(reply, keys.get_set(args.word())?.unwrap_or(&Set::default()));
    Ok(())
}

fn send_set<P: Profile>(reply: &mut Reply<'_>, set: &Set<P>) {
    reply.set(set.len());
    reply.bulks(set.iter());
}

/// An operation that combines several sets or sorted sets.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operation {
    Union,
    Intersection,
    Difference,
}

/// The set at each of `names`, with `empty` for a key that is absent.
fn operands<'a, P: Profile>(
    keys: &'a mut Keyspace<P>,
    names: Arguments<'a>,
    empty: &'a Set<P>,
) -> Result<impl Iterator<Item = &'a Set<P>> + Clone, Error> {
    let sets = keys.get_many(names).map(move |object| object.map_or(Ok(empty), Object::as_set));
    sets.clone().try_for_each(|set| set.map(drop))?;
    Ok(sets.flatten())
}

fn combine<P: Profile>(call: &mut Call<'_, P>, operation: Operation) -> Result<Set<P>, Error> {
    let empty = Set::default();
    let sets = operands(call.keys, call.args.clone(), &empty)?;
    match operation {
        Operation::Union => Set::union(sets),
        Operation::Intersection => Set::intersection(sets),
        Operation::Difference => Set::difference(sets),
    }
}

fn send_combined<P: Profile>(call: &mut Call<'_, P>, operation: Operation) -> Outcome {
    let combined = combine(call, operation)?;
    send_set(&mut call.reply, &combined);
    Ok(())
}

fn store_combined<P: Profile>(call: &mut Call<'_, P>, operation: Operation) -> Outcome {
    let (destination, combined) = (call.args.word(), combine(call, operation)?);
    call.store(destination, combined.into())
}

fn send_common<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let empty = Set::default();
    let common = Set::common(operands(keys, args.clone(), &empty)?);
    reply.set(common.clone().count());
    reply.bulks(common);
    Ok(())
}

fn count_common<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let too_few = Failure::new("ERR Number of keys can't be greater than number of args");
    let key_count = args.key_count()?;
    let (names, limit) = (args.split_off(key_count).ok_or(too_few)?, args.cardinality_limit()?);
    reply.count(Set::common(operands(keys, names, &Set::default())?).take(limit).count());
    Ok(())
}
