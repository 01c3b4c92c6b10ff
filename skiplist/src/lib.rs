#![doc = include_str!("../README.md")]
#![no_std]

mod list;
pub mod map;
mod score;

#[allow(unsafe_code)]
mod nodes;

#[cfg(feature = "aborting")]
mod aborting;
#[cfg(feature = "defmt")]
mod defmt;
#[cfg(feature = "serde")]
mod serde;

pub use list::{Iter, SkipList};
#[doc(inline)]
pub use map::SkipMap;
pub use redlet_base::{
    DefaultHashBuilder, DefaultHasher, Defect, Error, Formatted, Partial, Prng, Random, Rejected,
    Text, Value,
};
pub use score::Score;
