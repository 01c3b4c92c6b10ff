//! Floats as text, the way Redis reads and writes them.

mod decimal;
mod parse;

use core::fmt::{self, Write};
use core::ops::Deref;

use redlet_base::{Error, Value};

use self::decimal::Decimal;
use self::parse::parse;
pub use self::parse::parse_saturating;
use crate::profile::{Profile, is_classic};

/// Reads a score or a float increment as Redis does.
///
/// `inf`, `.5` and `5.` are numbers. `nan`, surrounding spaces, and whatever would round to
/// infinity or to zero are [`Error::NotAFloat`].
///
/// ```
/// use redlet_object::{Error, parse_float};
///
/// assert_eq!(parse_float("-1.5e3"), Ok(-1500.0));
/// assert_eq!(parse_float("1e400"), Err(Error::NotAFloat));
/// ```
#[doc(alias = "string2d")]
pub fn parse_float<'v>(text: impl Into<Value<'v>>) -> Result<f64, Error> {
    match text.into() {
        Value::Int(integer) => Ok(integer as f64),
        Value::Bytes(text) => parse(text).ok_or(Error::NotAFloat),
    }
}

/// The score as an integer, if Redis would pack it as one.
pub(crate) fn whole(score: f64) -> Option<i64> {
    let integer = score as i64;
    (integer.unsigned_abs() <= 1 << 62 && integer as f64 == score).then_some(integer)
}

/// A score printed as Redis prints it. Derefs to `str`.
///
/// ```
/// use redlet_object::{Classic, Modern, ScoreText};
///
/// assert_eq!(&*ScoreText::new::<Modern>(0.1), "0.1");
/// assert_eq!(&*ScoreText::new::<Classic>(0.1), "0.10000000000000001");
/// ```
#[doc(alias = "d2string")]
#[derive(Clone)]
pub struct ScoreText(Buffer<32>);

impl ScoreText {
    /// Prints 17 significant digits for a `Classic` profile, and the fewest that read back the
    /// same for the others.
    pub fn new<P: Profile>(score: f64) -> Self {
        let mut text = Buffer::new();
        if score.is_nan() {
            text.push(b"nan");
        } else if score.is_infinite() || score == 0.0 {
            text.push(if score.is_sign_negative() { b"-" } else { b"" });
            text.push(if score == 0.0 { b"0" } else { b"inf" });
        } else if const { is_classic::<P>() } {
            print_seventeen_digits(score, &mut text);
        } else {
            print_shortest(score, &mut text);
        }
        Self(text)
    }
}

/// C's `%.17g`.
fn print_seventeen_digits(score: f64, text: &mut Buffer<32>) {
    let mut rounded = Buffer::<32>::new();
    // A buffer never fails a write.
    let _ = write!(rounded, "{score:.16e}");
    let decimal = Decimal::parse(&rounded);
    if (-4..17).contains(&decimal.magnitude()) {
        decimal.print_plain(text);
    } else {
        decimal.print_scientific(2, text);
    }
}

fn print_shortest(score: f64, text: &mut Buffer<32>) {
    if let Some(integer) = whole(score) {
        return text.push(&Value::Int(integer).text());
    }
    let decimal = Decimal::shortest(score);
    let exponent = decimal.exponent();
    if (-6..=7).contains(&exponent) || (exponent < 0 && (-3..=3).contains(&decimal.magnitude())) {
        decimal.print_plain(text);
    } else {
        decimal.print_scientific(1, text);
    }
}

impl Deref for ScoreText {
    type Target = str;

    fn deref(&self) -> &str {
        str::from_utf8(&self.0).unwrap_or_default()
    }
}

impl AsRef<[u8]> for ScoreText {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl fmt::Display for ScoreText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}

impl fmt::Debug for ScoreText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}

/// Room for a sign, the 309 digits of the largest double, a point and the decimals.
pub(crate) type SumText = Buffer<328>;

/// Adds `by` to the number in `stored`, giving the sum and its text.
///
/// Redis adds 80-bit floats, whose extra bits hide that 0.1 + 0.2 is not 0.3 in binary. Adding in
/// decimal gives the same text wherever Redis's is the one that people expect.
pub(crate) fn add(stored: Value<'_>, by: f64) -> Result<(f64, SumText), Error> {
    let estimate = parse_float(stored)? + by;
    if !estimate.is_finite() {
        return Err(if estimate.is_nan() { Error::NotANumber } else { Error::Overflow });
    }
    let mut text = Buffer::new();
    Decimal::parse(&stored.text()).add(Decimal::shortest(by)).rounded().print_plain(&mut text);
    Ok((parse(&text).ok_or(Error::Overflow)?, text))
}

/// Text on the stack. Each user sizes it for the longest text that it writes.
#[derive(Clone)]
pub(crate) struct Buffer<const N: usize> {
    bytes: [u8; N],
    len: usize,
}

impl<const N: usize> Buffer<N> {
    fn new() -> Self {
        Self { bytes: [0; N], len: 0 }
    }

    fn push(&mut self, text: &[u8]) {
        for (slot, byte) in self.bytes.iter_mut().skip(self.len).zip(text) {
            *slot = *byte;
            self.len += 1;
        }
    }
}

impl<const N: usize> Deref for Buffer<N> {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        self.bytes.get(..self.len).unwrap_or_default()
    }
}

impl<const N: usize> Write for Buffer<N> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push(text.as_bytes());
        Ok(())
    }
}
