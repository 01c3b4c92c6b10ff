//! Scores as integers, because most targets compare doubles by calling a library routine.

const SIGN: u64 = 1 << 63;

/// Whether `score` is NaN.
#[inline]
pub const fn is_nan(score: f64) -> bool {
    score.to_bits() & !SIGN > f64::INFINITY.to_bits()
}

/// An integer that orders as `score` does. Both zeros give the same one.
#[inline]
pub const fn order_key(score: f64) -> u64 {
    match encode(score) {
        key if key == encode(-0.0) => encode(0.0),
        key => key,
    }
}

/// As [`order_key`], but -0 comes just before 0, so that [`decode`] can undo it.
#[inline]
pub const fn encode(score: f64) -> u64 {
    let bits = score.to_bits();
    if bits & SIGN == 0 { bits | SIGN } else { !bits }
}

/// The score that [`encode`] was given.
#[inline]
pub const fn decode(key: u64) -> f64 {
    f64::from_bits(if key & SIGN == 0 { !key } else { key & !SIGN })
}
