//! Where a packed structure keeps its bytes.

use crate::Error;
use crate::packed::frame;

/// A home for a packed structure: [`Heap`](crate::Heap), `[u8; N]`, `&mut [u8]`, or
/// a `heapless::Vec<u8, N>` of any length type, with the `heapless-09` feature.
///
/// The trait is sealed, and its methods are for the Redlet crates alone.
//
// A home does not know how much of it is in use: every packed format records its own size.
pub trait Storage: sealed::Sealed {
    /// All the room there is now, used or not.
    #[doc(hidden)]
    fn room(&self) -> &[u8];

    #[doc(hidden)]
    fn room_mut(&mut self) -> &mut [u8];

    /// Makes the room at least `total` bytes, keeping its contents.
    #[doc(hidden)]
    fn make_room(&mut self, total: usize) -> Result<(), Error> {
        if total <= self.room().len() { Ok(()) } else { Err(Error::Full) }
    }

    /// The most room that there could ever be.
    #[doc(hidden)]
    fn max_room(&self) -> usize {
        self.room().len()
    }

    /// Says that only the first `used` bytes matter now, so that the rest may be given back.
    #[doc(hidden)]
    fn release(&mut self, _used: usize) {}

    #[doc(hidden)]
    fn heap_bytes(&self) -> usize {
        0
    }
}

/// A [`Storage`] that holds its bytes inline, and so can be set up at compile time.
pub trait FixedStorage: Storage {
    /// All zeros, so that a static one lands in `.bss`.
    #[doc(hidden)]
    const EMPTY: Self;
}

/// A [`Storage`] that borrows nothing, and so can be made by `Default` and `Deserialize`:
/// [`Heap`](crate::Heap) or a [`FixedStorage`].
pub trait OwnedStorage: Storage {
    #[doc(hidden)]
    const BLANK: Self;
}

impl<S: FixedStorage> OwnedStorage for S {
    const BLANK: Self = S::EMPTY;
}

/// Makes `storage` read as empty: no packed format starts with four zeros.
pub fn blank(storage: &mut impl Storage) {
    storage.release(0);
    frame::write_size(storage.room_mut(), 0, 0);
}

/// Makes room for `total` bytes. If there is none, `alone` is asked what the new elements would
/// need in an empty structure, to tell "full for now" from "can never fit".
#[inline]
pub fn grow(
    storage: &mut impl Storage,
    total: usize,
    alone: impl FnOnce() -> usize,
) -> Result<(), Error> {
    // Every format keeps its size or its count in 32 bits.
    u32::try_from(total).map_err(|_| Error::TooLarge)?;
    storage.make_room(total).map_err(|error| match error {
        Error::Full if alone() > storage.max_room() => Error::TooLarge,
        error => error,
    })
}

/// Makes room for `additional` bytes after the `used` ones, of which `empty` cannot be removed.
pub fn reserve(
    storage: &mut impl Storage,
    empty: usize,
    used: usize,
    additional: usize,
) -> Result<(), Error> {
    match additional {
        0 => Ok(()),
        _ => grow(storage, used.saturating_add(additional), || empty.saturating_add(additional)),
    }
}

/// Puts `bytes` at the start of `storage`.
pub fn load(storage: &mut impl Storage, bytes: &[u8]) -> Result<(), Error> {
    grow(storage, bytes.len(), || bytes.len())?;
    frame::write_slice(storage.room_mut(), 0, bytes);
    Ok(())
}

mod sealed {
    pub trait Sealed {}
}

impl<const N: usize> sealed::Sealed for [u8; N] {}

impl<const N: usize> Storage for [u8; N] {
    fn room(&self) -> &[u8] {
        self
    }

    fn room_mut(&mut self) -> &mut [u8] {
        self
    }
}

impl<const N: usize> FixedStorage for [u8; N] {
    const EMPTY: Self = [0; N];
}

impl<const N: usize> sealed::Sealed for &mut [u8; N] {}

impl<const N: usize> Storage for &mut [u8; N] {
    fn room(&self) -> &[u8] {
        *self
    }

    fn room_mut(&mut self) -> &mut [u8] {
        *self
    }
}

impl sealed::Sealed for &mut [u8] {}

impl Storage for &mut [u8] {
    fn room(&self) -> &[u8] {
        self
    }

    fn room_mut(&mut self) -> &mut [u8] {
        self
    }
}

#[cfg(feature = "heapless-09")]
mod in_heapless {
    use heapless::{LenType, Vec};

    use super::{Error, FixedStorage, Storage, sealed};

    impl<const N: usize, L: LenType> sealed::Sealed for Vec<u8, N, L> {}

    impl<const N: usize, L: LenType> Storage for Vec<u8, N, L> {
        fn room(&self) -> &[u8] {
            self
        }

        fn room_mut(&mut self) -> &mut [u8] {
            self
        }

        fn make_room(&mut self, total: usize) -> Result<(), Error> {
            self.resize(total.max(self.len()), 0).map_err(|_| Error::Full)
        }

        fn max_room(&self) -> usize {
            N
        }

        fn release(&mut self, used: usize) {
            self.truncate(used);
        }
    }

    impl<const N: usize, L: LenType> FixedStorage for Vec<u8, N, L> {
        const EMPTY: Self = Self::new();
    }
}

#[cfg(feature = "alloc")]
mod on_heap;

#[cfg(feature = "alloc")]
pub use on_heap::LimitedHeap;
