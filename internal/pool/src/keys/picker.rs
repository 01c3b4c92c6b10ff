//! Choosing one key of a [`KeyTable`] from the buckets that its owner looks at.

use core::iter;

use super::{Half, KeyMut, KeyRef, KeyTable};
use crate::index::MIN_BUCKETS;
use crate::record::Record;

/// Buckets whose numbers are equal modulo this make a column. A key's column is its hash modulo
/// this, in either half and however the table grows or shrinks.
pub const COLUMNS: usize = MIN_BUCKETS;

/// Shows the keys of some buckets to its owner, and then lends the one that was picked last.
#[derive(Debug)]
pub struct Picker<'a, T> {
    table: &'a mut KeyTable<T>,
    first_half: Half,
    picked: Option<Record<'a>>,
    picked_half: Half,
}

impl<'a, T> Picker<'a, T> {
    /// It shows the timed half, and the plain one too if `includes_plain`.
    #[inline]
    pub fn new(table: &'a mut KeyTable<T>, includes_plain: bool) -> Self {
        let first_half = if includes_plain { Half::Plain } else { Half::Timed };
        Self { table, first_half, picked: None, picked_half: Half::Plain }
    }

    /// The number of buckets in the larger of the halves that it shows.
    #[inline]
    pub fn buckets(&self) -> usize {
        self.table.raw(self.first_half).buckets().max(self.table.raw(Half::Timed).buckets())
    }

    /// Calls `picks` on each key in `buckets`, which must ascend. Those past the end of a half
    /// are ignored.
    #[inline(always)]
    pub fn show(
        &mut self,
        buckets: impl Iterator<Item = usize> + Clone,
        mut picks: impl FnMut(KeyRef<'_, T>) -> bool,
    ) {
        for half in iter::successors(Some(self.first_half), |half| half.next()) {
            let raw = self.table.raw(half);
            for bucket in buckets.clone().take_while(|&bucket| bucket < raw.buckets()) {
                for record in raw.chain(bucket) {
                    // SAFETY: the record is in that half. It stays there for as long as `self`
                    // has the table, since `self` changes nothing.
                    unsafe {
                        if picks(KeyRef::new(record, half)) {
                            (self.picked, self.picked_half) = (Some(record.detach()), half);
                        }
                    }
                }
            }
        }
    }

    /// The key that was picked last.
    #[inline]
    pub fn picked(&self) -> Option<KeyRef<'_, T>> {
        // SAFETY: the record is in that half, and the table has not changed since it was shown.
        self.picked.map(|record| unsafe { KeyRef::new(record, self.picked_half) })
    }

    /// Forgets that key, unless `keep` accepts it.
    #[inline]
    pub fn keep_if(&mut self, keep: impl FnOnce(KeyRef<'_, T>) -> bool) {
        if !self.picked().is_some_and(keep) {
            self.picked = None;
        }
    }

    /// That key, to change or remove.
    #[inline]
    pub fn into_picked(self) -> Option<KeyMut<'a, T>> {
        // SAFETY: as in `picked`.
        self.picked.map(|record| unsafe { KeyMut::new(record, self.picked_half, self.table) })
    }
}
