#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

mod backlen;
mod encoding;
mod format;

#[doc(hidden)]
pub use backlen::is_disputed;
pub use format::ListpackFormat;
#[doc(inline)]
pub use redlet_base::packed::{Cursor, CursorMut, Format, Iter, Packed, PackedView};
#[doc(inline)]
pub use redlet_base::{
    Defect, Error, FixedStorage, FormatError, Formatted, Heap, OwnedStorage, Partial, Storage,
    Text, Value,
};

/// A listpack that can be changed: on the heap, or in the [`Storage`] `S`.
///
/// Its methods are those of [`Packed`].
pub type Listpack<S = Heap> = Packed<ListpackFormat, S>;

/// A read-only listpack over borrowed bytes, such as flash or a received packet.
///
/// Its methods are those of [`PackedView`].
pub type ListpackView<'a> = PackedView<'a, ListpackFormat>;
