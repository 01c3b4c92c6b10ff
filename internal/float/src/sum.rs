//! Adding to a number that is stored as text.

use redlet_base::{Error, Value};

use crate::decimal::Decimal;
use crate::{Buffer, parse, parse_value};

/// Holds a sign, the 309 digits of the largest double, a point and the decimals.
pub type SumBuffer = Buffer<328>;

/// Adds `by` to the number in `stored`, and returns the sum and its text.
///
/// Redis adds 80-bit floats, whose extra bits hide that 0.1 + 0.2 is not 0.3 in binary. Adding in
/// decimal gives the same text as Redis, except where Redis's rounding errors show.
pub fn add(stored: Value<'_>, by: f64) -> Result<(f64, SumBuffer), Error> {
    let estimate = parse_value(stored)? + by;
    if !estimate.is_finite() {
        return Err(if estimate.is_nan() { Error::NotANumber } else { Error::Overflow });
    }
    let mut text = Buffer::new();
    let sum = Decimal::parse(&stored.text()).add(Decimal::shortest(by));
    // A tie rounds in the direction of the increment, so that adding its negative undoes it.
    sum.rounded(by.is_sign_positive()).print_plain(&mut text);
    Ok((parse(&text).ok_or(Error::Overflow)?, text))
}
