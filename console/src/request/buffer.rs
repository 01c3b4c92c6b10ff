use alloc::vec::Vec;

/// Holds a request until all of it has arrived.
///
/// With an array or a `&mut [u8]`, commands still get through when the heap is full. A `Vec` grows
/// as bytes arrive, and never by a length that a client has only declared.
pub trait Buffer {
    /// Its maximum capacity in bytes.
    fn max_len(&self) -> usize;

    /// Returns its first `len` bytes with their contents preserved, or `None` if it cannot hold
    /// that many.
    fn first_bytes(&mut self, len: usize) -> Option<&mut [u8]>;

    /// Called when the contents are no longer needed.
    fn release(&mut self) {}
}

impl<const N: usize> Buffer for [u8; N] {
    fn max_len(&self) -> usize {
        N
    }

    fn first_bytes(&mut self, len: usize) -> Option<&mut [u8]> {
        self.get_mut(..len)
    }
}

impl Buffer for &mut [u8] {
    fn max_len(&self) -> usize {
        self.len()
    }

    fn first_bytes(&mut self, len: usize) -> Option<&mut [u8]> {
        self.get_mut(..len)
    }
}

/// A block up to this size is kept for the next request.
const KEPT_BYTES: usize = 16 << 10;

impl Buffer for Vec<u8> {
    fn max_len(&self) -> usize {
        usize::MAX
    }

    fn first_bytes(&mut self, len: usize) -> Option<&mut [u8]> {
        if let Some(more @ 1..) = len.checked_sub(self.len()) {
            self.try_reserve(more).or_else(|_| self.try_reserve_exact(more)).ok()?;
            self.resize(len, 0);
        }
        self.get_mut(..len)
    }

    fn release(&mut self) {
        if self.capacity() > KEPT_BYTES {
            *self = Self::new();
        }
    }
}
