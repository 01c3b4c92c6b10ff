//! Random inputs aimed at the edges of the formats.

use crate::Rng;

/// Text that looks like an integer and is not a canonical one.
pub const NEAR_INTEGERS: [&str; 10] =
    ["", "-", "007", "-0", "+1", " 1", "1 ", "1.0", "9223372036854775808", "-9223372036854775809"];

/// One of `choices`.
pub fn pick<T: Clone>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.u32(..choices.len() as u32) as usize].clone()
}

/// An integer at or beside the boundary of some width, or a small one.
pub fn integer(rng: &mut Rng) -> i64 {
    if rng.bool() {
        return rng.i64(-3..16);
    }
    let boundary = 1i64 << pick(rng, &[7, 8, 12, 13, 15, 16, 23, 24, 31, 32, 62, 63]);
    let boundary = if rng.bool() { boundary } else { boundary.wrapping_neg() };
    boundary.wrapping_add(rng.i64(-2..=2))
}

/// An element of at most `max_len` bytes, or the text of a number. Repeats are common.
pub fn element(rng: &mut Rng, max_len: usize) -> Vec<u8> {
    match rng.u8(..10) {
        0..=2 => integer(rng).to_string().into_bytes(),
        3 => pick(rng, &NEAR_INTEGERS).into(),
        4 => {
            let boundary = pick(rng, &[31, 63, 127, 250, 253, 4095, 16_383]);
            let len = (boundary - 5 + rng.u32(..9) as usize).min(max_len);
            vec![pick(rng, b"ab\xff"); len]
        }
        5 => (0..rng.u8(..4)).map(|_| pick(rng, b"\0\xfe\xff\r\n")).collect(),
        _ => format!("k{}", rng.u8(..40)).into_bytes(),
    }
}

/// A Redis-style index into `len` elements: mostly valid, sometimes just outside or extreme.
pub fn index(rng: &mut Rng, len: usize) -> i64 {
    match rng.u8(..16) {
        0 => pick(rng, &[i64::MIN, i64::MAX, 1 << 32, -(1 << 32), (1 << 32) + 1]),
        _ => rng.i64(-(len as i64) - 2..=len as i64 + 1),
    }
}

/// A score that is often tied, and sometimes infinite, tiny, huge or negative zero. Never NaN.
pub fn score(rng: &mut Rng) -> f64 {
    match rng.u8(..8) {
        0 => pick(rng, &[f64::INFINITY, f64::NEG_INFINITY, -0.0, 5e-324, f64::MAX, 1e17, 1e19]),
        1 => integer(rng) as f64,
        2 => (rng.f64() - 0.5) * 1e3,
        _ => f64::from(rng.i8(-8..8)) / 2.0,
    }
}
