use redlet_base::index;
use redlet_keyspace::{Expiry, Keyspace, Object, Profile, Str, Value};

use super::expiry::Unit;
use crate::call::{Call, saturate};
use crate::failure::{ARITY, EXPIRE_TIME, Failure, Outcome, SYNTAX, ensure};
use crate::{Arguments, Reply};

table!(commands {
    "get", 2, Read => get;
    "set", -3, Take => set;
    "append", 3, Write => |call| {
        let key = call.args.word();
        write_at(call, key, None)
    };
    "decr", 2, Write => |call| increment(call, |_| Ok(-1));
    "decrby", 3, Write => |call| increment(call, |args| {
        args.integer()?.checked_neg().ok_or(Failure::new("ERR decrement would overflow"))
    });
    "getdel", 2, Take => get_and_delete;
    "getex", -2, Take => get_and_expire;
    "getrange", 4, Read => get_range;
    "getset", 3, Take => |call| {
        let (key, value) = (call.args.word(), call.args.word());
        exchange(call, key, value, Expiry::Never)
    };
    "incr", 2, Write => |call| increment(call, |_| Ok(1));
    "incrby", 3, Write => |call| increment(call, |args| args.integer());
    "mget", -2, Read => get_many;
    "mset", -3, Write => |call| set_many(call).map(|()| call.reply.ok());
    "msetnx", -3, Write => set_many_if_absent;
    "psetex", 4, Write => |call| set_expiring(call, Unit::MILLIS);
    "setex", 4, Write => |call| set_expiring(call, Unit::SECONDS);
    "setnx", 3, Write => set_many_if_absent;
    "setrange", 4, Write => set_range;
    "strlen", 2, Read => |call| call.length_of::<Str<P>>();
    "substr", 4, Read => get_range;
});

fn get<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    reply.bulk_or_nil(keys.get_string(args.word())?.map(Str::get));
    Ok(())
}

/// Reserves a reply that holds the string at `key`, before a write that returns it.
fn reserve_string<P: Profile>(reply: &mut Reply<'_>, keys: &Keyspace<P>, key: &[u8]) -> Outcome {
    reply.reserve(|draft| draft.bulk_or_nil(keys.peek(key).and_then(text_of)))
}

fn get_and_delete<P: Profile>(call: &mut Call<'_, P>) -> Outcome {
    let key = call.args.peek().unwrap_or_default();
    reserve_string(&mut call.reply, call.keys, key)?;
    get(call)?;
    call.keys.remove(key);
    Ok(())
}

fn get_and_expire<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let key = args.word();
    let mut option = ExpiryOption::new("persist", Expiry::Never);
    while args.remain() {
        option.read(args)?;
    }
    let expiry = option.expiry(keys.time(), Expiry::Keep)?;
    let is_over = matches!(expiry, Expiry::At(time) if time <= keys.time());
    reserve_string(reply, keys, key)?;
    // Setting a deadline can fail, so it comes before the reply. A deadline that deletes the key
    // has to come after.
    if keys.get_string(key)?.is_some() && !is_over {
        keys.set_expiry(key, expiry)?;
    }
    reply.bulk_or_nil(keys.peek(key).and_then(text_of));
    if is_over {
        keys.remove(key);
    }
    Ok(())
}

fn get_many<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    reply.array(args.len());
    reply.each(args, |reply, key| reply.bulk_or_nil(keys.get(key).and_then(text_of)));
    Ok(())
}

fn text_of<P: Profile>(object: &Object<P>) -> Option<Value<'_>> {
    object.as_string().ok().map(Str::get)
}

fn get_range<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let (key, start, stop) = (args.word(), args.integer()?, args.integer()?);
    let text = keys.get_string(key)?.map(Str::get).unwrap_or_default().text();
    reply.bulk(text.get(index::substring(start, stop, text.len())).unwrap_or_default());
    Ok(())
}

/// The option of `SET` or `GETEX` that decides the deadline. It may be repeated, but not mixed.
struct ExpiryOption<'a> {
    /// The option that has no time argument (`KEEPTTL` or `PERSIST`), and its meaning.
    bare: (&'static str, Expiry),
    is_bare: bool,
    timed: Option<(Unit, &'a [u8])>,
}

impl<'a> ExpiryOption<'a> {
    const TIMED: &'static [(&'static str, Unit)] = &[
        ("ex", Unit::SECONDS),
        ("px", Unit::MILLIS),
        ("exat", Unit::SECONDS.absolute()),
        ("pxat", Unit::MILLIS.absolute()),
    ];

    fn new(keyword: &'static str, meaning: Expiry) -> Self {
        Self { bare: (keyword, meaning), is_bare: false, timed: None }
    }

    fn read(&mut self, args: &mut Arguments<'a>) -> Outcome {
        if args.accept(self.bare.0) {
            self.is_bare = true;
        } else {
            let unit = args.choice(Self::TIMED)?;
            let earlier = self.timed.replace((unit, args.operand()?));
            ensure(earlier.is_none_or(|(earlier, _)| earlier == unit), SYNTAX)?;
        }
        ensure(!self.is_bare || self.timed.is_none(), SYNTAX)
    }

    fn expiry(&self, now: u64, default: Expiry) -> Outcome<Expiry> {
        match self.timed {
            Some((unit, time)) => positive_expiry(unit, time, now),
            None => Ok(if self.is_bare { self.bare.1 } else { default }),
        }
    }
}

fn positive_expiry(unit: Unit, time: &[u8], now: u64) -> Outcome<Expiry> {
    let time = crate::call::integer(time)?;
    ensure(time > 0, EXPIRE_TIME)?;
    Ok(Expiry::At(unit.deadline(time, now)?))
}

fn set<P: Profile>(call: &mut Call<'_, P>) -> Outcome {
    let Call { args, reply, keys, .. } = call;
    let (key, value) = (args.word(), args.word());
    let mut option = ExpiryOption::new("keepttl", Expiry::Keep);
    let (mut must_exist, mut wants_old) = (None, false);
    while args.remain() {
        if let Ok(wanted) = args.choice(&[("nx", false), ("xx", true)]) {
            ensure(must_exist.replace(wanted) != Some(!wanted), SYNTAX)?;
        } else if args.accept("get") {
            wants_old = true;
        } else {
            option.read(args)?;
        }
    }
    let expiry = option.expiry(keys.time(), Expiry::Never)?;
    if must_exist.is_some_and(|wanted| wanted != keys.contains_key(key)) {
        reply.bulk_or_nil(if wants_old { keys.get_string(key)?.map(Str::get) } else { None });
    } else if wants_old {
        exchange(call, key, value, expiry)?;
    } else {
        reply.reserve(|draft| draft.ok())?;
        keys.set_with(key, value, expiry)?;
        reply.ok();
    }
    Ok(())
}

/// Sets `key`, and answers with the string that it held.
fn exchange<P: Profile>(call: &mut Call<'_, P>, key: &[u8], new: &[u8], expiry: Expiry) -> Outcome {
    call.keys.get_string(key)?;
    reserve_string(&mut call.reply, call.keys, key)?;
    let old = call.keys.insert_with(key, expiry, new.len(), || Str::try_from(Value::Bytes(new)))?;
    call.reply.bulk_or_nil(old.as_ref().and_then(text_of));
    Ok(())
}

fn set_expiring<P: Profile>(
    Call { args, reply, keys, .. }: &mut Call<'_, P>,
    unit: Unit,
) -> Outcome {
    let (key, expiry) = (args.word(), positive_expiry(unit, args.word(), keys.time())?);
    keys.set_with(key, args.word(), expiry)?;
    reply.ok();
    Ok(())
}

#[inline(never)]
fn set_many<P: Profile>(Call { args, keys, .. }: &mut Call<'_, P>) -> Outcome {
    Ok(args.pairs().ok_or(ARITY)?.try_for_each(|(key, value)| keys.set(key, value))?)
}

fn set_many_if_absent<P: Profile>(call: &mut Call<'_, P>) -> Outcome {
    let pairs = call.args.pairs().ok_or(ARITY)?;
    let all_absent = pairs.clone().all(|(key, _)| !call.keys.contains_key(key));
    if all_absent {
        set_many(call).inspect_err(|_| pairs.for_each(|(key, _)| drop(call.keys.remove(key))))?;
    }
    call.reply.flag(all_absent);
    Ok(())
}

fn set_range<P: Profile>(call: &mut Call<'_, P>) -> Outcome {
    let (key, offset) = (call.args.word(), call.args.integer()?);
    let offset = u64::try_from(offset).map_err(|_| Failure::new("ERR offset is out of range"))?;
    write_at(call, key, Some(saturate(offset)))
}

/// Writes the next argument at `offset`, or else at the end.
#[inline(never)]
fn write_at<P: Profile>(call: &mut Call<'_, P>, key: &[u8], offset: Option<usize>) -> Outcome {
    let (mut string, value) = (call.keys.string_mut(key)?, call.args.word());
    // The library has one error for a string over Redis's limit and for one over the budget.
    let end = offset.unwrap_or(string.len()).saturating_add(value.len());
    let error = "ERR string exceeds maximum allowed size (proto-max-bulk-len)";
    ensure(value.is_empty() || end <= 512 << 20, Failure::new(error))?;
    call.reply.count(match offset {
        Some(offset) => string.set_range(offset, value),
        None => string.append(value),
    }?);
    Ok(())
}

#[inline(never)]
fn increment<P: Profile>(
    Call { args, reply, keys, .. }: &mut Call<'_, P>,
    amount: fn(&mut Arguments<'_>) -> Outcome<i64>,
) -> Outcome {
    let (key, by) = (args.word(), amount(args)?);
    reply.integer(keys.string_mut(key)?.increment(by)?);
    Ok(())
}
