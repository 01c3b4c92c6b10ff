//! Loading from an RDB file.

mod intake;
mod loader;

pub use loader::Loader;

use redlet_base::TryBox;

use self::intake::{Filling, OnSkip};
use self::loader::Loaded;
use crate::kinds::{All, Kinds};
use crate::rdb::{self, ErrorKind, Record, Source};
use crate::{Keyspace, Profile};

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
    /// with these settings could have saved is loaded whole, even if the new keyspace then stands
    /// over its budget until the next write. A larger file, or a server's, is held to the budget.
    /// Keys are then evicted as the policy allows, as they are if the allocator refuses.
    ///
    /// # Errors
    ///
    /// The file is damaged, does not fit, or has a key of a type that Redlet does not store.
    pub fn load(&self, source: impl Source) -> Result<Self, rdb::Error> {
        self.load_with(source, LoadOptions::new())
    }

    /// As [`load`](Self::load), with options for the database and the clock.
    pub fn load_with(
        &self,
        mut source: impl Source,
        options: LoadOptions,
    ) -> Result<Self, rdb::Error> {
        self.pull(All, &mut source, &options, None).map(|loaded| loaded.into_keyspace(self))
    }

    /// As [`load_with`](Self::load_with), but a key that Redlet does not store need not be an error.
    ///
    /// `on_skip` is shown each record that is in another database or that Redlet does not store.
    /// It stops the load by returning an error.
    pub fn load_skipping(
        &self,
        source: impl Source,
        options: LoadOptions,
        on_skip: impl FnMut(&Record<'_>) -> Result<(), rdb::Error>,
    ) -> Result<Self, rdb::Error> {
        self.load_only(All, source, options, on_skip)
    }

    /// As [`load_skipping`](Self::load_skipping), but it links the code for these
    /// [`kinds`](crate::kinds) alone. `on_skip` is shown a key of any other type as
    /// [unsupported](Record::unsupported).
    ///
    /// ```
    /// use redlet_keyspace::kinds::Strings;
    /// use redlet_keyspace::{Keyspace, LoadOptions};
    ///
    /// // A string and a list.
    /// let file = &b"REDIS0003\x00\x04mode\x04auto\x01\x03log\x01\x04boot\xff"[..];
    /// let keys = Keyspace::new().load_only(Strings, file, LoadOptions::new(), |record| {
    ///     assert_eq!(record.key(), "log");
    ///     Ok(())
    /// })?;
    /// assert!(keys.len() == 1 && keys.contains_key("mode"));
    /// # Ok::<(), redlet_keyspace::rdb::Error>(())
    /// ```
    pub fn load_only<K: Kinds>(
        &self,
        kinds: K,
        mut source: impl Source,
        options: LoadOptions,
        mut on_skip: impl FnMut(&Record<'_>) -> Result<(), rdb::Error>,
    ) -> Result<Self, rdb::Error> {
        self.pull(kinds, &mut source, &options, Some(&mut on_skip))
            .map(|loaded| loaded.into_keyspace(self))
    }

    /// Runs a [`Loader`], which is on the heap to spare the stack.
    #[inline(never)]
    fn pull<K: Kinds>(
        &self,
        kinds: K,
        source: &mut dyn Source,
        options: &LoadOptions,
        on_skip: Option<OnSkip<'_>>,
    ) -> Result<Loaded<P>, rdb::Error> {
        let mut loader = loop {
            match self.boxed_loader(kinds, options) {
                Some(loader) => break loader,
                None if source.free_memory() => {}
                None => return Err(ErrorKind::OutOfMemory.into()),
            }
        };
        let (file, sink) = loader.parts();
        file.finish_from(source, &mut Filling { on_skip, ..sink })?;
        loader.take_loaded()
    }

    #[inline(never)]
    fn boxed_loader<K: Kinds>(
        &self,
        kinds: K,
        options: &LoadOptions,
    ) -> Option<TryBox<Loader<P, K>>> {
        TryBox::new_with(|| self.loader(kinds, *options)).ok()
    }
}
