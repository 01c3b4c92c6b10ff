use redlet_keyspace::{Error, Keyspace, Object, Profile, Set};

use super::{members, scan};
use crate::Arguments;
use crate::call::Call;
use crate::failure::{Failure, Outcome};

table!(commands {
    "sadd", -3 => add;
    "scard", 2 => |call| call.length_of::<Set<P>>();
    "sdiff", -2 => |call| send_combined(call, Operation::Difference);
    "sdiffstore", -3 => |call| store_combined(call, Operation::Difference);
    "sinter", -2 => send_common;
    "sintercard", -3 => count_common;
    "sinterstore", -3 => |call| store_combined(call, Operation::Intersection);
    "sismember", 3 => |call| contains(call, false);
    "smembers", 2 => send_all;
    "smismember", -3 => |call| contains(call, true);
    "smove", 4 => move_member;
    "spop", -2 => pop;
    "srandmember", -2 => members::random::<Set<P>>;
    "srem", -3 => remove;
    "sscan", -3 => scan::members::<Set<P>>;
    "sunion", -2 => |call| send_combined(call, Operation::Union);
    "sunionstore", -3 => |call| store_combined(call, Operation::Union);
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
    reply.count(set.remove_with(|set| args.filter(|&old| set.remove(old)).count()).unwrap_or(0));
    Ok(())
}

fn move_member<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    reply.flag(keys.move_member(args.word(), args.word(), args.word())?);
    Ok(())
}

fn pop<P: Profile>(Call { args, reply, keys, random, .. }: &mut Call<'_, P>) -> Outcome {
    let (key, count) = (args.word(), args.pop_count()?);
    let mut set = keys.set_mut(key)?;
    let popped = count.unwrap_or(1).min(set.len());
    if count.is_some() {
        reply.array(popped);
    } else if popped == 0 {
        reply.nil();
    }
    set.remove_with(|set| {
        for _ in 0..popped {
            set.pop_random_with(*random, |member| reply.bulk(member));
        }
    });
    Ok(())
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
    reply.bulks(keys.get_set(args.word())?.unwrap_or(&Set::default()).iter());
    Ok(())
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
    call.reply.bulks(combined.iter());
    Ok(())
}

fn store_combined<P: Profile>(call: &mut Call<'_, P>, operation: Operation) -> Outcome {
    let (destination, combined) = (call.args.word(), combine(call, operation)?);
    call.store(destination, combined.into())
}

fn send_common<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let empty = Set::default();
    let common = Set::common(operands(keys, args.clone(), &empty)?);
    reply.array(common.clone().count());
    reply.each(common, |reply, member| reply.bulk(member));
    Ok(())
}

fn count_common<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let too_few = Failure::Text("ERR Number of keys can't be greater than number of args");
    let key_count = args.key_count()?;
    let (names, limit) = (args.split_off(key_count).ok_or(too_few)?, args.cardinality_limit()?);
    reply.count(Set::common(operands(keys, names, &Set::default())?).take(limit).count());
    Ok(())
}
