//! The `EXPIRE` and `TTL` families.

use redlet_keyspace::{Expiry, Profile};

use crate::call::{Call, integer, is};
use crate::failure::{EXPIRE_TIME, Failure, Outcome, ensure};

table!(commands {
    "expire", -3, Write => |call| expire(call, Unit::SECONDS);
    "expireat", -3, Write => |call| expire(call, Unit::SECONDS.absolute());
    "expiretime", 2, Read => |call| tell(call, Unit::SECONDS.absolute());
    "persist", 2, Write => persist;
    "pexpire", -3, Write => |call| expire(call, Unit::MILLIS);
    "pexpireat", -3, Write => |call| expire(call, Unit::MILLIS.absolute());
    "pexpiretime", 2, Read => |call| tell(call, Unit::MILLIS.absolute());
    "pttl", 2, Read => |call| tell(call, Unit::MILLIS);
    "ttl", 2, Read => |call| tell(call, Unit::SECONDS);
});

/// How a command counts time.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Unit {
    millis: u16,
    is_relative: bool,
}

impl Unit {
    pub(crate) const SECONDS: Self = Self { millis: 1000, is_relative: true };
    pub(crate) const MILLIS: Self = Self { millis: 1, is_relative: true };

    /// The same unit, counted from the clock's zero instead of from now.
    pub(crate) const fn absolute(self) -> Self {
        Self { is_relative: false, ..self }
    }

    fn origin(self, now: u64) -> u64 {
        if self.is_relative { now } else { 0 }
    }

    /// Converts `time` to a deadline. A negative deadline becomes 0, which has also passed.
    pub(crate) fn deadline(self, time: i64, now: u64) -> Outcome<u64> {
        let millis = time.checked_mul(self.millis.into());
        let deadline = millis.and_then(|millis| millis.checked_add_unsigned(self.origin(now)));
        Ok(deadline.ok_or(EXPIRE_TIME)?.try_into().unwrap_or(0))
    }

    /// Converts `deadline` to this unit, rounding to the nearest.
    fn time(self, deadline: u64, now: u64) -> i64 {
        let (millis, unit) = (deadline.saturating_sub(self.origin(now)), u64::from(self.millis));
        let time = millis.saturating_add(unit / 2).checked_div(unit);
        time.and_then(|time| time.try_into().ok()).unwrap_or(i64::MAX)
    }
}

fn expire<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>, unit: Unit) -> Outcome {
    let (key, time) = (args.word(), args.word());
    let [mut if_lasting, mut if_volatile, mut if_later, mut if_sooner] = [false; 4];
    for word in args {
        *match word {
            _ if is(word, "nx") => &mut if_lasting,
            _ if is(word, "xx") => &mut if_volatile,
            _ if is(word, "gt") => &mut if_later,
            _ if is(word, "lt") => &mut if_sooner,
            _ => return Err(reply.refuse("ERR Unsupported option ", word, &[])),
        } = true;
    }
    let error = "ERR NX and XX, GT or LT options at the same time are not compatible";
    ensure(!(if_lasting && (if_volatile || if_later || if_sooner)), Failure::new(error))?;
    let error = "ERR GT and LT options at the same time are not compatible";
    ensure(!(if_later && if_sooner), Failure::new(error))?;

    let new = unit.deadline(integer(time)?, keys.time())?;
    let is_barred = match keys.deadline(key) {
        None => if_volatile || if_later,
        Some(old) => if_lasting || (if_later && new <= old) || (if_sooner && new >= old),
    };
    reply.flag(!is_barred && keys.set_expiry(key, Expiry::At(new))?);
    Ok(())
}

fn persist<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let key = args.word();
    reply.flag(keys.deadline(key).is_some() && keys.set_expiry(key, Expiry::Never)?);
    Ok(())
}

fn tell<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>, unit: Unit) -> Outcome {
    let key = args.word();
    reply.integer(match keys.deadline(key) {
        Some(deadline) => unit.time(deadline, keys.time()),
        None if keys.contains_key(key) => -1,
        None => -2,
    });
    Ok(())
}
