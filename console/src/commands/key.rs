//! The commands that work on a key of any type.

use redlet_keyspace::{Profile, Value};

use super::scan;
use crate::call::Call;
use crate::failure::{NO_SUCH_KEY, Outcome, ensure};

table!(commands {
    "dbsize", 1, Read => count;
    "del", -2, Write => delete;
    "exists", -2, Read => exists;
    "flushall", -1, Write => flush;
    "flushdb", -1, Write => flush;
    "keys", 2, Read => scan::all_keys;
    "randomkey", 1, Read => random_key;
    "rename", 3, Write => rename;
    "renamenx", 3, Write => rename_if_absent;
    "scan", -2, Read => scan::keys;
    "type", 2, Read => kind;
    "unlink", -2, Write => delete;
});

fn count<P: Profile>(call: &mut Call<'_, P>) -> Outcome {
    call.reply.count(call.keys.len());
    Ok(())
}

fn delete<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    reply.count(args.filter_map(|key| keys.remove(key)).count());
    Ok(())
}

fn exists<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    reply.count(args.filter(|&key| keys.contains_key(key)).count());
    Ok(())
}

fn kind<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    reply.status(keys.peek(args.word()).map_or("none", |object| object.kind().name()));
    Ok(())
}

fn random_key<P: Profile>(Call { reply, keys, context, .. }: &mut Call<'_, P>) -> Outcome {
    reply.bulk_or_nil(keys.random(&mut context.shared.random).map(|(key, _)| Value::Bytes(key)));
    Ok(())
}

fn flush<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let _either_way = args.accept("sync") || args.accept("async");
    args.finish()?;
    keys.clear();
    reply.ok();
    Ok(())
}

fn rename<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    ensure(keys.rename(args.word(), args.word())?, NO_SUCH_KEY)?;
    reply.ok();
    Ok(())
}

fn rename_if_absent<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let (from, to) = (args.word(), args.word());
    ensure(keys.contains_key(from), NO_SUCH_KEY)?;
    reply.flag(!keys.contains_key(to) && keys.rename(from, to)?);
    Ok(())
}
