#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

mod cursor;
mod iter;
mod list;
#[allow(unsafe_code)]
mod ring;

#[cfg(feature = "aborting")]
mod aborting;
#[cfg(feature = "defmt")]
mod defmt;
#[cfg(feature = "serde")]
mod serde;

pub use cursor::{Cursor, CursorMut};
pub use iter::{IntoIter, Iter, IterMut};
pub use list::LinkedList;
pub use redlet_base::{Defect, Error, Partial, Rejected};
