#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

mod cascade;
mod encoding;
mod format;
mod prevlen;

pub use format::ZiplistFormat;
#[doc(inline)]
pub use redlet_base::packed::{Cursor, CursorMut, Format, Iter, Packed, PackedView};
#[doc(inline)]
pub use redlet_base::{
    Defect, Error, FixedStorage, FormatError, Formatted, Heap, OwnedStorage, Partial, Storage,
    Text, Value,
};

/// A ziplist that can be changed: on the heap, or in the [`Storage`] `S`.
///
/// Its methods are those of [`Packed`].
pub type Ziplist<S = Heap> = Packed<ZiplistFormat, S>;

/// A read-only ziplist over borrowed bytes, such as flash or a received packet.
///
/// Its methods are those of [`PackedView`].
pub type ZiplistView<'a> = PackedView<'a, ZiplistFormat>;
