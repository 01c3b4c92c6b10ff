#![doc = include_str!("../README.md")]
#![no_std]

mod iter;
mod list;
mod ranges;

#[allow(unsafe_code)]
mod nodes;

#[cfg(feature = "defmt")]
mod defmt;
#[cfg(feature = "serde")]
mod serde;

pub use iter::Iter;
pub use list::SkipList;
pub use redlet_base::{
    DefaultHashBuilder, DefaultHasher, Defect, Error, Formatted, Partial, Prng, Random, Text, Value,
};
