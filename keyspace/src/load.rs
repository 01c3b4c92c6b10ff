//! Loading from an RDB file.

use core::cell::RefCell;

use redlet_pool::Half;

use crate::eviction::Spared;
use crate::expiry::shift;
use crate::rdb::{self, Access, ErrorKind, FileReader, Record, Source, SourceError};
use crate::tables::Table;
use crate::{Keyspace, Object, Profile, Value, least_size};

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
    /// one saved with [`SaveOptions::file_time`](crate::SaveOptions::file_time), give that time plus however long ago it was.
    pub const fn file_time(self, millis: u64) -> Self {
        Self { file_time: Some(millis), ..self }
    }
}

impl<P: Profile> Keyspace<P> {
    /// A new keyspace with the settings and the time of this one, and the keys of an RDB file.
    ///
    /// Give it an array as a slice, `&flash[..]`. Bytes after the end of the file are ignored,
    /// unless it is the preamble of an append-only file: then they are an error.
    ///
    /// Keys that have expired are left out, as are other databases and functions.
    ///
    /// A value may take more when it is loaded than when it was saved. So any file that a keyspace
    /// with this budget could have saved is loaded whole, even if the new keyspace then stands over
    /// its budget until the next write. If the file is larger than that, or if the allocator refuses,
    /// keys are evicted as the policy allows.
    ///
    /// # Errors
    ///
    /// The file is damaged, does not fit, or has a key of a type that Redlet does not store.
    pub fn load(&self, source: impl Source) -> Result<Self, rdb::Error> {
        self.load_with(source, LoadOptions::new())
    }

    /// As [`load`](Self::load), with options for the database and the clock.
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
    /// `on_skip` is shown each record that is in another database or that Redlet does not store.
    /// It stops the load by returning an error.
    pub fn load_skipping(
        &self,
        mut source: impl Source,
        options: LoadOptions,
        mut on_skip: impl FnMut(&Record<'_>) -> Result<(), rdb::Error>,
    ) -> Result<Self, rdb::Error> {
        // The keyspace is built inside the result, so that the stack holds only one copy of it.
        let mut result = Ok(self.with_same_settings());
        if let Ok(keys) = &mut result {
            let loader = &Loader::new(keys, self.heap_bytes());
            let source = &mut Evicting { source: &mut source, loader };
            match read_file(source, &options, &mut on_skip) {
                Ok(()) => keys.budget = self.budget,
                Err(error) => result = Err(error),
            }
        }
        result
    }
}

#[inline(never)]
fn read_file<P: Profile>(
    source: &mut Evicting<'_, '_, P>,
    options: &LoadOptions,
    on_skip: &mut dyn FnMut(&Record<'_>) -> Result<(), rdb::Error>,
) -> Result<(), rdb::Error> {
    // The reader and this loop take turns with the loader, so neither finds it borrowed.
    let loader = source.loader;
    let loader = || loader.try_borrow_mut().map_err(|_| ErrorKind::Source);
    let (now, allowance) = loader().map(|loader| (loader.keys.time(), loader.allowance))?;
    let (mut file, file_time) =
        (open(source, options.max_len.or(allowance)), options.file_time.unwrap_or(now));
    while let Some(record) = file.next_record()? {
        if record.database() != options.database || record.unsupported().is_some() {
            on_skip(&record)?;
        } else if record.deadline().is_none_or(|deadline| file_time <= deadline) {
            let (key, deadline, access) = (record.key(), record.deadline(), record.access());
            let deadline = deadline.map(|deadline| shift(deadline, file_time, now));
            let may_be_packed = record.may_be_packed();
            if let Some(object) = record.load_as()? {
                loader()?.restore(key, (object, may_be_packed), deadline, access)?;
            }
        }
    }
    Ok(())
}

/// A source that evicts from the keyspace being loaded when the reader runs out of memory.
struct Evicting<'a, 'k, P: Profile> {
    source: &'a mut dyn Source,
    loader: &'a RefCell<Loader<'k, P>>,
}

impl<P: Profile> Source for Evicting<'_, '_, P> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, SourceError> {
        self.source.read(buffer)
    }

    fn remaining(&self) -> Option<u64> {
        self.source.remaining()
    }

    fn free_memory(&mut self) -> bool {
        self.source.free_memory()
            || self.loader.try_borrow_mut().is_ok_and(|mut loader| loader.keys.evict(None))
    }
}

/// A keyspace that is being loaded.
struct Loader<'k, P: Profile> {
    /// It has no budget for as long as `allowance` lasts.
    keys: &'k mut Keyspace<P>,
    budget: Option<usize>,
    /// What is left of the budget, if each key is charged the least that it could have taken.
    allowance: Option<usize>,
}

impl<'k, P: Profile> Loader<'k, P> {
    /// Loads into `keys`, for a keyspace that holds `heap_bytes` now.
    fn new(keys: &'k mut Keyspace<P>, heap_bytes: usize) -> RefCell<Self> {
        let budget = keys.budget.take();
        // A keyspace that stands over its budget must be able to load its own snapshot too.
        let allowance = budget.map(|budget| budget.max(heap_bytes));
        RefCell::new(Self { keys, budget, allowance })
    }

    #[inline(never)]
    fn restore(
        &mut self,
        key: Value<'_>,
        (mut object, may_be_packed): (Object<P>, bool),
        deadline: Option<u64>,
        access: Option<Access>,
    ) -> Result<(), ErrorKind> {
        let (keys, text) = (&mut *self.keys, key.text());
        if keys.contains_key(key) {
            return Err(ErrorKind::Duplicate);
        }
        if self.budget.is_some() {
            object.shrink_to_fit();
            let record_bytes = Table::<P>::record_bytes(Half::of(deadline), text.len());
            let least = record_bytes.saturating_add(least_size::of_loaded(&object, may_be_packed));
            self.allowance = self.allowance.and_then(|allowance| allowance.checked_sub(least));
            keys.budget = self.budget.filter(|_| self.allowance.is_none());
        }
        let spared = Spared::only(keys.tables.key_to_write(&text));
        keys.store(&spared, &mut Some(object), deadline)?;
        match access {
            Some(Access::Idle(seconds)) => keys.set_idle_seconds(key, seconds),
            Some(Access::Frequency(frequency)) => keys.set_frequency(key, frequency),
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
