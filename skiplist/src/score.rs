//! The types that a score can have, and how each maps to the `u64` key that a node stores.

use redlet_base::{Error, score};

/// A type that the scores of a [`SkipMap`](crate::SkipMap) can have: `i64`, `u64` or `f64`.
///
/// Integer scores are exact. This trait is sealed.
pub trait Score: Keyed {}

/// Seals [`Score`]: it is public, but cannot be named outside the crate.
pub trait Keyed: Copy {
    /// Whether -0 and 0 exist, which tie although their keys differ.
    const HAS_TWO_ZEROS: bool = false;

    /// A key that sorts as `score` does.
    fn to_key(score: Self) -> u64;

    /// The score that `to_key` was given.
    fn from_key(key: u64) -> Self;

    /// As `to_key`, but scores that tie have the same key.
    #[inline]
    fn to_order_key(score: Self) -> u64 {
        Self::to_key(score)
    }

    /// Returns `score`, unless it has no place in the order.
    #[inline]
    fn check_score(score: Self) -> Result<Self, Error> {
        Ok(score)
    }

    /// The sum, unless it is no valid score.
    fn add_scores(left: Self, right: Self) -> Result<Self, Error>;

    /// The form in which `score` is serialized.
    #[cfg(feature = "serde")]
    fn to_serializable(score: Self) -> impl serde::Serialize;
}

macro_rules! integer_scores {
    ($($type:ty),*) => {$(
        impl Score for $type {}

        // A key is the distance from the least score.
        impl Keyed for $type {
            #[inline]
            fn to_key(score: Self) -> u64 {
                score.abs_diff(Self::MIN)
            }

            #[inline]
            fn from_key(key: u64) -> Self {
                Self::MIN.wrapping_add(key as Self)
            }

            #[inline]
            fn add_scores(left: Self, right: Self) -> Result<Self, Error> {
                left.checked_add(right).ok_or(Error::Overflow)
            }

            #[cfg(feature = "serde")]
            fn to_serializable(score: Self) -> impl serde::Serialize {
                score
            }
        }
    )*};
}

integer_scores!(i64, u64);

impl Score for f64 {}

impl Keyed for f64 {
    const HAS_TWO_ZEROS: bool = true;

    #[inline]
    fn to_key(score: Self) -> u64 {
        score::encode(score)
    }

    #[inline]
    fn from_key(key: u64) -> Self {
        score::decode(key)
    }

    #[inline]
    fn to_order_key(score: Self) -> u64 {
        score::order_key(score)
    }

    #[inline]
    fn check_score(score: Self) -> Result<Self, Error> {
        if score::is_nan(score) { Err(Error::NotANumber) } else { Ok(score) }
    }

    #[inline]
    fn add_scores(left: Self, right: Self) -> Result<Self, Error> {
        Self::check_score(left + right)
    }

    #[cfg(feature = "serde")]
    fn to_serializable(score: Self) -> impl serde::Serialize {
        redlet_base::serde::Score(score)
    }
}
