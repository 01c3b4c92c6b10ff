//! The commands that work on a key of any type.

mod dump;
mod inspect;
pub(super) mod time;

use redlet_keyspace::{Profile, Value};

use self::time::Unit;
use super::{scan, subcommand};
use crate::call::Call;
use crate::failure::{Failure, NO_SUCH_KEY, Outcome, SYNTAX, ensure};

table!(commands {
    "copy", -3 => copy;
    "dbsize", 1 => count;
    "del", -2 => delete;
    "dump", 2 => dump::dump;
    "exists", -2 => exists;
    "expire", -3 => |call| time::expire(call, Unit::SECONDS);
    "expireat", -3 => |call| time::expire(call, Unit::SECONDS.absolute());
    "expiretime", 2 => |call| time::tell(call, Unit::SECONDS.absolute());
    "flushall", -1 => flush;
    "flushdb", -1 => flush;
    "keys", 2 => scan::all_keys;
    "memory", -2 => |call| subcommand(call, "MEMORY", inspect::memory());
    "object", -2 => |call| subcommand(call, "OBJECT", inspect::object());
    "persist", 2 => time::persist;
    "pexpire", -3 => |call| time::expire(call, Unit::MILLIS);
    "pexpireat", -3 => |call| time::expire(call, Unit::MILLIS.absolute());
    "pexpiretime", 2 => |call| time::tell(call, Unit::MILLIS.absolute());
    "pttl", 2 => |call| time::tell(call, Unit::MILLIS);
    "randomkey", 1 => random_key;
    "rename", 3 => rename;
    "renamenx", 3 => rename_if_absent;
    "restore", -4 => dump::restore;
    "save", 1 => dump::save;
    "scan", -2 => scan::keys;
    "ttl", 2 => |call| time::tell(call, Unit::SECONDS);
    "type", 2 => kind;
    "unlink", -2 => delete;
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

fn random_key<P: Profile>(Call { reply, keys, random, .. }: &mut Call<'_, P>) -> Outcome {
    reply.bulk_or_nil(keys.random(*random).map(|(key, _)| Value::Bytes(key)));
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
    ensure(from != to, Failure::Text("ERR source and destination objects are the same"))?;
    reply.flag((replaces || !keys.contains_key(to)) && keys.copy(from, to)?);
    Ok(())
}
