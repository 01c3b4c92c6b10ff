//! Where a packed structure keeps its bytes.

use self::sealed::Buffer;
use crate::Error;
use crate::packed::frame;

/// The backing storage of a packed structure: [`Heap`](crate::Heap), `[u8; N]`, `&mut [u8]`, or,
/// with the `heapless-09` feature, a `heapless::Vec<u8, N>` of any length type.
///
/// The trait is sealed.
pub trait Storage: Buffer {}

mod sealed {
    use crate::Error;

    /// What the structures need of a storage. It does not know how much of it is in use, because
    /// every packed format records its own size.
    pub trait Buffer {
        /// All the bytes that the storage has now, used or not.
        fn buffer(&self) -> &[u8];

        fn buffer_mut(&mut self) -> &mut [u8];

        /// Makes the buffer at least `total` bytes long, and keeps its contents.
        fn reserve(&mut self, total: usize) -> Result<(), Error> {
            if total <= self.buffer().len() { Ok(()) } else { Err(Error::Full) }
        }

        /// The longest that the buffer could ever be.
        fn max_capacity(&self) -> usize {
            self.buffer().len()
        }

        /// Says that only the first `used` bytes matter now, so that the rest may be freed.
        fn release(&mut self, _used: usize) {}

        fn heap_bytes(&self) -> usize {
            0
        }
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
    if let Some(first_field) = storage.buffer_mut().first_chunk_mut() {
        *first_field = [0; 4];
    }
}

/// Grows `storage` to `total` bytes. If it is full, `alone` gives the size of a structure with only
/// the new elements, which tells "full for now" from "can never fit".
#[inline]
pub fn grow(
    storage: &mut impl Storage,
    total: usize,
    alone: impl FnOnce() -> usize,
) -> Result<(), Error> {
    // Every format keeps its size or its count in 32 bits.
    u32::try_from(total).map_err(|_| Error::TooLarge)?;
    storage.reserve(total).map_err(|error| match error {
        Error::Full if alone() > storage.max_capacity() => Error::TooLarge,
        error => error,
    })
}

/// Reserves `additional` bytes after the `used` ones. `empty` is the size of an empty structure.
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
    frame::write_slice(storage.buffer_mut(), 0, bytes);
    Ok(())
}

impl<const N: usize> Storage for [u8; N] {}

impl<const N: usize> Buffer for [u8; N] {
    fn buffer(&self) -> &[u8] {
        self
    }

    fn buffer_mut(&mut self) -> &mut [u8] {
        self
    }
}

impl<const N: usize> FixedStorage for [u8; N] {
    const EMPTY: Self = [0; N];
}

impl<const N: usize> Storage for &mut [u8; N] {}

impl<const N: usize> Buffer for &mut [u8; N] {
    fn buffer(&self) -> &[u8] {
        *self
    }

    fn buffer_mut(&mut self) -> &mut [u8] {
        *self
    }
}

impl Storage for &mut [u8] {}

impl Buffer for &mut [u8] {
    fn buffer(&self) -> &[u8] {
        self
    }

    fn buffer_mut(&mut self) -> &mut [u8] {
        self
    }
}

#[cfg(feature = "heapless-09")]
mod in_heapless {
    use heapless::{LenType, Vec};

    use super::{Buffer, Error, FixedStorage, Storage};

    impl<const N: usize, L: LenType> Storage for Vec<u8, N, L> {}

    impl<const N: usize, L: LenType> Buffer for Vec<u8, N, L> {
        fn buffer(&self) -> &[u8] {
            self
        }

        fn buffer_mut(&mut self) -> &mut [u8] {
            self
        }

        fn reserve(&mut self, total: usize) -> Result<(), Error> {
            self.resize(total.max(self.len()), 0).map_err(|_| Error::Full)
        }

        fn max_capacity(&self) -> usize {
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
