//! A walk over a [`Table`] that removes some of the entries that it visits.

use core::ops::Range;

use crate::record::Record;
use crate::table::Table;

/// Visits each entry of some buckets once, and removes those that the caller selects.
///
/// Buckets are merged only when it is dropped, since a merge could show an entry twice. The table
/// is valid after every step, so forgetting a sweep only leaves spare buckets.
///
/// It hands out items, so it can be sent to another thread only if `T` is `Send`:
///
/// ```compile_fail,E0277
/// type Guard = std::sync::MutexGuard<'static, u8>;
/// fn send(sweep: redlet_pool::Sweep<'_, Guard>) -> impl Send { sweep }
/// ```
#[derive(Debug)]
pub struct Sweep<'a, T> {
    table: &'a mut Table<T>,
    /// The buckets that have not been started.
    buckets: Range<usize>,
    /// The next record of the current bucket.
    next: Option<Record<'a>>,
    removed: usize,
}

// SAFETY: the record belongs to the table, so a sweep gives the same access as `&mut Table<T>`.
unsafe impl<T: Send> Send for Sweep<'_, T> {}
// SAFETY: as above.
unsafe impl<T: Sync> Sync for Sweep<'_, T> {}

impl<'a, T> Sweep<'a, T> {
    /// A sweep over all of `table`.
    pub fn new(table: &'a mut Table<T>) -> Self {
        Self::over(0..table.raw.buckets(), table)
    }

    pub(crate) fn over(buckets: Range<usize>, table: &'a mut Table<T>) -> Self {
        Self { table, buckets, next: None, removed: 0 }
    }

    /// An upper bound on the entries that are still to be visited.
    pub fn max_len(&self) -> usize {
        self.table.len()
    }

    /// Removes the next entry for whose item, key and value `select` returns `Some`. Returns that
    /// result and the item.
    pub fn remove_next<R>(
        &mut self,
        mut select: impl FnMut(&mut T, &[u8], &[u8]) -> Option<R>,
    ) -> Option<(R, T)> {
        // SAFETY: `next` is always in the table, because it is updated when its record moves. An
        // item is read once, just before its record is removed.
        unsafe {
            loop {
                let Some(record) = self.next else {
                    let first = self.table.raw.chain(self.buckets.next()?).next();
                    self.next = first.map(|record| record.detach());
                    continue;
                };
                self.next = record.link().read().follow().ok();
                let value = record.value().as_ref();
                if let Some(result) = select(record.item().as_mut(), record.key(), value) {
                    let item = record.item().read();
                    let moved = self.table.raw.remove(Table::<T>::SHAPE, record);
                    if moved.is_some() && moved == self.next {
                        self.next = Some(record);
                    }
                    self.removed += 1;
                    return Some((result, item));
                }
            }
        }
    }

    /// Removes each remaining entry for which `keep` returns false.
    pub(crate) fn retain(mut self, mut keep: impl FnMut(&mut T, &[u8], &[u8]) -> bool) {
        let mut select =
            |item: &mut T, key: &[u8], value: &[u8]| (!keep(item, key, value)).then_some(());
        while self.remove_next(&mut select).is_some() {}
    }
}

impl<T> Drop for Sweep<'_, T> {
    fn drop(&mut self) {
        for _ in 0..self.removed {
            self.table.raw.shrink();
        }
    }
}
