//! Adding floats to strings and to the values of hashes.

use redlet_keyspace::{Error, Profile, Str, parse_float};

use crate::call::Call;
use crate::failure::{Failure, Outcome, ensure};

table!(commands {
    "hincrbyfloat", 4, Take => increment_field;
    "incrbyfloat", 3, Take => increment;
});

const NOT_FINITE: Failure = Failure::new("ERR increment would produce NaN or Infinity");

/// The longest sum has a sign, 309 digits, a point and 17 decimals.
const SUM_REPLY_BYTES: usize = "$328\r\n\r\n".len() + 328;

fn increment<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let (mut number, by) = (keys.string_mut(args.word())?, parse_float(args.word())?);
    reply.reserve_bytes(|| SUM_REPLY_BYTES)?;
    number.increment_float(by).map_err(|error| match error {
        Error::NotANumber | Error::Overflow => NOT_FINITE,
        other => other.into(),
    })?;
    reply.bulk_or_nil(number.get().map(Str::get));
    Ok(())
}

fn increment_field<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let (key, field, by) = (args.word(), args.word(), parse_float(args.word())?);
    ensure(by.is_finite(), Failure::new("ERR value is NaN or Infinity"))?;
    let mut hash = keys.hash_mut(key)?;
    reply.reserve_bytes(|| SUM_REPLY_BYTES)?;
    hash.increment_float(field, by).map_err(|error| match error {
        Error::NotAFloat => Failure::new("ERR hash value is not a float"),
        Error::NotANumber | Error::Overflow => NOT_FINITE,
        other => other.into(),
    })?;
    reply.bulk_or_nil(hash.get().and_then(|hash| hash.get(field)));
    Ok(())
}
