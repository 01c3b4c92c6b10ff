#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

#[macro_use]
mod macros;

pub mod budget;
pub mod hash;
pub mod kinds;
pub mod list;
pub mod set;
pub mod sorted_set;

#[doc(hidden)]
pub mod rdb_support;

mod encoding;
mod float;
mod iter;
mod object;
mod packing;
mod profile;
mod rules;
mod shared;
mod string;
mod table;

#[cfg(feature = "aborting")]
mod aborting;
#[cfg(feature = "defmt")]
mod defmt;
#[cfg(feature = "serde")]
mod serde;

pub use redlet_base::{
    DefaultHashBuilder, DefaultHasher, Defect, Error, Formatted, Partial, Prng, Random, Rejected,
    Text, Value,
};

pub use encoding::{Encoding, Kind};
pub use float::{ScoreText, parse_float, parse_float_saturating};
pub use hash::Hash;
pub use list::List;
pub use object::{Object, ObjectMut, ObjectRef};
pub use profile::{BaseProfile, Classic, Embedded, Limits, Modern, Profile};
pub use set::Set;
pub use shared::Shared;
pub use sorted_set::{Aggregate, Condition, Operand, Outcome, SortedSet};
pub use string::Str;
