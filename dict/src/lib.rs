#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

#[macro_use]
mod macros;

pub mod bytes;
pub mod keyed;
pub mod map;
pub mod set;

#[cfg(feature = "aborting")]
mod aborting;
#[cfg(feature = "defmt")]
mod defmt;
#[cfg(feature = "serde")]
mod serde;

#[doc(inline)]
pub use {bytes::BytesDict, keyed::KeyDict, map::Dict, set::DictSet};

pub use redlet_base::{
    DefaultHashBuilder, DefaultHasher, Defect, Error, Formatted, Partial, Prng, Random, Rejected,
    Text, Value,
};
