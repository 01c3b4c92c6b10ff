use crate::Error;

/// A home for a packed structure: [`Heap`](crate::Heap), `[u8; N]`, `&mut [u8]`, or
/// `heapless::Vec<u8, N>` with the `heapless-09` feature.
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
    use heapless::Vec;

    use super::{Error, FixedStorage, Storage, sealed};

    impl<const N: usize> sealed::Sealed for Vec<u8, N> {}

    impl<const N: usize> Storage for Vec<u8, N> {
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

    impl<const N: usize> FixedStorage for Vec<u8, N> {
        const EMPTY: Self = Self::new();
    }
}

#[cfg(feature = "alloc")]
mod on_heap {
    use super::{Error, Storage, sealed};
    use crate::Heap;

    /// The least that a block grows by, so that small ones do not move on every insert.
    const MIN_GROWTH: usize = 32;

    fn with_headroom(size: usize) -> usize {
        size.saturating_add((size / 8).max(MIN_GROWTH))
    }

    #[cold]
    fn grow(heap: &mut Heap, total: usize) -> Result<(), Error> {
        let roomy = with_headroom(heap.room().len());
        if roomy > total && heap.resize(roomy).is_ok() { Ok(()) } else { heap.resize(total) }
    }

    impl sealed::Sealed for Heap {}

    impl Storage for Heap {
        #[inline]
        fn room(&self) -> &[u8] {
            self.bytes()
        }

        #[inline]
        fn room_mut(&mut self) -> &mut [u8] {
            self.bytes_mut()
        }

        #[inline]
        fn make_room(&mut self, total: usize) -> Result<(), Error> {
            if total <= self.room().len() { Ok(()) } else { grow(self, total) }
        }

        fn max_room(&self) -> usize {
            Self::MAX_LEN
        }

        fn release(&mut self, used: usize) {
            let keep = if used == 0 { 0 } else { with_headroom(used) };
            // Waiting for half keeps a value that hovers at one size from moving each time.
            if keep <= self.room().len() / 2 {
                // Shrinking is best effort: the larger block still holds everything.
                let _ = self.resize(keep);
            }
        }

        fn heap_bytes(&self) -> usize {
            self.block_size()
        }
    }
}
