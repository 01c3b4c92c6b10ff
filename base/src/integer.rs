//! Canonical decimal integers: the text that printing an `i64` gives, and no other.

use core::ops::Range;

/// The length of `i64::MIN` and of `u64::MAX` in decimal.
const MAX_LEN: usize = 20;

/// Parses `text` if it is exactly what printing the result would give.
#[inline]
pub(crate) fn parse(text: &[u8]) -> Option<i64> {
    // Most text fails here, which is cheap enough to inline.
    match text.first() {
        Some(b'-'..=b'9') => parse_digits(text),
        _ => None,
    }
}

fn parse_digits(text: &[u8]) -> Option<i64> {
    let (negative, digits) = match text {
        [b'0'] => return Some(0),
        [b'-', digits @ ..] => (true, digits),
        digits => (false, digits),
    };
    // Nineteen digits cannot overflow a `u64`.
    if digits.len() >= MAX_LEN || matches!(digits.first(), None | Some(b'0')) {
        return None;
    }
    let mut magnitude = 0u64;
    for byte in digits {
        let digit = byte.wrapping_sub(b'0');
        if digit > 9 {
            return None;
        }
        magnitude = magnitude * 10 + u64::from(digit);
    }
    if negative { 0i64.checked_sub_unsigned(magnitude) } else { magnitude.try_into().ok() }
}

/// Parses `text` if it is exactly what printing a `u64` other than 0 would give.
pub(crate) fn parse_positive(text: &[u8]) -> Option<u64> {
    let [b'1'..=b'9', ..] = text else { return None };
    text.iter().try_fold(0u64, |number, byte| {
        let digit = byte.checked_sub(b'0').filter(|&digit| digit <= 9)?;
        number.checked_mul(10)?.checked_add(digit.into())
    })
}

/// The length of `integer` in decimal.
pub(crate) fn text_len(integer: i64) -> usize {
    let (magnitude, mut len, mut bound) = (integer.unsigned_abs(), 1, 10);
    // No magnitude reaches 10^19, so the bound cannot overflow.
    while magnitude >= bound {
        (len, bound) = (len + 1, bound * 10);
    }
    len + usize::from(integer < 0)
}

/// An integer in decimal, right-aligned in a buffer.
// Aligned, so that moving it takes a few loads and stores and not a call to `memcpy`.
#[derive(Clone, Copy)]
#[repr(align(4))]
pub(crate) struct Digits {
    buffer: [u8; MAX_LEN],
    start: u8,
}

impl Digits {
    #[inline(never)]
    pub(crate) fn new(integer: i64) -> Self {
        let mut digits = Self::unsigned(integer.unsigned_abs());
        if integer < 0 {
            digits.start -= 1;
            digits.buffer.get_mut(usize::from(digits.start)).into_iter().for_each(|it| *it = b'-');
        }
        digits
    }

    #[inline]
    pub(crate) fn unsigned(mut rest: u64) -> Self {
        let mut digits = Self { buffer: [0; MAX_LEN], start: MAX_LEN as u8 };
        for slot in digits.buffer.iter_mut().rev() {
            let digit;
            (rest, digit) = divide_by_ten(rest);
            *slot = b'0' + digit;
            digits.start -= 1;
            if rest == 0 {
                break;
            }
        }
        digits
    }

    pub(crate) fn slice(&self, positions: Range<usize>) -> Self {
        let part = self.as_bytes().get(positions).unwrap_or_default();
        let mut slice = Self { buffer: self.buffer, start: (MAX_LEN - part.len()) as u8 };
        slice.buffer.iter_mut().rev().zip(part.iter().rev()).for_each(|(slot, byte)| *slot = *byte);
        slice
    }

    #[inline]
    pub(crate) fn as_bytes(&self) -> &[u8] {
        self.buffer.get(usize::from(self.start)..).unwrap_or_default()
    }
}

/// Long division in 32-bit steps: a 64-bit division would link a routine of about 1 KiB.
fn divide_by_ten(dividend: u64) -> (u64, u8) {
    let (high, low) = ((dividend >> 32) as u32, dividend as u32);
    if high == 0 {
        return ((low / 10).into(), (low % 10) as u8);
    }
    let middle = (high % 10) << 16 | low >> 16;
    let bottom = (middle % 10) << 16 | low & 0xffff;
    let quotient = u64::from(high / 10) << 32 | u64::from(((middle / 10) << 16) | (bottom / 10));
    (quotient, (bottom % 10) as u8)
}
