//! The heap as a [`Storage`], and the rules by which its block grows and shrinks.

use super::{OwnedStorage, Storage, sealed};
use crate::heap::PREFIX;
use crate::{Error, Heap, Quota};

/// The least that a block grows by, so that small ones do not move on every insert.
const MIN_GROWTH: usize = 32;

fn with_spare_capacity(size: usize) -> usize {
    size.saturating_add((size / 8).max(MIN_GROWTH))
}

/// Grows the block to `preferred` bytes or, if the allocator refuses, to `total`.
#[cold]
fn grow(heap: &mut Heap, total: usize, preferred: usize) -> Result<(), Error> {
    if preferred > total && heap.resize(preferred).is_ok() { Ok(()) } else { heap.resize(total) }
}

impl Heap {
    /// The bytes that a block of `len` bytes requests from the allocator.
    #[doc(hidden)]
    #[inline]
    pub const fn size_for(len: usize) -> usize {
        if len == 0 { 0 } else { len.saturating_add(PREFIX) }
    }

    /// The most that a block of `size` bytes can grow by when it gains `additional`.
    #[doc(hidden)]
    pub fn most_growth(size: usize, additional: usize) -> usize {
        additional.max(with_spare_capacity(size) - size)
    }

    /// Reserves `additional` bytes after the `used` ones, and no more.
    #[doc(hidden)]
    pub fn reserve_exact(&mut self, used: usize, additional: usize) -> Result<(), Error> {
        let total = used.saturating_add(additional);
        if additional == 0 || total <= self.room().len() { Ok(()) } else { self.resize(total) }
    }

    /// Gives back all but `keep` bytes, if the allocator can.
    #[doc(hidden)]
    pub fn shrink_to(&mut self, keep: usize) {
        // A refusal loses nothing: the larger block still holds everything.
        let _ = self.resize(keep);
    }
}

impl OwnedStorage for Heap {
    const BLANK: Self = Self::new();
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
        let capacity = self.room().len();
        if total <= capacity { Ok(()) } else { grow(self, total, with_spare_capacity(capacity)) }
    }

    fn max_room(&self) -> usize {
        Self::MAX_LEN
    }

    fn release(&mut self, used: usize) {
        let keep = if used == 0 { 0 } else { with_spare_capacity(used) };
        // Waiting for half keeps a value that hovers at one size from moving each time.
        if keep <= self.room().len() / 2 {
            self.shrink_to(keep);
        }
    }

    fn heap_bytes(&self) -> usize {
        self.block_size()
    }
}

/// A borrowed [`Heap`] that grows only as far as a [`Quota`] allows.
#[derive(Debug)]
pub struct LimitedHeap<'a> {
    heap: &'a mut Heap,
    quota: Quota<'a>,
    /// The size of the block when it was borrowed, which the quota counts from.
    start: usize,
}

impl<'a> LimitedHeap<'a> {
    /// Borrows `heap` for one write.
    #[inline]
    pub fn new(heap: &'a mut Heap, quota: Quota<'a>) -> Self {
        Self { start: if quota.is_limited() { heap.block_size() } else { 0 }, heap, quota }
    }

    #[cold]
    fn grow(&mut self, total: usize) -> Result<(), Error> {
        let growth = |capacity: usize| capacity.saturating_add(PREFIX).saturating_sub(self.start);
        let wanted = with_spare_capacity(self.room().len()).max(total);
        let spare = self.quota.grant(growth(total), growth(wanted))? - growth(total);
        grow(self.heap, total, total + spare)
    }
}

impl sealed::Sealed for LimitedHeap<'_> {}

impl Storage for LimitedHeap<'_> {
    #[inline]
    fn room(&self) -> &[u8] {
        self.heap.bytes()
    }

    #[inline]
    fn room_mut(&mut self) -> &mut [u8] {
        self.heap.bytes_mut()
    }

    #[inline]
    fn make_room(&mut self, total: usize) -> Result<(), Error> {
        if total <= self.room().len() { Ok(()) } else { self.grow(total) }
    }

    fn max_room(&self) -> usize {
        Heap::MAX_LEN
    }

    #[inline]
    fn release(&mut self, used: usize) {
        self.heap.release(used);
    }

    fn heap_bytes(&self) -> usize {
        self.heap.block_size()
    }
}
