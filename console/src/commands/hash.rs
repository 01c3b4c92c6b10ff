use redlet_keyspace::{Error, Hash, Profile, Value};

use super::{members, scan};
use crate::call::Call;
use crate::failure::{ARITY, Failure, Outcome};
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

#[inline(never)]
fn with_value<P: Profile>(
    Call { args, reply, keys, .. }: &mut Call<'_, P>,
    answer: fn(&mut Reply<'_>, Option<Value<'_>>),
) -> Outcome {
    answer(reply, keys.get_hash(args.word())?.and_then(|hash| hash.get(args.word())));
    Ok(())
}

fn get_many<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let hash = keys.get_hash(args.word())?;
    reply.array(args.len());
    reply.each(args, |reply, field| reply.bulk_or_nil(hash.and_then(|hash| hash.get(field))));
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
    reply.each(hash.into_iter().flatten(), |reply, (field, value)| send(reply, field, value));
    Ok(())
}

/// Returns how many fields are new.
fn set<P: Profile>(Call { args, keys, .. }: &mut Call<'_, P>) -> Outcome<usize> {
    let (key, entries) = (args.word(), args.pairs().ok_or(ARITY)?);
    let mut hash = keys.hash_mut(key)?;
    let before = hash.len();
    hash.try_extend(entries)?;
    Ok(hash.len() - before)
}

fn set_if_absent<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    reply.flag(keys.hash_mut(args.word())?.insert_if_absent(args.word(), args.word())?);
    Ok(())
}

fn delete<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let mut hash = keys.hash_mut(args.word())?;
    reply.count(args.filter(|&field| hash.remove(field)).count());
    Ok(())
}

fn increment<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let (key, field, by) = (args.word(), args.word(), args.integer()?);
    reply.integer(keys.hash_mut(key)?.increment(field, by).map_err(|error| match error {
        Error::NotAnInteger => Failure::new("ERR hash value is not an integer"),
        other => other.into(),
    })?);
    Ok(())
}
