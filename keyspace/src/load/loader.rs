use core::fmt;

use super::LoadOptions;
use super::intake::{Filling, Intake};
use crate::kinds::{All, Kinds};
use crate::rdb::{self, FileLoader, Record};
use crate::{Embedded, Keyspace, Profile};

impl<P: Profile> Keyspace<P> {
    /// Starts a load from pieces of a file, into a new keyspace with the settings and the time that
    /// this one has now. It does not borrow this one, and allocates nothing yet.
    ///
    /// It links the code for these [`kinds`](crate::kinds) alone, and any other type is unsupported.
    pub fn loader<K: Kinds>(&self, kinds: K, options: LoadOptions) -> Loader<P, K> {
        let intake = Intake::new(self, &options, kinds);
        Loader {
            keys: self.with_same_settings(),
            file: intake.file_loader(),
            intake,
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
    intake: Intake<K>,
    file: FileLoader<P, K>,
    on_skip: Option<F>,
}

impl<P: Profile, K: Kinds, F: FnMut(&Record<'_>) -> Result<(), rdb::Error>> Loader<P, K, F> {
    /// Shows `on_skip` each record that is in another database or is unsupported, as
    /// [`Keyspace::load_skipping`] does. It stops the load by returning an error.
    pub fn skipping<G>(self, on_skip: G) -> Loader<P, K, G>
    where
        G: FnMut(&Record<'_>) -> Result<(), rdb::Error>,
    {
        Loader { keys: self.keys, intake: self.intake, file: self.file, on_skip: Some(on_skip) }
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
        self.intake.finish(&mut self.keys);
        Ok(self.keys)
    }

    fn parts(&mut self) -> (&mut FileLoader<P, K>, Filling<'_, '_, P, K>) {
        let Self { keys, intake, file, on_skip } = self;
        (file, Filling { keys, intake, on_skip: on_skip.as_mut().map(|on_skip| on_skip as _) })
    }
}

impl<P: Profile, K, F> fmt::Debug for Loader<P, K, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Loader").finish_non_exhaustive()
    }
}
