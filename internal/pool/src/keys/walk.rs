//! Visiting the keys of a [`KeyTable`]: all of them, a few at a time, or one at random.

use core::marker::PhantomData;

use redlet_base::{Random, random_below};

use super::{Half, KeyMut, KeyRef, KeyTable};
use crate::raw::{RawTable, Walk};
use crate::record::Chain;

impl<T> KeyTable<T> {
    /// Every key.
    pub fn iter(&self) -> KeyIter<'_, T> {
        let [plain, timed] = &self.halves;
        KeyIter { plain: Walk::new(plain), timed: Walk::new(timed), items: PhantomData }
    }

    /// Calls `visit` on the keys at `cursor`, and returns the next cursor. `hash` hashes a key.
    ///
    /// With its bits reversed, a hash is a point on a line. Each step covers the next interval of
    /// that line in both halves, so a key is seen once even if it changes halves between steps.
    pub fn scan<'a>(
        &'a self,
        cursor: u64,
        hash: impl Fn(&[u8]) -> u32,
        mut visit: impl FnMut(KeyRef<'a, T>),
    ) -> u64 {
        let last_point =
            |half| (self.raw(half).cursor_after(cursor) as u32).reverse_bits().wrapping_sub(1);
        let points =
            (cursor as u32).reverse_bits()..=last_point(Half::Plain).min(last_point(Half::Timed));
        for half in Half::BOTH {
            for record in self.raw(half).scan(cursor).0 {
                if points.contains(&hash(record.key()).reverse_bits()) {
                    // SAFETY: the record is in that half of this table, which is shared.
                    visit(unsafe { KeyRef::new(record, half) });
                }
            }
        }
        points.end().wrapping_add(1).reverse_bits().into()
    }

    /// A key chosen uniformly at random.
    pub fn random(&self, random: &mut dyn Random) -> Option<KeyRef<'_, T>> {
        let is_plain = random_below(random, self.len()) < self.len_of(Half::Plain);
        let half = if is_plain { Half::Plain } else { Half::Timed };
        // SAFETY: the record is in that half of this table, which is shared.
        self.raw(half).random(random).map(|record| unsafe { KeyRef::new(record, half) })
    }

    /// Replaces the mark of each key in one bucket of each half, and moves that half's cursor on.
    /// As in a scan, a cursor passes over no key, however the table grows or shrinks.
    #[inline]
    pub fn map_marks(&mut self, cursors: &mut [u32; 2], map: impl Fn(u16) -> u16) {
        for (raw, cursor) in self.halves.iter().zip(cursors) {
            for record in raw.step(cursor) {
                // SAFETY: it is a key, and the table is borrowed exclusively.
                unsafe { record.set_mark(map(record.mark())) };
            }
        }
    }

    /// Gives every key of `half` this mark.
    pub fn set_marks(&mut self, half: Half, mark: u16) {
        // SAFETY: they are keys, and the table is borrowed exclusively.
        Walk::new(self.raw(half)).for_each(|record| unsafe { record.set_mark(mark) });
    }

    /// Replaces every deadline by the result of `map` on it.
    pub fn map_deadlines(&mut self, map: impl Fn(u64) -> u64) {
        for bucket in 0..self.raw(Half::Timed).buckets() {
            // SAFETY: each record is in the timed half, and a new deadline moves no record.
            unsafe {
                let mut next =
                    self.raw(Half::Timed).chain(bucket).next().map(|first| first.detach());
                while let Some(record) = next {
                    next = record.link().read().follow().ok();
                    let mut key = KeyMut::new(record.detach(), Half::Timed, self);
                    key.set_deadline(key.get().deadline().map(&map));
                }
            }
        }
    }

    /// Calls `change` on the item of every key.
    pub fn for_each_item(&mut self, mut change: impl FnMut(&mut T)) {
        // SAFETY: the table is borrowed exclusively, and each record is visited once.
        self.halves
            .iter()
            .flat_map(Walk::new)
            .for_each(|record| change(unsafe { record.item().as_mut() }));
    }

    /// Removes the keys of `half` for which `keep` returns false.
    pub fn retain(&mut self, half: Half, keep: &mut dyn FnMut(KeyRef<'_, T>) -> bool) {
        // Merging waits until the end, or a key could be seen twice.
        for bucket in 0..self.raw(half).buckets() {
            self.retain_in(half, |raw| raw.chain(bucket), keep);
        }
        self.raw_mut(half).shrink_to_fit();
    }

    /// Removes the keys of `half` at `cursor` for which `keep` returns false, and returns the next
    /// cursor.
    pub fn scan_retain(
        &mut self,
        half: Half,
        cursor: u64,
        keep: &mut dyn FnMut(KeyRef<'_, T>) -> bool,
    ) -> u64 {
        let (len, mut cursor) = (self.len_of(half), cursor as u32);
        self.retain_in(half, |raw| raw.step(&mut cursor), keep);
        for _ in self.len_of(half)..len {
            self.raw_mut(half).shrink();
        }
        if self.len_of(half) == 0 { 0 } else { cursor.into() }
    }

    fn retain_in(
        &mut self,
        half: Half,
        chain_of: impl FnOnce(&RawTable) -> Chain<'_>,
        keep: &mut dyn FnMut(KeyRef<'_, T>) -> bool,
    ) {
        // SAFETY: `next` is always in this half, because it is updated when its record moves. An
        // item is dropped only when the table is valid without it.
        unsafe {
            let mut next = chain_of(self.raw(half)).next().map(|record| record.detach());
            while let Some(record) = next {
                next = record.link().read().follow().ok();
                if !keep(KeyRef::new(record, half)) {
                    let (_item, moved) = KeyMut::new(record.detach(), half, self).take();
                    if moved.is_some() && moved.map(|moved| moved.detach()) == next {
                        next = Some(record);
                    }
                }
            }
        }
    }
}

/// The keys of a [`KeyTable`].
#[derive(Debug)]
pub struct KeyIter<'a, T> {
    plain: Walk<'a>,
    timed: Walk<'a>,
    items: PhantomData<&'a T>,
}

impl<T> Clone for KeyIter<'_, T> {
    fn clone(&self) -> Self {
        Self { plain: self.plain.clone(), timed: self.timed.clone(), items: PhantomData }
    }
}

impl<'a, T> Iterator for KeyIter<'a, T> {
    type Item = KeyRef<'a, T>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let (record, half) = match self.plain.next() {
            Some(record) => (record, Half::Plain),
            None => (self.timed.next()?, Half::Timed),
        };
        // SAFETY: the record is in that half of a table that is shared for `'a`.
        Some(unsafe { KeyRef::new(record, half) })
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = self.plain.size_hint().0 + self.timed.size_hint().0;
        (len, Some(len))
    }
}
