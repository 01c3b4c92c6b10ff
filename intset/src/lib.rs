#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

mod edit;
mod iter;
mod set;
mod view;
mod width;

#[cfg(feature = "aborting")]
mod aborting;
#[cfg(feature = "defmt")]
mod defmt;
#[cfg(feature = "serde")]
mod serde;

pub use iter::Iter;
#[doc(inline)]
pub use redlet_base::{
    Defect, Error, FixedStorage, FormatError, Heap, OwnedStorage, Partial, Prng, Random, Storage,
};
pub use set::Intset;
pub use view::IntsetView;
#[doc(hidden)]
pub use view::{HEADER, check_header};
