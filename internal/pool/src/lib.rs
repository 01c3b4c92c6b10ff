#![doc = include_str!("../README.md")]
#![no_std]
#![allow(unsafe_code)]

extern crate alloc;

mod block;
mod bytes;
mod index;
mod iter;
mod keys;
mod pages;
mod raw;
mod record;
mod shuffle;
mod sweep;
mod table;

pub use block::heap_has;
pub use bytes::{hash_bytes, with_bytes};
pub use iter::{IntoIter, Iter, IterMut};
pub use keys::{COLUMNS, Half, KeyIter, KeyMut, KeyRef, KeyTable, Picker};
pub use pages::Paging;
pub use raw::RawTable;
pub use record::{Chain, MARK_BITS, Record, Shape};
pub use shuffle::Shuffled;
pub use sweep::Sweep;
pub use table::{Entry, Occupied, Table};
