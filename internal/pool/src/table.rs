//! A safe table whose records each hold a typed item, a byte key and a byte value.

use core::marker::PhantomData;
use core::mem;

use redlet_base::{Error, Quota, Random, Rejected};

use crate::bytes;
use crate::pages::Paging;
use crate::raw::RawTable;
use crate::record::{Record, Shape};
use crate::sweep::Sweep;

/// What one record holds.
#[derive(Debug)]
pub struct Entry<'a, T> {
    /// The typed part.
    pub item: &'a T,
    /// The bytes that [`Table::get`] compares.
    pub key: &'a [u8],
    /// The other bytes.
    pub value: &'a [u8],
}

impl<'a, T> Entry<'a, T> {
    /// # Safety
    ///
    /// `record` must be in a `Table<T>`, and its item must not be borrowed exclusively.
    #[inline(always)]
    pub(crate) unsafe fn of(record: Record<'a>) -> Self {
        // SAFETY: a `Table<T>` initialises the item and the value of every record.
        unsafe {
            Self { item: record.item().as_ref(), key: record.key(), value: record.value().as_ref() }
        }
    }
}

/// Entries, indexed by hashes that the caller supplies. A wrong hash can only hide an entry.
///
/// It can be sent to another thread only if `T` can:
///
/// ```compile_fail,E0277
/// fn send(table: redlet_pool::Table<std::rc::Rc<u8>>) -> impl Send { table }
/// ```
#[derive(Debug)]
pub struct Table<T> {
    pub(crate) raw: RawTable,
    items: PhantomData<T>,
}

impl<T> Table<T> {
    pub(crate) const SHAPE: Shape = Shape::of::<T>();

    /// An empty table, which is all zero bits.
    pub const fn new() -> Self {
        Self { raw: RawTable::new(), items: PhantomData }
    }

    /// The number of entries.
    pub const fn len(&self) -> usize {
        self.raw.len()
    }

    /// Whether there are no entries.
    pub const fn is_empty(&self) -> bool {
        self.raw.is_empty()
    }

    /// The bytes requested from the allocator.
    pub const fn heap_bytes(&self) -> usize {
        self.raw.heap_bytes()
    }

    /// The most bytes that one insertion can add to [`heap_bytes`](Self::heap_bytes), even after
    /// removals, if its key and value have up to `bytes` together.
    pub fn most_to_insert(&self, bytes: usize) -> usize {
        self.raw.most_to_insert(Self::SHAPE, bytes)
    }

    /// Shrinks the index as removing `key` would, and returns the bytes that the removal then frees.
    pub fn prepare_removal(&mut self, hash: u32, key: &[u8]) -> usize {
        let size = self.raw.find(hash, key).map(|record| record.size(Self::SHAPE));
        let before = self.raw.heap_bytes();
        size.map_or(0, |size| self.raw.prepare_removal(size) - (before - self.raw.heap_bytes()))
    }

    /// The entry whose key is `key`.
    #[inline]
    pub fn get(&self, hash: u32, key: &[u8]) -> Option<Entry<'_, T>> {
        // SAFETY: the record is in this table, which is shared.
        self.raw.find(hash, key).map(|record| unsafe { Entry::of(record) })
    }

    /// The item that `is_wanted` accepts.
    #[inline]
    pub fn get_by(&self, hash: u32, is_wanted: impl FnMut(&T) -> bool) -> Option<&T> {
        // SAFETY: the record is in this table, which is shared.
        self.find_item(hash, is_wanted).map(|record| unsafe { record.item().as_ref() })
    }

    /// The entry whose key is `key`, or the table itself if there is none.
    #[inline]
    pub fn occupied(&mut self, hash: u32, key: &[u8]) -> Result<Occupied<'_, T>, &mut Self> {
        // SAFETY: the record is one of this table's.
        unsafe { self.occupy(|table| table.raw.find(hash, key)) }
    }

    /// The entry whose item `is_wanted` accepts, or the table itself if there is none.
    #[inline]
    pub fn occupied_by(
        &mut self,
        hash: u32,
        is_wanted: impl FnMut(&T) -> bool,
    ) -> Result<Occupied<'_, T>, &mut Self> {
        // SAFETY: the record is one of this table's.
        unsafe { self.occupy(|table| table.find_item(hash, is_wanted)) }
    }

    /// Adds an entry, without looking for an equal one. `rehash` gives the hashes of others.
    #[inline]
    pub fn insert(
        &mut self,
        hash: u32,
        (item, key, value): (T, &[u8], &[u8]),
        rehash: impl Fn(Entry<'_, T>) -> u32,
    ) -> Result<&mut T, Rejected<T>> {
        // SAFETY: the shape is the table's. The record is initialised before `rehash` can see it or
        // panic, and growing moves no record.
        unsafe {
            let record = match self.raw.insert(Self::SHAPE, hash, key, value.len(), Paging::Usual) {
                Ok(record) => record.detach(),
                Err(error) => return Err(Rejected::new(error, item)),
            };
            record.item().write(item);
            bytes::copy(value, record.value().cast());
            self.raw.grow(&move |record| rehash(Entry::of(record)));
            Ok(record.item().as_mut())
        }
    }

    /// Grows the index for `additional` more entries.
    pub fn reserve(
        &mut self,
        additional: usize,
        rehash: impl Fn(Entry<'_, T>) -> u32,
    ) -> Result<(), Error> {
        // SAFETY: the records are this table's, and no item is borrowed.
        self.raw.reserve(additional, &|record| rehash(unsafe { Entry::of(record) }))
    }

    /// Gives back the part of the index that is not needed.
    pub fn shrink_to_fit(&mut self) {
        self.raw.shrink_to_fit();
    }

    /// Frees the vacant slots of pages, as far as the allocator allows.
    pub fn trim_pages(&mut self) {
        // SAFETY: the shape is the table's.
        unsafe { self.raw.trim_pages(Self::SHAPE) };
    }

    /// Removes every entry and frees everything.
    pub fn clear(&mut self) {
        // The entries that a panicking destructor leaves must still be found.
        self.empty(cfg!(panic = "abort"));
    }

    fn empty(&mut self, may_reorder: bool) {
        if mem::needs_drop::<T>() {
            if may_reorder {
                // What an item owns was probably allocated along with its record.
                self.raw.sort_for_freeing(&|record| record.address());
            }
            let mut bucket = 0;
            while self.pop_from(&mut bucket).is_some() {}
        }
        // SAFETY: the shape is the table's.
        unsafe { self.raw.clear(Self::SHAPE) };
    }

    /// Calls `visit` on the entries at `cursor`, and returns the next cursor.
    pub fn scan<'a>(&'a self, cursor: u64, mut visit: impl FnMut(Entry<'a, T>)) -> u64 {
        let (chain, next) = self.raw.scan(cursor);
        // SAFETY: the records are in this table, which is shared.
        chain.for_each(|record| visit(unsafe { Entry::of(record) }));
        next
    }

    /// As [`scan`](Self::scan), but removes each entry for which `keep` returns false.
    pub fn scan_retain(
        &mut self,
        cursor: u64,
        keep: impl FnMut(&mut T, &[u8], &[u8]) -> bool,
    ) -> u64 {
        let (bucket, next) = (self.raw.bucket_at(cursor), self.raw.cursor_after(cursor));
        Sweep::over(bucket..bucket + 1, self).retain(keep);
        if self.is_empty() { 0 } else { next }
    }

    /// Removes each entry for whose item, key and value `keep` returns false.
    pub fn retain(&mut self, keep: impl FnMut(&mut T, &[u8], &[u8]) -> bool) {
        Sweep::new(self).retain(keep);
        self.shrink_to_fit();
    }

    /// An entry chosen uniformly at random.
    pub fn random(&self, random: &mut dyn Random) -> Option<Entry<'_, T>> {
        // SAFETY: the record is in this table, which is shared.
        self.raw.random(random).map(|record| unsafe { Entry::of(record) })
    }

    /// Draws `samples` random entries, and returns the one with the greatest `Some` priority.
    pub fn best_sample<P: Ord>(
        &mut self,
        random: &mut dyn Random,
        samples: usize,
        mut priority: impl FnMut(Entry<'_, T>) -> Option<P>,
    ) -> Option<Occupied<'_, T>> {
        // SAFETY: the records are this table's, which does not change while they are compared.
        let best = unsafe {
            self.occupy(|table| {
                let records = (0..samples).map_while(|_| table.raw.random(random));
                let ranked =
                    records.filter_map(|record| Some((priority(Entry::of(record))?, record)));
                ranked.max_by(|left, right| left.0.cmp(&right.0)).map(|(_, record)| record)
            })
        };
        best.ok()
    }

    /// Removes the first item in `bucket` or a later one, and merges nothing.
    pub(crate) fn pop_from(&mut self, bucket: &mut usize) -> Option<T> {
        // SAFETY: the record is in this table, and its item is read once, just before the removal.
        unsafe {
            let record = self.raw.first_from(bucket)?.detach();
            let item = record.item().read();
            self.raw.remove(Self::SHAPE, record);
            Some(item)
        }
    }

    #[inline(always)]
    fn find_item(&self, hash: u32, mut is_wanted: impl FnMut(&T) -> bool) -> Option<Record<'_>> {
        // SAFETY: the records are in this table, which is shared.
        self.raw.find_by(hash, |record| is_wanted(unsafe { record.item().as_ref() }))
    }

    /// # Safety
    ///
    /// `find` must return a record of the table that it is given.
    #[inline(always)]
    unsafe fn occupy(
        &mut self,
        find: impl FnOnce(&Self) -> Option<Record<'_>>,
    ) -> Result<Occupied<'_, T>, &mut Self> {
        // SAFETY: only the `Occupied` can change the table while it holds the record.
        match find(self).map(|record| unsafe { record.detach() }) {
            Some(record) => Ok(Occupied { table: self, record }),
            None => Err(self),
        }
    }
}

impl Table<()> {
    /// Gives `key` this `value` if `quota` allows, and returns whether the key is new.
    #[inline]
    pub fn set(
        &mut self,
        hash: u32,
        key: &[u8],
        value: &[u8],
        quota: Quota<'_>,
        rehash: impl Fn(Entry<'_, ()>) -> u32,
    ) -> Result<bool, Error> {
        let shape = Self::SHAPE;
        // SAFETY: the shape is the table's. The old record is overwritten only if the new one is
        // of its size, and otherwise stays in place until the new one has been inserted.
        unsafe {
            let old = self.raw.find(hash, key).map(|record| record.detach());
            let size = || shape.size_of(key.len(), value.len());
            let same_size = old.filter(|old| old.size(shape) == size());
            let new = match same_size {
                Some(old) => Record::write(old.slot(shape), hash, key, value.len()),
                None => {
                    let paging = match old {
                        Some(old) => {
                            self.raw.admit_replacement((old.size(shape), size()), 0, quota)
                        }
                        None => self.raw.admit_insertion(size(), 0, quota),
                    };
                    self.raw.insert(shape, hash, key, value.len(), paging?)?
                }
            };
            bytes::copy(value, new.value().cast());
            match old {
                None => self.raw.grow(&move |record| rehash(Entry::of(record))),
                Some(old) if same_size.is_none() => _ = self.raw.remove(shape, old),
                Some(_) => {}
            }
            Ok(old.is_none())
        }
    }
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Drop for Table<T> {
    fn drop(&mut self) {
        clear_past_panics(self, |table| table.empty(true));
    }
}

/// Calls `clear`, and calls it again if the destructor of an item panics, so that nothing leaks.
#[inline(always)]
pub(crate) fn clear_past_panics<C>(table: &mut C, clear: impl Fn(&mut C)) {
    struct Retry<'a, C, F: Fn(&mut C)>(&'a mut C, F);

    impl<C, F: Fn(&mut C)> Drop for Retry<'_, C, F> {
        fn drop(&mut self) {
            self.1(self.0);
        }
    }

    let retry = Retry(table, clear);
    retry.1(retry.0);
    mem::forget(retry);
}

/// An entry that was found, and may be changed or removed.
///
/// Like a `&mut T`, it can be sent to another thread only if `T` is `Send`:
///
/// ```compile_fail,E0277
/// type Guard = std::sync::MutexGuard<'static, u8>;
/// fn send(entry: redlet_pool::Occupied<'_, Guard>) -> impl Send { entry }
/// ```
#[derive(Debug)]
pub struct Occupied<'a, T> {
    table: &'a mut Table<T>,
    record: Record<'a>,
}

// SAFETY: the record belongs to the table, so this gives the same access as `&mut Table<T>`.
unsafe impl<T: Send> Send for Occupied<'_, T> {}
// SAFETY: as above.
unsafe impl<T: Sync> Sync for Occupied<'_, T> {}

impl<'a, T> Occupied<'a, T> {
    /// The item, the key and the value.
    #[inline]
    pub fn entry(&self) -> Entry<'_, T> {
        // SAFETY: the record is in the table, which is borrowed with `self`.
        unsafe { Entry::of(self.record) }
    }

    /// The item, to change.
    #[inline]
    pub fn item_mut(&mut self) -> &mut T {
        // SAFETY: the record is in the table, which is borrowed exclusively with `self`.
        unsafe { self.record.item().as_mut() }
    }

    /// The value's bytes, for as long as the table is borrowed.
    #[inline]
    pub fn into_value(self) -> &'a mut [u8] {
        // SAFETY: the value is initialised, and the table stays borrowed exclusively.
        unsafe { self.record.value().as_mut() }
    }

    /// The item, for as long as the table is borrowed.
    #[inline]
    pub fn into_item(self) -> &'a mut T {
        // SAFETY: the record is in the table, which stays borrowed exclusively.
        unsafe { self.record.item().as_mut() }
    }

    /// Removes the entry.
    #[inline]
    pub fn remove(self) -> T {
        // SAFETY: the record is in the table, and its item is read once, just before it is removed.
        unsafe {
            let item = self.record.item().read();
            self.table.raw.remove(Table::<T>::SHAPE, self.record);
            self.table.raw.shrink();
            item
        }
    }
}
