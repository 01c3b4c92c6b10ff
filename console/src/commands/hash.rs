//! The commands for hashes. Those that set a field share the code of `HSET`, which saves flash.

use core::any::TypeId;

use redlet_keyspace::{Classic, Entry, Error, Hash, Profile, Value};

use super::{members, scan};
use crate::Arguments;
use crate::call::Call;
use crate::failure::{ARITY, Failure, Outcome, ensure};
use crate::reply::Reply;

table!(commands {
    "hdel", -3, Write => delete;
    "hexists", 3, Read => |call| with_value(call, |reply, value| reply.flag(value.is_some()));
    "hget", 3, Read => |call| with_value(call, |reply, value| reply.bulk_or_nil(value));
    "hgetall", 2, Read => |call| each_entry(call, |reply, len| reply.map(len), |reply, field, value| {
        reply.bulk(field);
        reply.bulk(value);
    });
    "hincrby", 4, Write => increment;
    "hkeys", 2, Read => |call| each_entry(call, |reply, len| reply.array(len), |reply, field, _| reply.bulk(field));
    "hlen", 2, Read => |call| call.length_of::<Hash<P>>();
    "hmget", -3, Read => get_many;
    "hmset", -4, Write => |call| set(call).map(|_| call.reply.ok());
    "hrandfield", -2, Read => members::random::<Hash<P>>;
    "hscan", -3, Read => scan::members::<Hash<P>>;
    "hset", -4, Write => |call| set(call).map(|added| call.reply.count(added));
    "hsetnx", 4, Write => set_if_absent;
    "hstrlen", 3, Read => |call| with_value(call, |reply, value| reply.count(value.map_or(0, Value::len)));
    "hvals", 2, Read => |call| each_entry(call, |reply, len| reply.array(len), |reply, _, value| reply.bulk(value));
});

const NOT_AN_INTEGER: Failure = Failure::new("ERR hash value is not an integer");

#[inline(never)]
fn value_of<'a, P: Profile>(hash: Option<&'a Hash<P>>, field: &[u8]) -> Option<Value<'a>> {
    hash?.get(field)
}

#[inline(never)]
fn with_value<P: Profile>(
    Call { args, reply, keys, .. }: &mut Call<'_, P>,
    answer: fn(&mut Reply<'_>, Option<Value<'_>>),
) -> Outcome {
    answer(reply, value_of(keys.get_hash(args.word())?, args.word()));
    Ok(())
}

fn get_many<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let hash = keys.get_hash(args.word())?;
    reply.array(args.len());
    reply.each(args, |reply, field| reply.bulk_or_nil(value_of(hash, field)));
    Ok(())
}

/// Answers with the array or the map that `begin` starts, to which `send` adds each field.
#[inline(never)]
fn each_entry<P: Profile>(
    Call { args, reply, keys, .. }: &mut Call<'_, P>,
    begin: fn(&mut Reply<'_>, usize),
    send: fn(&mut Reply<'_>, Value<'_>, Value<'_>),
) -> Outcome {
    let hash = keys.get_hash(args.word())?;
    begin(reply, hash.map_or(0, Hash::len));
    if let Some(hash) = hash {
        members::walk(hash, &mut |(field, value)| send(reply, field, value));
    }
    Ok(())
}

/// Sets each field of `entries` to the word after it, or else to `value`. Returns how many are new.
#[inline(never)]
fn set_fields<P: Profile>(
    hash: &mut Entry<'_, Hash<P>>,
    entries: &Arguments<'_>,
    value: Option<&[u8]>,
) -> Outcome<usize> {
    let (entries, before) = (entries.pairs().ok_or(ARITY)?, hash.len());
    hash.try_extend(entries.map(|(field, word)| (field, value.unwrap_or(word))))?;
    Ok(hash.len() - before)
}

fn set<P: Profile>(Call { args, keys, .. }: &mut Call<'_, P>) -> Outcome<usize> {
    let key = args.word();
    ensure(args.len().is_multiple_of(2), ARITY)?;
    set_fields(&mut keys.hash_mut(key)?, args, None)
}

fn set_if_absent<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let hash = &mut keys.hash_mut(args.word())?;
    let is_absent = value_of(hash.get(), args.clone().word()).is_none();
    reply.count(if is_absent { set_fields(hash, args, None)? } else { 0 });
    Ok(())
}

fn delete<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let mut hash = keys.hash_mut(args.word())?;
    reply.count(args.filter(|&field| hash.remove(field)).count());
    Ok(())
}

fn increment<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let (key, entry) = (args.word(), args.clone());
    let (field, by, hash) = (args.word(), args.integer()?, &mut keys.hash_mut(key)?);
    let old = value_of(hash.get(), field).map_or(Some(0), Value::to_int).ok_or(NOT_AN_INTEGER)?;
    let sum = old.checked_add(by).ok_or(Error::Overflow)?;
    // Unlike its `HSET`, Redis 6.2's `HINCRBY` never converts a hash for the length of a word.
    if TypeId::of::<P::Base>() == TypeId::of::<Classic>() {
        hash.increment(field, by)?;
    } else {
        set_fields(hash, &entry, Some(&Value::Int(sum).text()))?;
    }
    reply.integer(sum);
    Ok(())
}
