//! Saving to an RDB file, and loading from one.

use core::fmt;

use crate::rdb::{self, Access, ErrorKind, FileReader, FileWriter, Record, Source};
use crate::{Embedded, Iter, Keyspace, Object, Policy, Profile, Value};

/// How [`Keyspace::save_with`] writes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[must_use]
pub struct SaveOptions {
    is_portable: bool,
    file_time: Option<u64>,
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

/// How [`Keyspace::load_with`] reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[must_use]
pub struct LoadOptions {
    database: u32,
    max_len: Option<usize>,
    file_time: Option<u64>,
}

impl LoadOptions {
    /// Database 0, with deadlines as they are.
    pub const fn new() -> Self {
        Self { database: 0, max_len: None, file_time: None }
    }

    /// Which of the file's databases to load.
    pub const fn database(self, database: u32) -> Self {
        Self { database, ..self }
    }

    /// Refuses a key, a string or an element of more than `bytes`, before reserving memory for it.
    /// The default is the budget, or else 512 MiB.
    pub const fn max_len(self, bytes: usize) -> Self {
        Self { max_len: Some(bytes), ..self }
    }

    /// Shifts deadlines from a clock that reads `millis` now: Unix time for a server's file. For
    /// one saved with [`SaveOptions::file_time`], give that time plus however long ago it was.
    pub const fn file_time(self, millis: u64) -> Self {
        Self { file_time: Some(millis), ..self }
    }
}

impl<P: Profile> Keyspace<P> {
    /// The keys, their deadlines and how they were used, as an RDB file to read piece by piece.
    ///
    /// It allocates nothing and cannot fail. Writes wait until it is dropped.
    #[doc(alias = "SAVE")]
    pub fn save(&self) -> Snapshot<'_, P> {
        self.save_with(SaveOptions::new())
    }

    /// As [`save`](Self::save), with a say in the form and the clock.
    #[inline(never)]
    pub fn save_with(&self, options: SaveOptions) -> Snapshot<'_, P> {
        let file_time = options.file_time.unwrap_or(self.time());
        let entries = Entries { keyspace: self, keys: self.iter(), file_time };
        if options.is_portable {
            Snapshot(FileWriter::portable(entries))
        } else {
            Snapshot(FileWriter::new(entries))
        }
    }

    /// A new keyspace with the settings and the time of this one, and the keys of an RDB file.
    ///
    /// Give it an array as a slice, `&flash[..]`. Bytes after the end of the file are ignored,
    /// unless it is the preamble of an append-only file: then they are an error.
    ///
    /// Keys that have expired are left out, as are other databases and functions. Keys that do not
    /// fit are evicted if the policy allows it.
    ///
    /// # Errors
    ///
    /// The file is damaged, does not fit, or has a key of a type that Redlet does not store.
    pub fn load(&self, source: impl Source) -> Result<Self, rdb::Error> {
        self.load_with(source, LoadOptions::new())
    }

    /// As [`load`](Self::load), with a say in the database and the clock.
    pub fn load_with(&self, source: impl Source, options: LoadOptions) -> Result<Self, rdb::Error> {
        self.load_skipping(source, options, |record| match record.unsupported() {
            Some(what) if what.has_key() && record.database() == options.database => {
                Err(ErrorKind::Unsupported(what).into())
            }
            _ => Ok(()),
        })
    }

    /// As [`load_with`](Self::load_with), but a key that Redlet does not store need not be an error.
    ///
    /// `pass_over` is shown each record that is in another database or that Redlet does not store.
    /// It stops the load by returning an error.
    pub fn load_skipping(
        &self,
        mut source: impl Source,
        options: LoadOptions,
        mut pass_over: impl FnMut(&Record<'_>) -> Result<(), rdb::Error>,
    ) -> Result<Self, rdb::Error> {
        let mut loaded = self.with_same_settings();
        loaded.read_file(&mut source, &options, &mut pass_over)?;
        Ok(loaded)
    }

    #[inline(never)]
    fn read_file(
        &mut self,
        source: &mut dyn Source,
        options: &LoadOptions,
        pass_over: &mut dyn FnMut(&Record<'_>) -> Result<(), rdb::Error>,
    ) -> Result<(), rdb::Error> {
        let mut file = open(source, options.max_len.or(self.budget));
        let file_time = options.file_time.unwrap_or(self.time());
        while let Some(record) = file.next_record()? {
            if record.database() != options.database || record.unsupported().is_some() {
                pass_over(&record)?;
            } else if record.deadline().is_none_or(|deadline| file_time <= deadline) {
                let (key, deadline, access) = (record.key(), record.deadline(), record.access());
                let deadline = deadline.map(|deadline| shift(deadline, file_time, self.time()));
                if let Some(object) = record.load_as()? {
                    self.restore(key, object, deadline, access)?;
                }
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn restore(
        &mut self,
        key: Value<'_>,
        object: Object<P>,
        deadline: Option<u64>,
        access: Option<Access>,
    ) -> Result<(), ErrorKind> {
        if self.contains_key(key) {
            return Err(ErrorKind::Duplicate);
        }
        self.store_alone(&key.text(), object, deadline)?;
        match access {
            Some(Access::Idle(seconds)) => self.set_idle_seconds(key, seconds),
            Some(Access::Frequency(frequency)) => self.set_frequency(key, frequency),
            _ => {}
        }
        Ok(())
    }
}

#[inline(never)]
fn open(source: &mut dyn Source, max_len: Option<usize>) -> FileReader<&mut dyn Source> {
    let file = FileReader::new(source);
    if let Some(bytes) = max_len { file.max_len(bytes) } else { file }
}

/// A `deadline` that is not past on a clock that reads `from`, on one that reads `to`.
fn shift(deadline: u64, from: u64, to: u64) -> u64 {
    deadline.saturating_sub(from).saturating_add(to)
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

    fn next(&mut self) -> Option<Self::Item> {
        let (key, object) = self.keys.next()?;
        let Keyspace { tables, clock, policy, .. } = self.keyspace;
        let deadline = tables.deadline(key).map(|at| shift(at, clock.millis, self.file_time));
        let access = match policy {
            Policy::AllKeysLru | Policy::VolatileLru => {
                Some(Access::Idle(clock.idle(object.access_state())))
            }
            _ => policy.is_lfu().then(|| Access::Frequency(clock.count(object.access_state()))),
        };
        Some(rdb::Entry::new(key, object).with_deadline(deadline).with_access(access))
    }
}

impl<P: Profile> Clone for Entries<'_, P> {
    fn clone(&self) -> Self {
        Self { keys: self.keys.clone(), ..*self }
    }
}
