//! The journal's controls, and access to keys as they are stored.
//!
//! A copy must hold expired keys too, since a clock that steps back brings them to life. And
//! rebuilding from it must not expire or evict a key that a later change applies to.

use redlet_base::Quota;
use redlet_object::budget::Headroom;

use super::{Entries, Journal, Recorder};
use crate::totals::is_empty_collection;
use crate::{Error, Keyspace, Object, Profile};

impl<P: Profile> Keyspace<P> {
    /// Starts an empty [`Journal`] with a buffer of `bytes`, in place of any other.
    ///
    /// The buffer is outside the budget. A keyspace made by `load` or `try_clone` has no journal.
    pub fn start_journal(&mut self, bytes: usize) -> Result<(), Error> {
        self.tables.totals.recorder = Recorder::On(Journal::new(Entries::with_capacity(bytes)?));
        Ok(())
    }

    /// Drops the journal, if there is one.
    pub fn stop_journal(&mut self) {
        self.tables.totals.recorder = Recorder::Off;
    }

    /// The journal, if one has been started.
    pub const fn journal(&self) -> Option<&Journal> {
        match &self.tables.totals.recorder {
            Recorder::Off => None,
            Recorder::On(journal) => Some(journal),
        }
    }

    /// Empties the journal, if there is one, and gives it this [`tag`](Journal::tag).
    pub fn clear_journal(&mut self, tag: u64) {
        if let Some(journal) = self.tables.totals.recorder.journal() {
            journal.clear(tag);
        }
    }

    /// As [`peek`](Self::peek), with the key's deadline, and even if that has passed.
    pub fn peek_stored(&self, key: &[u8]) -> Option<(&Object<P>, Option<u64>)> {
        self.tables.get(self.tables.key(key)).map(|stored| (stored.item(), stored.deadline()))
    }

    /// As [`scan`](Self::scan), for the names alone, and with those of expired keys.
    pub fn scan_stored<'a>(&'a self, cursor: u64, mut visit: impl FnMut(&'a [u8])) -> u64 {
        self.tables.keys.scan(cursor, |key| self.tables.key(key).hash, |stored| visit(stored.key()))
    }

    /// Removes `key`, and returns its object and its deadline, even if that has passed.
    pub fn take_stored(&mut self, key: &[u8]) -> Option<(Object<P>, Option<u64>)> {
        let deadline = self.peek_stored(key)?.1;
        Some((self.tables.remove(self.tables.key(key))?, deadline))
    }

    /// Puts `object` at `key` with this deadline, even if that has passed. It evicts nothing, and
    /// passes the budget if it must. An empty collection removes the key.
    ///
    /// # Errors
    ///
    /// The allocator refused. The key is as it was, and `object` is dropped.
    pub fn put_stored(
        &mut self,
        key: &[u8],
        mut object: Object<P>,
        deadline: Option<u64>,
    ) -> Result<(), Error> {
        let key = self.tables.key_to_write(key);
        if is_empty_collection(&object) {
            self.tables.remove(key);
            return Ok(());
        }
        object.set_access_state(self.clock.fresh(self.policy));
        let (mut slot, mark, mut result) = (Some(object), self.recency.mark(), Ok(()));
        // Within the budget, the table takes less spare capacity.
        for free in [self.free_bytes(), usize::MAX] {
            let headroom = Headroom::new(free);
            result = self.tables.put(key, &mut slot, (deadline, mark), Quota::of(&headroom));
            if result.is_ok() {
                break;
            }
        }
        result
    }

    /// Takes every deadline to be on another clock, which reads `millis` now, and moves it to the
    /// keyspace's own. Keys that had expired by then are removed. O(n).
    pub fn rebase_deadlines(&mut self, millis: u64) {
        let now = self.time();
        self.clock.rebase(millis);
        self.rebase_time(now);
    }
}
