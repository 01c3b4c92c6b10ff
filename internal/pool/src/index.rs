//! Linear hashing: the buckets grow and shrink one at a time, so no step rehashes the table.

use core::mem;
use core::ptr::NonNull;

use redlet_base::Error;

use crate::block::{Array, Blocks, GRAIN, Zeroable};
use crate::record::{Chain, Link, Record};

/// The fewest buckets that an open index has.
pub(crate) const MIN_BUCKETS: usize = 32;
/// The size in bytes of the smallest open index.
pub(crate) const MIN_BYTES: usize = MIN_BUCKETS * size_of::<Link>();
/// Sampling needs a few of a random number's 32 bits to choose a record within a bucket.
pub(crate) const MAX_BUCKETS: usize = 1 << 27;
/// The buckets in a segment.
const SEGMENT: usize = 64;
const SEGMENT_BYTES: usize = SEGMENT * size_of::<Link>();

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Segment(*mut Link);

// SAFETY: a raw pointer may be null, and the type is packed.
unsafe impl Zeroable for Segment {}

/// The head of each bucket's chain. Its owner must `close` it.
pub(crate) struct Index {
    /// The first segment, which starts small.
    first: Array<Link>,
    /// The other segments. Only those that hold a bucket are allocated.
    directory: Array<Segment>,
    buckets: usize,
    /// One less than the power of two that `buckets` rounds up to.
    mask: usize,
}

impl Index {
    pub(crate) const fn new() -> Self {
        Self { first: Array::new(), directory: Array::new(), buckets: 0, mask: 0 }
    }

    #[inline(always)]
    pub(crate) const fn buckets(&self) -> usize {
        self.buckets
    }

    #[inline(always)]
    pub(crate) fn bucket_of(&self, hash: u32) -> usize {
        let bucket = hash as usize & self.mask;
        if bucket < self.buckets { bucket } else { bucket & self.mask >> 1 }
    }

    /// The records of `bucket`, or none if it does not exist.
    #[inline(always)]
    pub(crate) fn chain(&self, bucket: usize) -> Chain<'_> {
        if bucket >= self.buckets {
            return Chain::empty();
        }
        // SAFETY: the bucket exists, and chains change only through `&mut self`.
        unsafe { Chain::new(self.head(bucket).read()) }
    }

    /// The cursor after the bucket that `cursor` falls in, or 0 if that is the last.
    ///
    /// With its bits reversed, a hash is a point on a line and a bucket is an interval of it.
    /// Splits and merges only add and remove boundaries, so a cursor that moves along the line
    /// skips nothing.
    pub(crate) fn cursor_after(&self, cursor: u32) -> u32 {
        let half = self.mask >> 1;
        let is_split = (cursor as usize & half) + half + 1 < self.buckets;
        let mask = if is_split { self.mask } else { half };
        (cursor | !(mask as u32)).reverse_bits().wrapping_add(1).reverse_bits()
    }

    /// Allocates the first buckets. The index must be closed.
    #[cold]
    pub(crate) fn open(&mut self, blocks: &mut Blocks) -> Result<(), Error> {
        debug_assert_eq!(self.buckets, 0, "the index is already open");
        self.first.resize(MIN_BUCKETS, blocks)?;
        (self.buckets, self.mask) = (MIN_BUCKETS, MIN_BUCKETS - 1);
        for bucket in 0..MIN_BUCKETS {
            // SAFETY: the first segment has just been given that many heads.
            unsafe { self.first.at(bucket).write(Link::end(bucket)) };
        }
        Ok(())
    }

    /// Frees everything. Merging walks the chains, so they must not hold a freed record.
    pub(crate) fn close(&mut self, blocks: &mut Blocks) {
        while self.merge(blocks) {}
        self.first.clear(blocks);
        self.directory.clear(blocks);
        (self.buckets, self.mask) = (0, 0);
    }

    /// # Safety
    ///
    /// The index must be open. `record` must be in no chain, and stay until it is unlinked.
    #[inline(always)]
    pub(crate) unsafe fn link(&mut self, hash: u32, record: Record<'_>) {
        // SAFETY: an open index has a bucket for every hash.
        unsafe { record.link().write(self.head(self.bucket_of(hash)).replace(Link::to(record))) }
    }

    /// Replaces the link that leads to `record` with `link`.
    ///
    /// # Safety
    ///
    /// `record` must be in a chain of this index, which must be valid again before it is read.
    #[inline]
    pub(crate) unsafe fn redirect(&mut self, record: Record<'_>, link: Link) {
        // SAFETY: the end of the record's chain names its bucket, whose head leads to the record.
        unsafe {
            let (_, bucket) = end_of_chain(record.link());
            let mut place = self.head(bucket);
            while let Ok(next) = place.read().follow()
                && next != record
            {
                place = next.link();
            }
            debug_assert!(place.read().follow().is_ok(), "the record is not in its bucket");
            place.write(link);
        }
    }

    /// Links every record anew under the hash that `hash` gives it, last record first. Those that
    /// land in one bucket keep their order. If `hash` panics, the rest are in no chain.
    pub(crate) fn deal(&mut self, mut hash: impl FnMut(Record<'_>) -> usize) {
        let mut pile = Link::end(0);
        // SAFETY: the buckets exist, and each record is in one chain or in the pile.
        unsafe {
            for bucket in 0..self.buckets {
                let head = self.head(bucket);
                while let Ok(record) = head.read().follow() {
                    head.write(record.link().replace(pile));
                    pile = Link::to(record);
                }
            }
            while let Ok(record) = pile.follow() {
                pile = record.link().read();
                self.link(hash(record) as u32, record);
            }
        }
    }

    /// Adds a bucket, and moves to it the records whose hashes now select it.
    pub(crate) fn split(
        &mut self,
        rehash: &dyn Fn(Record<'_>) -> u32,
        blocks: &mut Blocks,
    ) -> Result<(), Error> {
        /// Keeps every record findable if `rehash` panics.
        struct Undo<'a>(&'a mut Index, &'a mut Blocks);

        impl Drop for Undo<'_> {
            fn drop(&mut self) {
                self.0.merge(self.1);
            }
        }

        let bucket = self.buckets;
        if !(MIN_BUCKETS..MAX_BUCKETS).contains(&bucket) {
            return Err(Error::TooLarge);
        }
        self.reserve_bucket(blocks)?;
        self.buckets += 1;
        self.mask |= bucket | (bucket - 1);
        let bit = (self.mask >> 1) + 1;
        // SAFETY: both buckets exist, and both chains are valid whenever `rehash` is called.
        unsafe {
            let (mut place, head) = (self.head(bucket - bit), self.head(bucket));
            head.write(Link::end(bucket));
            let undo = Undo(self, blocks);
            while let Ok(record) = place.read().follow() {
                if rehash(record) as usize & bit == 0 {
                    place = record.link();
                } else {
                    place.write(record.link().replace(head.replace(Link::to(record))));
                }
            }
            mem::forget(undo);
        }
        Ok(())
    }

    /// Merges the last bucket into the one it was split from. Returns false at the minimum size.
    pub(crate) fn merge(&mut self, blocks: &mut Blocks) -> bool {
        if self.buckets <= MIN_BUCKETS {
            return false;
        }
        let bucket = self.buckets - 1;
        let parent = bucket & self.mask >> 1;
        // SAFETY: both buckets exist. The last one's chain goes in front of its parent's.
        unsafe {
            let (head, parent) = (self.head(bucket), self.head(parent));
            end_of_chain(head).0.write(parent.read());
            parent.write(head.read());
        }
        self.buckets = bucket;
        if parent == 0 {
            self.mask >>= 1;
        }
        self.release_bucket(blocks);
        true
    }

    /// The bytes that the next `split`, or `open` if the index is closed, would allocate.
    #[inline]
    pub(crate) fn bytes_to_grow(&self) -> usize {
        match (self.buckets / SEGMENT).checked_sub(1) {
            None if self.buckets < self.first.len() => 0,
            None => self.buckets.max(MIN_BUCKETS) * size_of::<Link>(),
            Some(_) if !self.buckets.is_multiple_of(SEGMENT) => 0,
            Some(segment) if segment < self.directory.len() => SEGMENT_BYTES,
            Some(segment) => SEGMENT_BYTES + segment.max(2) * size_of::<Segment>(),
        }
    }

    /// The bytes that `merge` would free, provided that it can allocate any smaller array it needs.
    pub(crate) fn bytes_to_merge(&self) -> usize {
        let buckets = self.buckets.saturating_sub(1);
        match (buckets / SEGMENT).checked_sub(1) {
            None if (MIN_BUCKETS..=self.first.len() / 2).contains(&buckets) => {
                self.first.heap_bytes() / 2
            }
            Some(segment) if buckets.is_multiple_of(SEGMENT) => {
                let entries = self.directory.len();
                let dropped = if segment <= entries / 4 { entries - 2 * segment } else { 0 };
                SEGMENT_BYTES + dropped * size_of::<Segment>()
            }
            _ => 0,
        }
    }

    /// Allocates space for the head of one more bucket, if there is none.
    #[inline]
    fn reserve_bucket(&mut self, blocks: &mut Blocks) -> Result<(), Error> {
        let Some(segment) = (self.buckets / SEGMENT).checked_sub(1) else {
            let is_full = self.buckets == self.first.len();
            return if is_full { self.first.resize(2 * self.buckets, blocks) } else { Ok(()) };
        };
        if self.buckets.is_multiple_of(SEGMENT) {
            if segment == self.directory.len() {
                self.directory.resize((2 * segment).max(2), blocks)?;
            }
            // SAFETY: the layout is a valid constant, and the directory has that entry by now.
            unsafe {
                let heads = blocks.allocate(SEGMENT_BYTES, GRAIN).ok_or(Error::OutOfMemory)?;
                self.directory.at(segment).write(Segment(heads.cast().as_ptr()));
            }
        }
        Ok(())
    }

    /// After a merge, frees the last segment if it is now empty, and shrinks an array that is at
    /// most half used. If the allocator refuses the smaller array, the larger one stays.
    #[inline]
    fn release_bucket(&mut self, blocks: &mut Blocks) {
        let Some(segment) = (self.buckets / SEGMENT).checked_sub(1) else {
            if self.buckets <= self.first.len() / 2 {
                let _ = self.first.resize(self.first.len() / 2, blocks);
            }
            return;
        };
        if self.buckets.is_multiple_of(SEGMENT) {
            // SAFETY: that bucket was the first of a segment, which `reserve_bucket` allocated.
            unsafe { blocks.free(self.head(self.buckets).cast(), SEGMENT_BYTES, GRAIN) };
            if segment <= self.directory.len() / 4 {
                let _ = self.directory.resize(2 * segment, blocks);
            }
        }
    }

    /// # Safety
    ///
    /// The head of `bucket` must be allocated.
    #[inline(always)]
    unsafe fn head(&self, bucket: usize) -> NonNull<Link> {
        // SAFETY: the caller guarantees the segment, and the directory lists every segment.
        unsafe {
            match (bucket / SEGMENT).checked_sub(1) {
                None => self.first.at(bucket),
                Some(segment) => {
                    let heads = self.directory.at(segment).read().0;
                    NonNull::new_unchecked(heads).add(bucket % SEGMENT)
                }
            }
        }
    }
}

/// Returns the address of a chain's last link, and the bucket number that it holds.
///
/// # Safety
///
/// `place` must hold a link of a valid chain.
#[inline(always)]
unsafe fn end_of_chain(mut place: NonNull<Link>) -> (NonNull<Link>, usize) {
    loop {
        // SAFETY: each link of a valid chain leads to a record or is its end.
        match unsafe { place.read().follow() } {
            Ok(record) => place = record.link(),
            Err(bucket) => return (place, bucket),
        }
    }
}
