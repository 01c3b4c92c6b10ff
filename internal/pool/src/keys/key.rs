//! One key of a [`KeyTable`], to read or to change.

use core::marker::PhantomData;
use core::ptr::NonNull;

use redlet_base::{Error, Quota};

use super::{Half, KeyTable};
use crate::record::Record;

pub(super) const DEADLINE_BYTES: usize = size_of::<Deadline>();

/// Marks a timed record whose deadline was cleared. A deadline of exactly this, over 500 million
/// years in milliseconds, is stored as the next one.
const CLEARED: u64 = u64::MAX - 1;

#[repr(C, packed(4))]
struct Deadline(u64);

/// A key of a table that is borrowed for `'a`.
#[derive(Debug)]
pub struct KeyRef<'a, T> {
    record: Record<'a>,
    half: Half,
    item: PhantomData<&'a T>,
}

impl<'a, T> KeyRef<'a, T> {
    /// # Safety
    ///
    /// `record` must be in that half of a `KeyTable<T>`, which must not change for `'a`.
    #[inline(always)]
    pub(super) unsafe fn new(record: Record<'a>, half: Half) -> Self {
        Self { record, half, item: PhantomData }
    }

    /// The bytes of the key.
    #[inline(always)]
    pub fn key(self) -> &'a [u8] {
        self.record.key()
    }

    /// The item.
    #[inline(always)]
    pub fn item(self) -> &'a T {
        // SAFETY: in both halves an initialised item comes just before the header.
        unsafe { self.record.item().as_ref() }
    }

    /// A number of [`MARK_BITS`](crate::MARK_BITS) that the table keeps for its owner at no cost.
    #[inline(always)]
    pub fn mark(self) -> u16 {
        self.record.mark()
    }

    /// The deadline, if there is one.
    #[inline(always)]
    pub fn deadline(self) -> Option<u64> {
        // SAFETY: a deadline is written as soon as a timed record exists.
        let stored = unsafe { self.deadline_field()?.read() }.0;
        (stored != CLEARED).then_some(stored)
    }

    /// Which half the key is in.
    #[inline(always)]
    pub fn half(self) -> Half {
        self.half
    }

    /// The size of the key's record.
    #[inline]
    pub fn record_bytes(self) -> usize {
        KeyTable::<T>::record_bytes(self.half, self.key().len())
    }

    #[inline(always)]
    fn deadline_field(self) -> Option<NonNull<Deadline>> {
        // SAFETY: a timed record was made with that shape, and starts with its deadline.
        (self.half == Half::Timed)
            .then(|| unsafe { self.record.slot(KeyTable::<T>::shape(Half::Timed)).cast() })
    }
}

impl<T> Clone for KeyRef<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for KeyRef<'_, T> {}

/// A key that may be changed, moved or removed.
#[derive(Debug)]
pub struct KeyMut<'a, T> {
    table: &'a mut KeyTable<T>,
    record: Record<'a>,
    half: Half,
}

impl<'a, T> KeyMut<'a, T> {
    /// # Safety
    ///
    /// `record` must be in that half of `table`.
    #[inline(always)]
    pub(super) unsafe fn new(record: Record<'a>, half: Half, table: &'a mut KeyTable<T>) -> Self {
        Self { table, record, half }
    }

    /// The key, to read.
    #[inline(always)]
    pub fn get(&self) -> KeyRef<'_, T> {
        // SAFETY: only `self` can change the table, and it is shared meanwhile.
        unsafe { KeyRef::new(self.record, self.half) }
    }

    /// The key, to read for as long as the table is borrowed.
    #[inline(always)]
    pub fn into_ref(self) -> KeyRef<'a, T> {
        // SAFETY: the table stays borrowed for `'a`, and nothing is left that could change it.
        unsafe { KeyRef::new(self.record, self.half) }
    }

    /// The item, to change.
    #[inline(always)]
    pub fn item_mut(&mut self) -> &mut T {
        // SAFETY: the item is initialised, and is borrowed exclusively with `self`.
        unsafe { self.record.item().as_mut() }
    }

    /// The item, to change for as long as the table is borrowed.
    #[inline(always)]
    pub fn into_item_mut(self) -> &'a mut T {
        // SAFETY: the item is initialised, and the table stays borrowed exclusively for `'a`.
        unsafe { self.record.item().as_mut() }
    }

    /// Lets [`KeyTable::recall`] find this key again.
    #[inline(always)]
    pub fn remember(&mut self) {
        // SAFETY: the table forgets the record before anything can move it.
        self.table.remembered = Some(unsafe { self.record.detach() });
        self.table.remembered_half = self.half;
    }

    /// Changes the [mark](KeyRef::mark).
    #[inline(always)]
    pub fn set_mark(&mut self, mark: u16) {
        // SAFETY: a key has no value, is borrowed exclusively with `self`, and is removed by `take`.
        unsafe { self.record.set_mark(mark) }
    }

    /// Changes or clears the deadline of a key in the timed half. A key in the plain half has no
    /// space for one, and must be given it with [`relocate`](Self::relocate).
    #[inline(never)]
    pub fn set_deadline(&mut self, deadline: Option<u64>) {
        debug_assert!(deadline.is_none() || self.half == Half::Timed, "the deadline would be lost");
        let stored = deadline.map_or(CLEARED, |time| if time == CLEARED { u64::MAX } else { time });
        if let Some(field) = self.get().deadline_field() {
            // SAFETY: the record is borrowed exclusively with `self`.
            unsafe { field.write(Deadline(stored)) }
        }
    }

    /// The bytes that [`remove`](Self::remove) would free, apart from what the item owns.
    pub fn bytes_freed_by_removal(&self) -> usize {
        self.table.raw(self.half).bytes_freed_by_removal(self.get().record_bytes())
    }

    /// Shrinks the index as a removal would, and returns the bytes that this and the removal free.
    pub fn prepare_removal(&mut self) -> usize {
        let size = self.get().record_bytes();
        self.table.raw_mut(self.half).prepare_removal(size)
    }

    /// Removes the key.
    #[inline]
    pub fn remove(mut self) -> T {
        // SAFETY: `self` is not used again as a key.
        let (item, _) = unsafe { self.take() };
        self.table.raw_mut(self.half).shrink();
        item
    }

    /// Gives the key these bytes and this deadline, in the half that suits the deadline. On an
    /// error it is unchanged, though the index may have shrunk. `credit` is as for [`KeyTable::insert`].
    ///
    /// If the key changes halves, `quota` also has to cover the call of [`KeyTable::grow`] that
    /// should follow.
    pub fn relocate(
        &mut self,
        (hash, key): (u32, &[u8]),
        deadline: Option<u64>,
        credit: isize,
        quota: Quota<'_>,
    ) -> Result<(), Error> {
        let (old_half, half, mark) = (self.half, Half::of(deadline), self.get().mark());
        let sizes = (self.get().record_bytes(), KeyTable::<T>::record_bytes(half, key.len()));
        if half == old_half && sizes.0 == sizes.1 {
            quota.require(0usize.saturating_add_signed(-credit))?;
            // SAFETY: the record is in that half, and is as large as the new key needs.
            unsafe { self.table.raw_mut(half).rekey(self.record, hash, key) };
        } else {
            let paging = if half == old_half {
                self.table.raw(half).admit_replacement(sizes, credit, quota)
            } else {
                let admit = |table: &KeyTable<T>, freed: usize| {
                    table.raw(half).admit_insertion(sizes.1, credit + freed as isize, quota)
                };
                admit(self.table, self.bytes_freed_by_removal())?;
                let freed = self.prepare_removal();
                admit(self.table, freed)
            };
            // SAFETY: the item moves to the new record before anything else can see either. The
            // two records differ in half or in size, so removing one cannot move the other.
            unsafe {
                let record = self.table.add_record(half, hash, key, paging?)?;
                record.item().write(self.take().0);
                (self.record, self.half) = (record, half);
            }
        }
        self.set_mark(mark);
        self.set_deadline(deadline);
        if half != old_half {
            self.table.raw_mut(old_half).shrink();
        }
        Ok(())
    }

    /// Removes the record and merges no bucket. Returns its item, and the old address of any
    /// record that moved into its slot.
    ///
    /// # Safety
    ///
    /// `self.record` must not be used again as this key.
    pub(super) unsafe fn take(&mut self) -> (T, Option<Record<'a>>) {
        // The record's size is read from its header, where a mark would count as a length.
        self.set_mark(0);
        // SAFETY: the record is in that half, and its item is read once, just before it is removed.
        unsafe {
            let item = self.record.item().read();
            (
                item,
                self.table.raw_mut(self.half).remove(KeyTable::<T>::shape(self.half), self.record),
            )
        }
    }
}
