//! Predicting how many bytes a change will allocate or free.

use redlet_base::{Error, Quota};

use super::RawTable;
use crate::index;
use crate::pages::Paging;
use crate::record::Shape;

impl RawTable {
    /// How to store one more record so that inserting it, and growing, stays within `quota`.
    /// The write frees `credit` bytes elsewhere, or takes them if that is negative.
    #[inline]
    pub fn admit_insertion(
        &self,
        size: usize,
        credit: isize,
        quota: Quota<'_>,
    ) -> Result<Paging, Error> {
        if !quota.is_limited() {
            return Ok(Paging::Usual);
        }
        self.admit(size, credit, quota)
    }

    /// As [`admit_insertion`](Self::admit_insertion), for a record that replaces one of another
    /// size. The index does not change.
    #[inline]
    pub(crate) fn admit_replacement(
        &self,
        (old_size, size): (usize, usize),
        credit: isize,
        quota: Quota<'_>,
    ) -> Result<Paging, Error> {
        if !quota.is_limited() {
            return Ok(Paging::Usual);
        }
        let spared = self.pages.bytes_to_give_back(old_size) + self.bytes_to_grow();
        self.admit(size, credit + spared as isize, quota)
    }

    fn admit(&self, size: usize, credit: isize, quota: Quota<'_>) -> Result<Paging, Error> {
        let growth = |paging| self.bytes_to_insert(size, paging).saturating_add_signed(-credit);
        if quota.covers(growth(Paging::Usual)) {
            return Ok(Paging::Usual);
        }
        quota.require(growth(Paging::Sparing)).map(|()| Paging::Sparing)
    }

    /// The bytes that inserting a record of `size` bytes, and growing, would allocate.
    #[inline(never)]
    pub(crate) fn bytes_to_insert(&self, size: usize, paging: Paging) -> usize {
        let slot = self.pages.bytes_to_take(size, self.len, paging);
        slot.saturating_add(self.bytes_to_grow())
    }

    /// The most bytes that one insertion can add, even after removals, if its key and value have
    /// up to `bytes` together.
    pub fn most_to_insert(&self, shape: Shape, bytes: usize) -> usize {
        let size = shape.size_of(bytes, 0);
        self.pages.most_to_take(size, self.len).saturating_add(self.bytes_to_grow())
    }

    /// The bytes that removing a record of `size` bytes, and shrinking, would free.
    pub(crate) fn bytes_freed_by_removal(&self, size: usize) -> usize {
        if self.len <= 1 {
            return self.heap_bytes();
        }
        let index = if self.is_sparse_at(self.len - 1) { self.index.bytes_to_merge() } else { 0 };
        index + self.pages.bytes_to_give_back(size)
    }

    /// As [`bytes_freed_by_removal`](Self::bytes_freed_by_removal), but the index shrinks now.
    ///
    /// The allocator may refuse the smaller index, so only then is it certain what that frees.
    pub(crate) fn prepare_removal(&mut self, size: usize) -> usize {
        let before = self.heap_bytes();
        if self.len <= 1 {
            return before;
        } else if self.is_sparse_at(self.len - 1) {
            self.index.merge(&mut self.blocks);
        }
        before - self.heap_bytes() + self.pages.bytes_to_give_back(size)
    }

    /// The bytes that the table would hold besides its records, if all but one or two were removed.
    pub(crate) fn fixed_bytes(&self) -> usize {
        if self.is_empty() { 0 } else { index::MIN_BYTES + self.pages.fixed_bytes() }
    }

    #[inline]
    fn bytes_to_grow(&self) -> usize {
        if self.len >= 2 * self.buckets() { self.index.bytes_to_grow() } else { 0 }
    }
}
