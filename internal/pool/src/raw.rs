//! The table itself. None of it is generic, so a firmware links one copy for all its containers.

mod costs;
mod freeing;

use core::fmt;
use core::ptr::NonNull;

use redlet_base::{Error, Random, bytes, random_below};

use crate::block::Blocks;
use crate::bytes::copy_slot;
use crate::index::{Index, MAX_BUCKETS};
use crate::pages::{Pages, Paging};
use crate::record::{Chain, Link, Record, Shape, tag_of};

/// Sampling is exactly fair among chains no longer than this, four times the usual maximum.
pub(crate) const SAMPLED_DEPTH: usize = 16;
/// About one attempt in eight succeeds, so this many failures mean a sparse index or a broken
/// generator.
const SAMPLE_ATTEMPTS: usize = 256;

/// Records, indexed by hash. It knows nothing of their items, so its owner must `clear` it.
pub struct RawTable {
    index: Index,
    pages: Pages,
    blocks: Blocks,
    len: usize,
}

// SAFETY: the table is the only owner of its blocks, and reaching an item takes `unsafe`.
unsafe impl Send for RawTable {}
// SAFETY: nothing is written through a shared reference.
unsafe impl Sync for RawTable {}

impl RawTable {
    /// An empty table, which is all zero bits.
    pub const fn new() -> Self {
        Self { index: Index::new(), pages: Pages::new(), blocks: Blocks::NONE, len: 0 }
    }

    /// The number of records.
    #[inline]
    pub const fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no records.
    #[inline]
    pub const fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The bytes requested from the allocator.
    #[inline]
    pub const fn heap_bytes(&self) -> usize {
        self.blocks.bytes()
    }

    /// The record whose key is `key`.
    pub fn find(&self, hash: u32, key: &[u8]) -> Option<Record<'_>> {
        self.find_by(hash, |record| bytes::equal(record.key(), key))
    }

    /// As [`find`](Self::find), in a table whose records have marks.
    pub(crate) fn find_marked(&self, hash: u32, key: &[u8]) -> Option<Record<'_>> {
        let chain = self.index.chain(self.index.bucket_of(hash));
        chain
            .filter(|record| record.has_short_tag_of(hash))
            .find(|record| bytes::equal(record.key(), key))
    }

    /// The first record that may have this `hash` and that `is_wanted` accepts.
    #[inline(always)]
    pub(crate) fn find_by<'a>(
        &'a self,
        hash: u32,
        mut is_wanted: impl FnMut(Record<'a>) -> bool,
    ) -> Option<Record<'a>> {
        let mut chain = self.index.chain(self.index.bucket_of(hash));
        chain.find(|&record| record.tag() == tag_of(hash) && is_wanted(record))
    }

    /// The records at `cursor`, and the next cursor. 0 starts and ends a scan.
    pub fn scan(&self, cursor: u64) -> (Chain<'_>, u64) {
        (self.chain(self.bucket_at(cursor)), self.cursor_after(cursor))
    }

    /// The records at `cursor`, which it moves on. Its callers share one copy, to save flash.
    #[inline(never)]
    pub(crate) fn step(&self, cursor: &mut u32) -> Chain<'_> {
        let (chain, next) = self.scan((*cursor).into());
        *cursor = next as u32;
        chain
    }

    /// A record chosen uniformly at random.
    pub(crate) fn random(&self, random: &mut dyn Random) -> Option<Record<'_>> {
        // Picks a cell of a grid with a row for each bucket, until the cell holds a record.
        let attempts = if self.len > SAMPLED_DEPTH { SAMPLE_ATTEMPTS } else { 0 };
        for _ in 0..attempts {
            let cell = random_below(random, self.buckets() * SAMPLED_DEPTH);
            let mut chain = self.chain(cell / SAMPLED_DEPTH);
            let depth = match chain.clone().count() {
                len if len > SAMPLED_DEPTH => random_below(random, len),
                _ => cell % SAMPLED_DEPTH,
            };
            if let Some(record) = chain.nth(depth) {
                return Some(record);
            }
        }
        Walk::new(self).nth(random_below(random, self.len))
    }

    /// Adds a record whose item and value are uninitialised. No other record moves.
    ///
    /// Call [`grow`](Self::grow) once the record is initialised.
    ///
    /// # Safety
    ///
    /// Every call on one table must be given the same `shape`.
    pub unsafe fn insert(
        &mut self,
        shape: Shape,
        hash: u32,
        key: &[u8],
        value_len: usize,
        paging: Paging,
    ) -> Result<Record<'_>, Error> {
        let size = shape.size_for(key.len(), value_len).ok_or(Error::TooLarge)?;
        if self.buckets() == 0 {
            self.index.open(&mut self.blocks)?;
        }
        // SAFETY: the size and the alignment are those of the table's one shape.
        let slot =
            unsafe { self.pages.take(size, shape.align, self.len, paging, &mut self.blocks) };
        let Some(slot) = slot else {
            if self.is_empty() {
                self.shrink();
            }
            return Err(Error::OutOfMemory);
        };
        self.len += 1;
        // SAFETY: the slot is fresh and of the right size, and the index is open.
        unsafe {
            let record = Record::write(slot.add(shape.front), hash, key, value_len);
            self.index.link(hash, record);
            Ok(record)
        }
    }

    /// Removes `record`, without dropping its item. Another record may move into its slot. If so,
    /// the result is that record's old address, for comparisons only, and `record` is its new one.
    ///
    /// No record changes bucket until [`shrink`](Self::shrink) is called.
    ///
    /// # Safety
    ///
    /// `record` must be in this table, whose shape is `shape`. Nothing may be read through the
    /// result, whose page may have been freed.
    pub unsafe fn remove<'a>(&mut self, shape: Shape, record: Record<'a>) -> Option<Record<'a>> {
        self.len -= 1;
        // SAFETY: the record is unlinked before its slot is reused.
        unsafe {
            self.index.redirect(record, record.link().read());
            self.give_back(shape, record.slot(shape), record.size(shape))
        }
    }

    /// Frees the vacant slots of partly filled pages, if the allocator allows. Records may move.
    ///
    /// # Safety
    ///
    /// `shape` must be the table's.
    pub(crate) unsafe fn trim_pages(&mut self, shape: Shape) {
        for size in self.pages.sizes() {
            // SAFETY: each block is an unused slot of this size, and is given back once.
            unsafe {
                for gap in self.pages.take_for_newest_page(size, shape.align, &mut self.blocks) {
                    self.give_back(shape, gap, size);
                }
            }
        }
        self.pages.trim_classes(&mut self.blocks);
    }

    /// Frees one slot of `size` bytes now that `gap` is unused. If a record moves into the gap for
    /// that, the result is its old address.
    ///
    /// # Safety
    ///
    /// `gap` must be a slot of this table, of that size and of its `shape`, that no link leads to.
    #[inline]
    unsafe fn give_back<'a>(
        &mut self,
        shape: Shape,
        gap: NonNull<u8>,
        size: usize,
    ) -> Option<Record<'a>> {
        let mut moved = None;
        // SAFETY: the last slot of a class holds a linked record of the same size, whose one link
        // is redirected to the copy.
        unsafe {
            self.pages.give_back(gap, size, shape.align, &mut self.blocks, |slot| {
                let last = Record::at(slot.add(shape.front));
                self.index.redirect(last, Link::to(Record::at(gap.add(shape.front))));
                copy_slot(slot, gap, size);
                moved = Some(last);
            });
        }
        moved
    }

    /// Gives `record`, which has no value, another key and hash.
    ///
    /// # Safety
    ///
    /// `record` must be in this table, and a record for `key` must be of the same size.
    pub(crate) unsafe fn rekey(&mut self, record: Record<'_>, hash: u32, key: &[u8]) {
        // SAFETY: the record is out of its chain while it is written, and the slot fits the key.
        unsafe {
            self.index.redirect(record, record.link().read());
            self.index.link(hash, Record::write(record.link().cast(), hash, key, 0));
        }
    }

    /// Splits a bucket if the load is over 2 records a bucket. If the allocator refuses, a later
    /// insertion tries again.
    #[inline]
    pub fn grow(&mut self, rehash: &dyn Fn(Record<'_>) -> u32) {
        if self.len > 2 * self.buckets() {
            let _ = self.index.split(rehash, &mut self.blocks);
        }
    }

    /// Splits buckets now, so that inserting `additional` more records splits none.
    pub fn reserve(
        &mut self,
        additional: usize,
        rehash: &dyn Fn(Record<'_>) -> u32,
    ) -> Result<(), Error> {
        let wanted = self.len.saturating_add(additional).div_ceil(2);
        if wanted > MAX_BUCKETS {
            return Err(Error::TooLarge);
        }
        while self.buckets() < wanted {
            let grown = if self.buckets() == 0 {
                self.index.open(&mut self.blocks)
            } else {
                self.index.split(rehash, &mut self.blocks)
            };
            grown.inspect_err(|_| self.shrink_to_fit())?;
        }
        Ok(())
    }

    /// Merges a bucket if the load is under 1.75 records a bucket, and returns whether it did.
    /// An empty table frees everything.
    pub fn shrink(&mut self) -> bool {
        if self.is_empty() {
            self.pages.close(&mut self.blocks);
            self.index.close(&mut self.blocks);
            debug_assert_eq!(self.heap_bytes(), 0, "a block was not freed");
        }
        self.is_sparse_at(self.len) && self.index.merge(&mut self.blocks)
    }

    #[inline]
    fn is_sparse_at(&self, len: usize) -> bool {
        len < 2 * self.buckets() - self.buckets() / 4
    }

    /// Merges every bucket that is not needed.
    pub fn shrink_to_fit(&mut self) {
        while self.shrink() {}
    }

    #[inline]
    pub(crate) fn buckets(&self) -> usize {
        self.index.buckets()
    }

    #[inline]
    pub(crate) fn chain(&self, bucket: usize) -> Chain<'_> {
        self.index.chain(bucket)
    }

    #[inline]
    pub(crate) fn bucket_at(&self, cursor: u64) -> usize {
        self.index.bucket_of(cursor as u32)
    }

    #[inline]
    pub(crate) fn cursor_after(&self, cursor: u64) -> u64 {
        self.index.cursor_after(cursor as u32).into()
    }

    /// Finds the first record in `bucket` or a later one, and advances `bucket` to its bucket.
    pub(crate) fn first_from(&self, bucket: &mut usize) -> Option<Record<'_>> {
        while *bucket < self.buckets() {
            if let Some(record) = self.chain(*bucket).next() {
                return Some(record);
            }
            *bucket += 1;
        }
        None
    }
}

impl Default for RawTable {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for RawTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RawTable").field("len", &self.len).finish_non_exhaustive()
    }
}

/// Every record of a table, bucket by bucket.
#[derive(Clone, Debug)]
pub(crate) struct Walk<'a> {
    table: &'a RawTable,
    chain: Chain<'a>,
    next_bucket: usize,
    remaining: usize,
}

// SAFETY: a `Walk` only reads its table, which is `Sync`.
unsafe impl Send for Walk<'_> {}
// SAFETY: as above.
unsafe impl Sync for Walk<'_> {}

impl<'a> Walk<'a> {
    #[inline]
    pub(crate) fn new(table: &'a RawTable) -> Self {
        Self { table, chain: Chain::empty(), next_bucket: 0, remaining: table.len }
    }
}

impl<'a> Iterator for Walk<'a> {
    type Item = Record<'a>;

    #[inline]
    fn next(&mut self) -> Option<Record<'a>> {
        self.remaining = self.remaining.checked_sub(1)?;
        loop {
            if let Some(record) = self.chain.next() {
                return Some(record);
            }
            debug_assert!(self.next_bucket < self.table.buckets(), "a record is in no bucket");
            self.chain = self.table.chain(self.next_bucket);
            self.next_bucket += 1;
        }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.remaining, Some(self.remaining))
    }
}
