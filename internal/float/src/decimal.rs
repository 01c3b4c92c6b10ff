use core::iter;

use redlet_base::Value;

use crate::Buffer;

/// Digits beyond this are dropped, so that the sum of two numbers fits in an `i128`.
const DIGITS_LIMIT: u128 = 10u128.pow(36);
/// A sum keeps 20 digits, which holds every integer that an 80-bit float does.
const SUM_LIMIT: u128 = 10u128.pow(20);
const SUM_DECIMALS: i32 = 17;

/// `digits` × 10^`exponent`, with no zero at the end of `digits`.
#[derive(Clone, Copy)]
pub(crate) struct Decimal {
    digits: i128,
    exponent: i32,
}

impl Decimal {
    fn new(mut digits: i128, mut exponent: i32) -> Self {
        if digits == 0 {
            return Self { digits, exponent: 0 };
        }
        while let (rest, 0) = split_last(digits) {
            digits = rest;
            exponent = exponent.saturating_add(1);
        }
        Self { digits, exponent }
    }

    /// Reads text that is known to be a finite double.
    pub(crate) fn parse(text: &[u8]) -> Self {
        let mut parts = text.split(|byte| matches!(byte, b'e' | b'E'));
        let (significand, power) = (parts.next().unwrap_or_default(), parts.next());
        let power = power.and_then(|power| str::from_utf8(power).ok()?.parse().ok());
        let (mut digits, mut exponent, mut past_point) = (0i128, power.unwrap_or(0i32), false);
        for &byte in significand {
            past_point |= byte == b'.';
            if !byte.is_ascii_digit() {
                continue;
            }
            if digits.unsigned_abs() < DIGITS_LIMIT {
                digits = digits * 10 + i128::from(byte - b'0');
                exponent = exponent.saturating_sub(past_point.into());
            } else {
                exponent = exponent.saturating_add((!past_point).into());
            }
        }
        Self::new(if significand.starts_with(b"-") { -digits } else { digits }, exponent)
    }

    /// The fewest digits that read back as `finite`.
    pub(crate) fn shortest(finite: f64) -> Self {
        Self::parse(zmij::Buffer::new().format_finite(finite).as_bytes())
    }

    /// The power of ten of the last digit.
    pub(crate) fn exponent(self) -> i32 {
        self.exponent
    }

    /// The power of ten of the first digit.
    pub(crate) fn magnitude(self) -> i32 {
        let powers = iter::successors(Some(10u128), |power| power.checked_mul(10));
        self.exponent
            + powers.take_while(|&power| power <= self.digits.unsigned_abs()).count() as i32
    }

    pub(crate) fn add(self, other: Self) -> Self {
        let (mut coarse, mut fine) =
            if self.exponent > other.exponent { (self, other) } else { (other, self) };
        while coarse.exponent > fine.exponent {
            if coarse.digits.unsigned_abs() < DIGITS_LIMIT {
                coarse = Self { digits: coarse.digits * 10, exponent: coarse.exponent - 1 };
            } else {
                fine = Self { digits: split_last(fine.digits).0, exponent: fine.exponent + 1 };
            }
        }
        Self::new(coarse.digits + fine.digits, fine.exponent)
    }

    /// Rounds to the precision of a sum. A tie goes to the greater number if `ties_go_up`, and
    /// otherwise to the lesser.
    pub(crate) fn rounded(self, ties_go_up: bool) -> Self {
        let (mut digits, mut exponent, mut dropped) = (self.digits, self.exponent, 0);
        while exponent < -SUM_DECIMALS || digits.unsigned_abs() >= SUM_LIMIT {
            (digits, dropped) = split_last(digits);
            exponent += 1;
        }
        // The last digit is never a zero, so only a lone 5 is exactly half.
        let is_tie = dropped.abs() == 5 && exponent == self.exponent + 1;
        let carry = if is_tie && ties_go_up != (dropped > 0) { 0 } else { dropped / 5 };
        Self::new(digits + i128::from(carry), exponent)
    }

    pub(crate) fn print_plain<const N: usize>(self, text: &mut Buffer<N>) {
        if self.digits < 0 {
            text.push(b"-");
        }
        // The digits from the last to the first. An `i128` has at most 39.
        let (mut places, mut rest) = ([0; 39], self.digits);
        for place in &mut places {
            if rest != 0 {
                (rest, *place) = split_last(rest);
            }
        }
        for power in (self.exponent.min(0)..=self.magnitude().max(0)).rev() {
            if power == -1 {
                text.push(b".");
            }
            let place = usize::try_from(power - self.exponent).ok().and_then(|at| places.get(at));
            text.push(&[b'0' + place.map_or(0, |digit| digit.unsigned_abs())]);
        }
    }

    /// Prints a signed exponent, padded with a zero to `exponent_width` digits.
    pub(crate) fn print_scientific<const N: usize>(
        self,
        exponent_width: usize,
        text: &mut Buffer<N>,
    ) {
        let magnitude = self.magnitude();
        Self { exponent: self.exponent - magnitude, ..self }.print_plain(text);
        text.push(if magnitude < 0 { b"e-" } else { b"e+" });
        let power = Value::from(magnitude.unsigned_abs()).text();
        if power.len() < exponent_width {
            text.push(b"0");
        }
        text.push(&power);
    }
}

/// `digits` without its last digit, and that digit with the sign of `digits`.
///
/// A 32-bit target expands each division of an `i128` to over 1 KB, so this is the only one.
#[inline(never)]
fn split_last(digits: i128) -> (i128, i8) {
    let rest = digits / 10;
    (rest, (digits - rest * 10) as i8)
}
