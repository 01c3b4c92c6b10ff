#![doc = include_str!("../README.md")]
#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;

mod convert;
mod error;
mod formatted;
mod hash;
mod headroom;
mod integer;
mod random;
mod value;

#[cfg(feature = "alloc")]
#[allow(unsafe_code)]
mod heap;

#[cfg(feature = "aborting")]
mod aborting;
#[cfg(feature = "defmt")]
mod defmt;

#[doc(hidden)]
pub mod bytes;
#[doc(hidden)]
pub mod index;
pub mod packed;
#[doc(hidden)]
pub mod score;
#[cfg(feature = "serde")]
#[doc(hidden)]
pub mod serde;
#[doc(hidden)]
pub mod storage;

pub use error::{Defect, Error, FormatError, Partial, Rejected};
pub use formatted::Formatted;
pub use hash::{DefaultHashBuilder, DefaultHasher};
pub use headroom::Headroom;
pub use random::{Prng, Random};
#[doc(inline)]
pub use storage::{FixedStorage, OwnedStorage, Storage};
pub use value::{Text, Value};

#[cfg(feature = "defmt")]
#[doc(hidden)]
pub use self::defmt::{format_list, format_map, format_set};
#[cfg(feature = "aborting")]
#[doc(hidden)]
pub use aborting::or_abort;
#[cfg(feature = "alloc")]
pub use heap::Heap;
#[cfg(feature = "alloc")]
#[doc(hidden)]
pub use heap::{TryBox, counted::Counted};
#[doc(hidden)]
pub use {headroom::Quota, random::random_below};

/// The default storage of a packed structure. It holds nothing without the `alloc` feature.
#[cfg(not(feature = "alloc"))]
#[derive(Debug)]
pub struct Heap(());
