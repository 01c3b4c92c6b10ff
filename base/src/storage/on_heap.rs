//! The heap as a [`Storage`], and the rules by which its block grows and shrinks.

use super::{Buffer, OwnedStorage, Storage};
use crate::heap::PREFIX;
use crate::{Error, Heap, Quota};

/// The minimum that a block grows by, so that small ones do not move on every insert.
const MIN_GROWTH: usize = 32;

fn with_spare_capacity(size: usize) -> usize {
    size.saturating_add((size / 8).max(MIN_GROWTH))
}

/// Grows the block to `preferred` bytes or, if the allocator refuses, to `total`.
#[cold]
fn grow(heap: &mut Heap, total: usize, preferred: usize) -> Result<(), Error> {
    if preferred > total && heap.resize(preferred).is_ok() { Ok(()) } else { heap.resize(total) }
}

#[doc(hidden)]
impl Heap {
    /// The bytes that a block of `len` bytes requests from the allocator.
    #[inline]
    pub const fn size_for(len: usize) -> usize {
        if len == 0 { 0 } else { len.saturating_add(PREFIX) }
    }

    /// The most that a block of `size` bytes can grow by when it gains `additional`.
    pub fn most_growth(size: usize, additional: usize) -> usize {
        additional.max(with_spare_capacity(size) - size)
    }

    /// Reserves `additional` bytes after the `used` ones, and no more.
    pub fn reserve_exact(&mut self, used: usize, additional: usize) -> Result<(), Error> {
        let total = used.saturating_add(additional);
        if additional == 0 || total <= self.buffer().len() { Ok(()) } else { self.resize(total) }
    }

    /// Frees all but `keep` bytes, if the allocator can.
    pub fn shrink_to(&mut self, keep: usize) {
        // A refusal loses nothing: the larger block still holds everything.
        let _ = self.resize(keep);
    }
}

impl OwnedStorage for Heap {
    const BLANK: Self = Self::new();
}

impl Storage for Heap {}

impl Buffer for Heap {
    #[inline]
    fn buffer(&self) -> &[u8] {
        self.bytes()
    }

    #[inline]
    fn buffer_mut(&mut self) -> &mut [u8] {
        self.bytes_mut()
    }

    #[inline]
    fn reserve(&mut self, total: usize) -> Result<(), Error> {
        let capacity = self.buffer().len();
        if total <= capacity { Ok(()) } else { grow(self, total, with_spare_capacity(capacity)) }
    }

    fn max_capacity(&self) -> usize {
        Self::MAX_LEN
    }

    fn release(&mut self, used: usize) {
        let keep = if used == 0 { 0 } else { with_spare_capacity(used) };
        // Shrinking only at half stops a value whose size hovers from being moved on every write.
        if keep <= self.buffer().len() / 2 {
            self.shrink_to(keep);
        }
    }

    fn heap_bytes(&self) -> usize {
        Heap::heap_bytes(self)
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
        Self { start: if quota.is_limited() { heap.heap_bytes() } else { 0 }, heap, quota }
    }

    #[cold]
    fn grow(&mut self, total: usize) -> Result<(), Error> {
        let growth = |capacity: usize| capacity.saturating_add(PREFIX).saturating_sub(self.start);
        let wanted = with_spare_capacity(self.buffer().len()).max(total);
        let spare = self.quota.grant(growth(total), growth(wanted))? - growth(total);
        grow(self.heap, total, total + spare)
    }
}

impl Storage for LimitedHeap<'_> {}

impl Buffer for LimitedHeap<'_> {
    #[inline]
    fn buffer(&self) -> &[u8] {
        self.heap.bytes()
    }

    #[inline]
    fn buffer_mut(&mut self) -> &mut [u8] {
        self.heap.bytes_mut()
    }

    #[inline]
    fn reserve(&mut self, total: usize) -> Result<(), Error> {
        if total <= self.buffer().len() { Ok(()) } else { self.grow(total) }
    }

    fn max_capacity(&self) -> usize {
        Heap::MAX_LEN
    }

    #[inline]
    fn release(&mut self, used: usize) {
        if self.quota.shortfall() > 0 {
            // A refused write has taken back its first entries, so it gives back their growth too.
            self.heap.shrink_to(self.start.saturating_sub(PREFIX).max(used));
        } else {
            self.heap.release(used);
        }
    }

    fn heap_bytes(&self) -> usize {
        self.heap.heap_bytes()
    }
}
