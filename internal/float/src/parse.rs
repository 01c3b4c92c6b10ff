//! Text to the nearest double, by exact division of big integers.

use redlet_base::{Error, Value};

/// No number halfway between two doubles has more digits, so later ones only break ties.
const MAX_DIGITS: i64 = 768;

/// Holds twice 10^768, and twice the 5^1091 that the smallest such number is divided by.
const LIMBS: usize = 80;

/// The most decimal digits, and the most factors of five, that stay under 2^62.
const WORD_DIGITS: i64 = 18;
const WORD_FIVES: i64 = 26;

const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;

/// The power of two of the smallest normal double.
const MIN_POWER: i32 = f64::MIN_EXP - 1;

/// As [`parse`], for a value that may be an integer already.
#[inline]
pub fn parse_value(value: Value<'_>) -> Result<f64, Error> {
    match value {
        Value::Int(integer) => Ok(integer as f64),
        Value::Bytes(text) => parse(text).ok_or(Error::NotAFloat),
    }
}

/// Returns `None` if `text` is not a number, or if rounding would make it zero or infinite.
pub fn parse(text: &[u8]) -> Option<f64> {
    let float = parse_saturating(text)?;
    let mut significand = text.iter().take_while(|byte| !matches!(byte, b'e' | b'E'));
    let is_lost = (float == 0.0 || float.is_infinite())
        && significand.any(|byte| matches!(byte, b'1'..=b'9'));
    (!is_lost).then_some(float)
}

/// As [`parse`], but a number may round to zero or to infinity.
pub fn parse_saturating(text: &[u8]) -> Option<f64> {
    let (negative, text) = split_sign(text);
    let is_infinite = text.eq_ignore_ascii_case(b"inf") || text.eq_ignore_ascii_case(b"infinity");
    let magnitude = if is_infinite { f64::INFINITY } else { parse_magnitude(text)? };
    Some(if negative { -magnitude } else { magnitude })
}

fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [sign @ (b'+' | b'-'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, text),
    }
}

fn split_digits(text: &[u8]) -> Option<(&[u8], &[u8])> {
    text.split_at_checked(text.iter().take_while(|byte| byte.is_ascii_digit()).count())
}

fn parse_magnitude(text: &[u8]) -> Option<f64> {
    let (whole, rest) = split_digits(text)?;
    let (fraction, rest) = rest.strip_prefix(b".").map_or(Some((&[][..], rest)), split_digits)?;
    if whole.is_empty() && fraction.is_empty() {
        return None;
    }
    // The number is `digits` × 10^`exponent`.
    let exponent = parse_exponent(rest)? - fraction.len() as i64;
    let mut digits = whole.iter().chain(fraction).map(|byte| byte - b'0').skip_while(|&d| d == 0);
    let (count, integer) = digits.clone().fold((0i64, 0u64), |(count, integer), digit| {
        (count + 1, integer.wrapping_mul(10).wrapping_add(digit.into()))
    });
    Some(if count == 0 || count + exponent < -323 {
        0.0
    } else if count + exponent.max(0) <= WORD_DIGITS && exponent >= -WORD_FIVES {
        divide_words(integer, exponent as i32)
    } else if count + exponent <= 309 {
        divide_exactly(&mut digits, (exponent + (count - MAX_DIGITS).max(0)) as i32)
    } else {
        f64::INFINITY
    })
}

fn parse_exponent(text: &[u8]) -> Option<i64> {
    let [b'e' | b'E', text @ ..] = text else { return text.is_empty().then_some(0) };
    let (negative, text) = split_sign(text);
    let (digits @ [_, ..], []) = split_digits(text)? else { return None };
    // The cap prevents overflow. No text is long enough for its digits to offset such an exponent.
    let exponent =
        digits.iter().fold(0, |sum, byte| (10 * sum + i64::from(byte - b'0')).min(1 << 56));
    Some(if negative { -exponent } else { exponent })
}

/// As [`divide_exactly`], for the usual number whose terms fit in 62 bits.
///
/// Dividing two doubles would be no faster on most targets, and would link 1.6 KB of routines.
fn divide_words(digits: u64, exponent: i32) -> f64 {
    let fives = (0..exponent.abs()).fold(1, |power: u64, _| 5 * power);
    let (dividend, divisor) = if exponent < 0 { (digits, fives) } else { (digits * fives, 1) };
    let excess = divisor.leading_zeros() as i32 - dividend.leading_zeros() as i32;
    let (mut dividend, divisor) = (dividend << (-excess).max(0), divisor << excess.max(0));
    let (quotient, power) = divide(exponent + excess, || {
        let fits = dividend >= divisor;
        dividend = 2 * if fits { dividend - divisor } else { dividend };
        fits
    });
    round(quotient, power, dividend != 0)
}

/// The double nearest to the first `MAX_DIGITS` of `digits` × 10^`exponent`.
///
/// It is not inlined, so that only the numbers that need its big integers pay for their stack.
#[inline(never)]
fn divide_exactly(digits: &mut dyn Iterator<Item = u8>, exponent: i32) -> f64 {
    let (mut dividend, mut divisor) = (Big::ZERO, Big::ZERO);
    divisor.multiply_add(1, 1);
    for digit in (&mut *digits).take(MAX_DIGITS as usize) {
        dividend.multiply_add(10, digit.into());
    }
    // Ten is five times two, and the twos go straight into the result's exponent.
    let scaled = if exponent < 0 { &mut divisor } else { &mut dividend };
    scaled.multiply_by_power(5, exponent.unsigned_abs());
    let excess = dividend.bits() - divisor.bits();
    let shorter = if excess < 0 { &mut dividend } else { &mut divisor };
    shorter.multiply_by_power(2, excess.unsigned_abs());

    let (quotient, power) = divide(exponent + excess, || {
        let fits = dividend.subtract(&divisor);
        dividend.multiply_add(2, 0);
        fits
    });
    let is_inexact = dividend.limbs().iter().any(|&limb| limb != 0) || digits.max() > Some(0);
    round(quotient, power, is_inexact)
}

/// Long division, until the quotient has a double's bits and one more to round by. The first bit
/// has the weight 2^`power`. Returns the quotient, and the power of its highest set bit.
#[inline]
fn divide(mut power: i32, mut next_bit: impl FnMut() -> bool) -> (u64, i32) {
    let mut quotient = 0u64;
    while quotient >> (FRACTION_BITS + 1) == 0 {
        quotient = quotient << 1 | u64::from(next_bit());
        power -= 1;
    }
    (quotient, power + FRACTION_BITS as i32 + 2)
}

/// Rounds 54 bits whose highest has the weight 2^`power`, with ties to even.
fn round(quotient: u64, power: i32, is_inexact: bool) -> f64 {
    let dropped = 1 + (MIN_POWER - power).clamp(0, 62) as u32;
    let (kept, rest) = (quotient >> dropped, quotient << (64 - dropped));
    let rounds_up = rest | u64::from(is_inexact) | (kept & 1) > 1 << 63;
    // A normal double's leading bit adds one to its exponent, as does a carry from rounding.
    let exponent = u64::from((power - MIN_POWER).max(0).unsigned_abs());
    let bits = (exponent << FRACTION_BITS) + kept + u64::from(rounds_up);
    f64::from_bits(bits.min(f64::INFINITY.to_bits()))
}

/// An unsigned integer, lowest limb first. The limbs from `len` on are zero.
struct Big {
    limbs: [u32; LIMBS],
    len: usize,
}

impl Big {
    const ZERO: Self = Self { limbs: [0; LIMBS], len: 0 };

    fn limbs(&self) -> &[u32] {
        self.limbs.get(..self.len).unwrap_or_default()
    }

    /// Its length in bits, provided that nothing has been subtracted.
    fn bits(&self) -> i32 {
        self.limbs().last().map_or(0, |top| 32 * self.len as i32 - top.leading_zeros() as i32)
    }

    fn multiply_add(&mut self, factor: u32, mut carry: u32) {
        for limb in self.limbs.get_mut(..self.len).unwrap_or_default() {
            let product = u64::from(*limb) * u64::from(factor) + u64::from(carry);
            (*limb, carry) = (product as u32, (product >> 32) as u32);
        }
        if let Some(top) = self.limbs.get_mut(self.len).filter(|_| carry > 0) {
            *top = carry;
            self.len += 1;
        }
    }

    fn multiply_by_power(&mut self, base: u32, mut exponent: u32) {
        while exponent > 0 {
            // 5^13 is the last power that fits a limb.
            let step = exponent.min(13);
            self.multiply_add(base.wrapping_pow(step), 0);
            exponent -= step;
        }
    }

    /// Subtracts `other` unless it is larger, and returns whether it did.
    fn subtract(&mut self, other: &Self) -> bool {
        let len = self.len.max(other.len);
        let (Some(ours), Some(theirs)) = (self.limbs.get_mut(..len), other.limbs.get(..len)) else {
            return false;
        };
        if ours.iter().rev().lt(theirs.iter().rev()) {
            return false;
        }
        let mut borrow = false;
        for (limb, their) in ours.iter_mut().zip(theirs) {
            (*limb, borrow) = limb.borrowing_sub(*their, borrow);
        }
        true
    }
}
