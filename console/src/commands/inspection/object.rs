//! `OBJECT` and `MEMORY`, which inspect a key without counting as an access.

use redlet_keyspace::{Keyspace, Profile};

use crate::call::Call;
use crate::failure::{Failure, Outcome, SYNTAX, ensure};

const NOT_LFU: Failure = Failure::new(
    "ERR An LFU maxmemory policy is not selected, access frequency not tracked. Please note that \
     when switching between policies at runtime LRU and LFU data will take some time to adjust.",
);
const NOT_LRU: Failure = Failure::new(
    "ERR An LFU maxmemory policy is selected, idle time not tracked. Please note that when \
     switching between policies at runtime LRU and LFU data will take some time to adjust.",
);

pub(super) fn encoding<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    reply.bulk_or_nil(keys.peek(args.word()).map(|object| object.encoding().name().into()));
    Ok(())
}

pub(super) fn frequency<P: Profile>(call: &mut Call<'_, P>) -> Outcome {
    measure(call, |keys, key| keys.frequency(key).map(i64::from).ok_or(NOT_LFU))
}

pub(super) fn idle_time<P: Profile>(call: &mut Call<'_, P>) -> Outcome {
    measure(call, |keys, key| keys.idle_seconds(key).map(i64::from).ok_or(NOT_LRU))
}

/// Answers with a figure for the key at the next argument, or nil if there is no such key.
pub(super) fn measure<P: Profile>(
    Call { args, reply, keys, .. }: &mut Call<'_, P>,
    figure: fn(&Keyspace<P>, &[u8]) -> Outcome<i64>,
) -> Outcome {
    match args.word() {
        key if keys.contains_key(key) => reply.integer(figure(keys, key)?),
        _ => reply.nil(),
    }
    Ok(())
}

pub(super) fn usage<P: Profile>(call: &mut Call<'_, P>) -> Outcome {
    let mut options = call.args.clone();
    options.next();
    // The size is known, so there is nothing to sample.
    while options.accept("samples") {
        ensure(options.integer()? >= 0, SYNTAX)?;
    }
    options.finish()?;
    measure(call, |keys, key| Ok(keys.memory_usage(key).unwrap_or(0) as i64))
}
