//! The commands that work on a key of any type.

mod inspect;
pub(super) mod time;

use redlet_keyspace::{Profile, Value};

use self::time::Unit;
use super::scan;
use crate::call::Call;
use crate::dispatch::help;
use crate::failure::{Failure, NO_SUCH_KEY, Outcome, SYNTAX, ensure};

table!(commands {
    "copy", -3, Write => copy;
    "dbsize", 1, Read => count;
    "del", -2, Write => delete;
    "exists", -2, Read => exists;
    "expire", -3, Write => |call| time::expire(call, Unit::SECONDS);
    "expireat", -3, Write => |call| time::expire(call, Unit::SECONDS.absolute());
    "expiretime", 2, Read => |call| time::tell(call, Unit::SECONDS.absolute());
    "flushall", -1, Write => flush;
    "flushdb", -1, Write => flush;
    "keys", 2, Read => scan::all_keys;
    "memory", -2, Parent => help;
    "memory|usage", -3, Read => inspect::usage;
    "object", -2, Parent => help;
    "object|encoding", 3, Read => inspect::encoding;
    "object|freq", 3, Read => inspect::frequency;
    "object|idletime", 3, Read => inspect::idle_time;
    "object|refcount", 3, Read => |call| inspect::measure(call, |_, _| Ok(1));
    "persist", 2, Write => time::persist;
    "pexpire", -3, Write => |call| time::expire(call, Unit::MILLIS);
    "pexpireat", -3, Write => |call| time::expire(call, Unit::MILLIS.absolute());
    "pexpiretime", 2, Read => |call| time::tell(call, Unit::MILLIS.absolute());
    "pttl", 2, Read => |call| time::tell(call, Unit::MILLIS);
    "randomkey", 1, Read => random_key;
    "rename", 3, Write => rename;
    "renamenx", 3, Write => rename_if_absent;
    "scan", -2, Read => scan::keys;
    "ttl", 2, Read => |call| time::tell(call, Unit::SECONDS);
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

fn copy<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let (from, to, mut replaces) = (args.word(), args.word(), false);
    while let Some(option) = args.option() {
        match &*option {
            b"replace" => replaces = true,
            b"db" => args.database()?,
            _ => return Err(SYNTAX),
        }
    }
    ensure(from != to, Failure::new("ERR source and destination objects are the same"))?;
    reply.flag((replaces || !keys.contains_key(to)) && keys.copy(from, to)?);
    Ok(())
}
