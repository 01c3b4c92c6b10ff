#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

mod args;
#[allow(unsafe_code)]
mod block;
mod convert;
mod header;
mod spare;
mod split;
mod string;
mod text;
mod traits;

#[cfg(feature = "aborting")]
mod aborting;
#[cfg(feature = "defmt")]
mod defmt;
#[cfg(feature = "serde")]
mod serde;

pub use args::{Args, split_args};
pub use redlet_base::{Defect, Error, FormatError, Formatted, Partial, Text, Value};
pub use spare::Spare;
pub use split::SplitOn;
pub use string::Sds;
