//! The table of a keyspace: byte keys, each with an item, a mark and an optional deadline.

mod key;
mod picker;
mod walk;

use core::marker::PhantomData;

use redlet_base::{Error, Quota};

pub use self::key::{KeyMut, KeyRef};
pub use self::picker::{COLUMNS, Picker};
pub use self::walk::KeyIter;
use crate::index;
use crate::pages::Paging;
use crate::raw::RawTable;
use crate::record::{Record, Shape};
use crate::table::clear_past_panics;

/// Which of its two indexes a [`KeyTable`] keeps a key in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Half {
    /// Records with no space for a deadline.
    Plain,
    /// Records that start with a deadline, which may have been cleared.
    Timed,
}

impl Half {
    const BOTH: [Self; 2] = [Self::Plain, Self::Timed];

    /// Where a new key with this deadline goes.
    #[inline]
    pub fn of(deadline: Option<u64>) -> Self {
        if deadline.is_some() { Self::Timed } else { Self::Plain }
    }

    #[inline(always)]
    fn next(self) -> Option<Self> {
        (self == Self::Plain).then_some(Self::Timed)
    }
}

/// Keys, indexed by hashes that the caller supplies. A wrong hash can only hide a key.
///
/// Keys with deadlines have an index of their own. So the others pay nothing for a deadline, and
/// expiry and eviction can visit those keys alone.
#[derive(Debug)]
pub struct KeyTable<T> {
    /// In both, the item comes just before the header, which holds the mark.
    halves: [RawTable; 2],
    /// A key that can be found again without a lookup.
    remembered: Option<Record<'static>>,
    remembered_half: Half,
    items: PhantomData<T>,
}

// SAFETY: the remembered record belongs to the table, which owns its items as a `Vec<T>` would.
unsafe impl<T: Send> Send for KeyTable<T> {}
// SAFETY: as above.
unsafe impl<T: Sync> Sync for KeyTable<T> {}

impl<T> KeyTable<T> {
    /// An empty table, which is all zero bits.
    pub const fn new() -> Self {
        Self {
            halves: [RawTable::new(), RawTable::new()],
            remembered: None,
            remembered_half: Half::Plain,
            items: PhantomData,
        }
    }

    /// The number of keys in `half`.
    #[inline]
    pub const fn len_of(&self, half: Half) -> usize {
        self.raw(half).len()
    }

    /// The number of keys.
    #[inline]
    pub const fn len(&self) -> usize {
        self.len_of(Half::Plain) + self.len_of(Half::Timed)
    }

    /// Whether there are no keys.
    pub const fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The bytes that `half` has requested from the allocator.
    #[inline]
    pub const fn heap_bytes_of(&self, half: Half) -> usize {
        self.raw(half).heap_bytes()
    }

    /// The bytes that `half` would hold besides its records, if all but one or two were removed.
    pub fn fixed_bytes_of(&self, half: Half) -> usize {
        self.raw(half).fixed_bytes()
    }

    /// The size of the record for a key of `len` bytes.
    #[inline(never)]
    pub fn record_bytes(half: Half, len: usize) -> usize {
        Self::shape(half).size_of(len, 0)
    }

    /// The `heap_bytes` of a table whose only key has `len` bytes.
    #[inline]
    pub fn bytes_with_one_key(half: Half, len: usize) -> usize {
        Self::record_bytes(half, len).saturating_add(index::MIN_BYTES)
    }

    /// The fewest bytes that inserting a key of `len` bytes, and growing, can add.
    #[inline]
    pub fn least_to_insert(&self, half: Half, len: usize) -> usize {
        self.bytes_to_insert(half, len, Paging::Sparing)
    }

    /// The bytes that inserting a key of `len` bytes, and growing, would add under `paging`.
    #[inline]
    pub fn bytes_to_insert(&self, half: Half, len: usize, paging: Paging) -> usize {
        self.raw(half).bytes_to_insert(Self::record_bytes(half, len), paging)
    }

    /// Finds `key`.
    #[inline]
    pub fn get(&self, hash: u32, key: &[u8]) -> Option<KeyRef<'_, T>> {
        // SAFETY: the record is in that half of this table, which is shared.
        self.find(hash, key).map(|(record, half)| unsafe { KeyRef::new(record, half) })
    }

    /// Finds `key`, to change or remove it.
    #[inline]
    pub fn get_mut(&mut self, hash: u32, key: &[u8]) -> Option<KeyMut<'_, T>> {
        let (record, half) = self.find(hash, key)?;
        // SAFETY: the record is in that half of this table.
        Some(unsafe { KeyMut::new(record.detach(), half, self) })
    }

    /// The key that was [remembered](KeyMut::remember) last, unless keys have come or gone since.
    #[inline]
    pub fn recall(&mut self) -> Option<KeyMut<'_, T>> {
        let (record, half) = (self.remembered?, self.remembered_half);
        // SAFETY: `raw_mut` forgets the record before anything can move it.
        Some(unsafe { KeyMut::new(record, half, self) })
    }

    /// Makes [`recall`](Self::recall) return `None`.
    #[inline]
    pub fn forget(&mut self) {
        self.remembered = None;
    }

    /// Adds a key whose mark is 0, without looking for an equal one, and moves the item in `slot` to
    /// it. With no item it adds nothing. The write frees `credit` bytes elsewhere, or takes them if
    /// that is negative.
    ///
    /// `quota` also has to cover the call of [`grow`](Self::grow) that should follow.
    #[inline]
    pub fn insert(
        &mut self,
        (hash, key): (u32, &[u8]),
        (slot, deadline): (&mut Option<T>, Option<u64>),
        credit: isize,
        quota: Quota<'_>,
    ) -> Result<Option<KeyMut<'_, T>>, Error> {
        if slot.is_none() {
            return Ok(None);
        }
        let half = Half::of(deadline);
        let paging =
            self.raw(half).admit_insertion(Self::record_bytes(half, key.len()), credit, quota)?;
        // SAFETY: the record is in that half. The slot has an item, which is written before
        // anything can read the record.
        unsafe {
            let record = self.add_record(half, hash, key, paging)?;
            record.item().write(slot.take().unwrap_unchecked());
            let mut inserted = KeyMut::new(record, half, self);
            inserted.set_mark(0);
            inserted.set_deadline(deadline);
            Ok(Some(inserted))
        }
    }

    /// Adds a bucket to `half` if its load is too high. `hash` gives the hash of a key.
    #[inline]
    pub fn grow(&mut self, half: Half, hash: impl Fn(&[u8]) -> u32) {
        self.raw_mut(half).grow(&|record| hash(record.key()));
    }

    /// Frees the vacant slots of partly filled pages, as far as the allocator allows.
    pub fn trim_pages(&mut self) {
        for half in Half::BOTH {
            // SAFETY: the shape is that of this half.
            unsafe { self.raw_mut(half).trim_pages(Self::shape(half)) };
        }
    }

    /// Removes every key and frees everything.
    pub fn clear(&mut self) {
        for half in Half::BOTH {
            let mut bucket = 0;
            while let Some(record) = self.raw(half).first_from(&mut bucket) {
                // SAFETY: the record is in that half, and is not used again. Its item is dropped
                // only when the table is valid without it.
                drop(unsafe { KeyMut::new(record.detach(), half, self).take() });
            }
            self.raw_mut(half).shrink();
        }
    }

    /// Orders the keys so that [`clear`](Self::clear) frees their items from the highest `address`
    /// down, which a first-fit heap needs. A lookup may then miss. `address` must not panic.
    pub fn sort_for_freeing(&mut self, address: fn(&T) -> usize) {
        self.forget();
        for raw in &mut self.halves {
            // SAFETY: in both halves an initialised item comes just before the header.
            raw.sort_for_freeing(&|record| address(unsafe { record.item().as_ref() }));
        }
    }

    #[inline]
    fn find(&self, hash: u32, key: &[u8]) -> Option<(Record<'_>, Half)> {
        let find_in = |half| {
            let raw = Some(self.raw(half)).filter(|raw| !raw.is_empty())?;
            raw.find_marked(hash, key).map(|record| (record, half))
        };
        find_in(Half::Plain).or_else(|| find_in(Half::Timed))
    }

    /// # Safety
    ///
    /// The caller must write the record's item, and in the timed half its deadline, before
    /// anything else uses the table.
    unsafe fn add_record<'r>(
        &mut self,
        half: Half,
        hash: u32,
        key: &[u8],
        paging: Paging,
    ) -> Result<Record<'r>, Error> {
        // SAFETY: the shape is that of this half.
        unsafe { Ok(self.raw_mut(half).insert(Self::shape(half), hash, key, 0, paging)?.detach()) }
    }

    #[inline(always)]
    fn shape(half: Half) -> Shape {
        // The deadline must not push the item off its alignment.
        const { assert!(align_of::<T>() <= key::DEADLINE_BYTES) };
        let plain = const { Shape::of::<T>() };
        Shape { front: plain.front + half as usize * key::DEADLINE_BYTES, ..plain }
    }

    #[inline(always)]
    const fn raw(&self, half: Half) -> &RawTable {
        &self.halves[half as usize]
    }

    #[inline(always)]
    fn raw_mut(&mut self, half: Half) -> &mut RawTable {
        self.forget();
        &mut self.halves[half as usize]
    }
}

impl<T> Default for KeyTable<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Drop for KeyTable<T> {
    fn drop(&mut self) {
        clear_past_panics(self, Self::clear);
    }
}
