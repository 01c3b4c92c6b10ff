//! Saving to an RDB file.

use core::fmt;

use crate::expiry::shift;
use crate::rdb::{self, Access, FileWriter};
use crate::tables::Stored;
use crate::{Embedded, Iter, Keyspace, Profile};

/// How [`Keyspace::save_with`] and [`Keyspace::saver_with`] write.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[must_use]
pub struct SaveOptions {
    pub(crate) is_portable: bool,
    pub(crate) file_time: Option<u64>,
}

impl SaveOptions {
    /// Packed values as they are, and deadlines as they are.
    pub const fn new() -> Self {
        Self { is_portable: false, file_time: None }
    }

    /// Whether to write version 9 with nothing packed, which Redis 6.2 and 7.0 need.
    pub const fn portable(self, is_portable: bool) -> Self {
        Self { is_portable, ..self }
    }

    /// Shifts deadlines to a clock that reads `millis` now: Unix time for a server, or 0 to store
    /// what is left of each.
    pub const fn file_time(self, millis: u64) -> Self {
        Self { file_time: Some(millis), ..self }
    }
}

impl<P: Profile> Keyspace<P> {
    /// The keys, their deadlines and how they were used, as an RDB file to read piece by piece.
    ///
    /// It allocates nothing and cannot fail. Writes wait until it is dropped, which they need not
    /// do for a [`saver`](Self::saver).
    #[doc(alias = "SAVE")]
    pub fn save(&self) -> Snapshot<'_, P> {
        self.save_with(SaveOptions::new())
    }

    /// As [`save`](Self::save), with options for the form and the clock.
    pub fn save_with(&self, options: SaveOptions) -> Snapshot<'_, P> {
        let file_time = options.file_time.unwrap_or(self.time());
        let entries = Entries { keyspace: self, keys: self.iter(), file_time };
        if options.is_portable {
            Snapshot(FileWriter::portable(entries))
        } else {
            Snapshot(FileWriter::new(entries))
        }
    }

    /// What a file says of how `stored` was used, which is what the policy goes by.
    pub(crate) fn access_of(&self, stored: Stored<'_, P>) -> Option<Access> {
        let state = stored.item().access_state();
        if self.policy.is_lru() {
            Some(Access::Idle(self.clock.idle(state)))
        } else {
            self.policy.is_lfu().then(|| Access::Frequency(self.clock.count(state)))
        }
    }
}

/// An RDB file of a [`Keyspace`], which it borrows.
#[must_use = "nothing is written until it is read"]
pub struct Snapshot<'a, P: Profile = Embedded>(FileWriter<'a, Entries<'a, P>, P>);

impl<P: Profile> Snapshot<'_, P> {
    /// Puts the next bytes in `buffer`, and says how many. That is fewer than fit only at the end.
    pub fn read(&mut self, buffer: &mut [u8]) -> usize {
        self.0.read(buffer)
    }

    /// How many bytes are still to be read. O(n).
    pub fn remaining(&self) -> usize {
        self.0.remaining()
    }
}

impl<P: Profile> fmt::Debug for Snapshot<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Snapshot").finish_non_exhaustive()
    }
}

#[cfg(feature = "embedded-io-07")]
impl<P: Profile> embedded_io::ErrorType for Snapshot<'_, P> {
    type Error = core::convert::Infallible;
}

#[cfg(feature = "embedded-io-07")]
impl<P: Profile> embedded_io::Read for Snapshot<'_, P> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Self::Error> {
        Ok(self.0.read(buffer))
    }
}

struct Entries<'a, P: Profile> {
    keyspace: &'a Keyspace<P>,
    keys: Iter<'a, P>,
    file_time: u64,
}

impl<'a, P: Profile> Iterator for Entries<'a, P> {
    type Item = rdb::Entry<'a, P>;

    #[inline(never)]
    fn next(&mut self) -> Option<Self::Item> {
        let stored = self.keys.next_stored()?;
        let now = self.keyspace.time();
        let deadline = stored.deadline().map(|at| shift(at, now, self.file_time));
        let entry = rdb::Entry::new(stored.key(), stored.item());
        Some(entry.with_deadline(deadline).with_access(self.keyspace.access_of(stored)))
    }
}

impl<P: Profile> Clone for Entries<'_, P> {
    fn clone(&self) -> Self {
        Self { keys: self.keys.clone(), ..*self }
    }
}
