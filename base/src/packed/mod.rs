//! The container behind `Listpack` and `Ziplist`, written once over a [`Format`].
//!
//! Use it through `redlet-listpack` or `redlet-ziplist`, which supply the formats. Name these types
//! to write code that serves both.

mod cursor;
mod edit;
mod find;
mod format;
mod iter;
mod list;
mod view;

#[cfg(feature = "aborting")]
mod aborting;
#[cfg(feature = "defmt")]
mod defmt;
#[cfg(feature = "serde")]
mod serde;

#[doc(hidden)]
pub mod entry;
#[doc(hidden)]
pub mod frame;

pub use cursor::{Cursor, CursorMut};
pub use format::Format;
pub use iter::Iter;
pub use list::Packed;
pub use view::PackedView;

#[doc(hidden)]
pub use format::{Codec, ShortString, Shortfall, Span, entry_bound};
