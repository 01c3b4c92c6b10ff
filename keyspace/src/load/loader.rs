use core::{fmt, mem};

use super::LoadOptions;
use super::intake::{Filling, Intake};
use crate::kinds::{All, Kinds};
use crate::rdb::{self, FileLoader, Record};
use crate::tables::Tables;
use crate::{Embedded, Keyspace, Profile, least_size};

/// Redis's own limit on a string.
const DEFAULT_MAX_LEN: usize = 512 << 20;

impl<P: Profile> Keyspace<P> {
    /// Starts a load from pieces of a file, into a new keyspace with the settings and the time that
    /// this one has now. It does not borrow this one, and allocates nothing yet.
    ///
    /// It links the code for these [`kinds`](crate::kinds) alone, and any other type is unsupported.
    #[inline]
    pub fn loader<K: Kinds>(&self, kinds: K, options: LoadOptions) -> Loader<P, K> {
        let intake = Intake::new(self, &options);
        let most_bytes = intake.allowance.map_or(usize::MAX, least_size::most_while_loading::<P>);
        let file = FileLoader::new(kinds)
            .max_len(options.max_len.or(intake.allowance).unwrap_or(DEFAULT_MAX_LEN))
            .max_collection_bytes(most_bytes);
        Loader {
            keys: self.with_same_settings(const { Tables::new() }),
            intake,
            file,
            kinds,
            on_skip: None,
        }
    }
}

/// A load that is given its file in pieces of any size, as they arrive. It keeps no copy of them.
///
/// It gives the same keyspace as [`Keyspace::load_with`] would. After an error, each call fails with
/// the same kind of error.
///
/// ```
/// use redlet_keyspace::kinds::All;
/// use redlet_keyspace::{Keyspace, LoadOptions};
///
/// # let packets = b"REDIS0003\xfe\x00\x00\x04mode\x04auto\xff".chunks(5);
/// let mut keys = Keyspace::new().with_budget(4096);
/// let mut loader = keys.loader(All, LoadOptions::new());
/// for packet in packets {
///     loader.push(packet)?;
///     // `keys` is free to use here.
/// }
/// keys = loader.finish()?;
/// assert!(keys.contains_key("mode"));
/// # Ok::<(), redlet_keyspace::rdb::Error>(())
/// ```
#[must_use = "nothing is loaded until bytes are pushed"]
pub struct Loader<P: Profile = Embedded, K = All, F = fn(&Record<'_>) -> Result<(), rdb::Error>> {
    keys: Keyspace<P>,
    intake: Intake,
    file: FileLoader<P, K>,
    kinds: K,
    on_skip: Option<F>,
}

impl<P: Profile, K: Kinds, F: FnMut(&Record<'_>) -> Result<(), rdb::Error>> Loader<P, K, F> {
    /// Shows `on_skip` each record that is in another database or is unsupported, as
    /// [`Keyspace::load_skipping`] does. It stops the load by returning an error.
    pub fn skipping<G>(self, on_skip: G) -> Loader<P, K, G>
    where
        G: FnMut(&Record<'_>) -> Result<(), rdb::Error>,
    {
        let Self { keys, intake, file, kinds, .. } = self;
        Loader { keys, intake, file, kinds, on_skip: Some(on_skip) }
    }

    /// Loads the next piece of the file. The time that it takes grows with the length of the piece.
    ///
    /// It returns how many of the bytes it used, which is all of them unless the file ends first.
    pub fn push(&mut self, bytes: &[u8]) -> Result<usize, rdb::Error> {
        let (file, mut sink) = self.parts();
        file.push(bytes, &mut sink)
    }

    /// Whether the file has ended, and its checksum is right. See [`FileLoader::is_done`].
    pub const fn is_done(&self) -> bool {
        self.file.is_done()
    }

    /// How many bytes the next piece can have without passing the end of the file. It is 0 only
    /// when the load is done or has failed.
    pub const fn wanted(&self) -> usize {
        self.file.wanted()
    }

    /// The new keyspace. It fails with [`Truncated`](rdb::ErrorKind::Truncated) if the file is not
    /// complete.
    pub fn finish(mut self) -> Result<Keyspace<P>, rdb::Error> {
        let (file, mut sink) = self.parts();
        file.finish(&mut sink)?;
        self.take_loaded().map(|loaded| loaded.into_keyspace(&self.keys))
    }

    /// Moves the new keys straight into a result, once the file has been loaded.
    #[inline(never)]
    pub(super) fn take_loaded(&mut self) -> Result<Loaded<P>, rdb::Error> {
        self.keys.budget = self.intake.budget;
        // A full keyspace takes single blocks where a load takes pages.
        if self.keys.check_size(self.keys.heap_bytes()).is_err() {
            self.keys.tables.keys.trim_pages();
        }
        let tables = mem::replace(&mut self.keys.tables, const { Tables::new() });
        Ok(Loaded { tables, evicted: self.keys.stats.evicted })
    }

    pub(super) fn parts(&mut self) -> (&mut FileLoader<P, K>, Filling<'_, '_, P, K>) {
        let Self { keys, intake, file, kinds, on_skip } = self;
        let on_skip = on_skip.as_mut().map(|on_skip| on_skip as _);
        (file, Filling { keys, intake, on_skip, kinds: *kinds })
    }
}

impl<P: Profile, K, F> fmt::Debug for Loader<P, K, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Loader").finish_non_exhaustive()
    }
}

/// What a load adds to the settings that it started with.
pub(super) struct Loaded<P: Profile> {
    tables: Tables<P>,
    evicted: u64,
}

impl<P: Profile> Loaded<P> {
    /// It is inlined so that the caller of a load holds only one whole keyspace on its stack.
    #[inline]
    pub(super) fn into_keyspace(self, model: &Keyspace<P>) -> Keyspace<P> {
        let mut keys = model.with_same_settings(self.tables);
        keys.stats.evicted = self.evicted;
        keys
    }
}
