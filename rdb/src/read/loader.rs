use core::fmt;
use core::marker::PhantomData;

use redlet_object::kinds::{All, Kinds};
use redlet_object::rdb_support::Builder;
use redlet_object::{Embedded, Object, Profile};

use super::decoder::Decoder;
use super::string::Slot;
use super::{Fault, Record, Source, SourceError};
use crate::Error;

/// Where a [`FileLoader`] puts the keys of a file. An error from it ends the load.
pub trait Sink<P: Profile = Embedded> {
    /// Takes the value of a key. Empty collections are left out.
    fn store(&mut self, record: &Record<'_>, object: Object<P>) -> Result<(), Error>;

    /// Whether to load the value of `record`, or to skip it.
    ///
    /// Wanting one that is [unsupported](Record::unsupported) is an error. By default, every record
    /// that has a key is wanted.
    fn wants(&mut self, record: &Record<'_>) -> Result<bool, Error> {
        Ok(record.unsupported().is_none_or(|what| what.has_key()))
    }

    /// Called when the allocator refuses the loader, as [`Source::free_memory`] is.
    fn free_memory(&mut self) -> bool {
        false
    }
}

/// Loads an RDB file from pieces of any size, as they arrive. It keeps no copy of them.
///
/// The checksum is at the end, so do not trust what was loaded until [`finish`](Self::finish) has
/// succeeded. After an error, each call fails with the same kind of error.
///
/// ```
/// use redlet_rdb::object::kinds::Strings;
/// use redlet_rdb::{Error, FileLoader, Object, Record, Sink};
///
/// struct Mode(Option<Object>);
///
/// impl Sink for Mode {
///     fn wants(&mut self, record: &Record<'_>) -> Result<bool, Error> {
///         Ok(record.key() == "mode")
///     }
///
///     fn store(&mut self, _: &Record<'_>, object: Object) -> Result<(), Error> {
///         self.0 = Some(object);
///         Ok(())
///     }
/// }
///
/// # let packets = b"REDIS0003\xfe\x00\x00\x04mode\x04auto\xff".chunks(5);
/// let (mut loader, mut mode) = (FileLoader::new(Strings).max_len(1024), Mode(None));
/// for packet in packets {
///     loader.push(packet, &mut mode)?;
/// }
/// loader.finish(&mut mode)?;
/// assert_eq!(mode.0.unwrap().as_string()?.get(), "auto");
/// # Ok::<(), Error>(())
/// ```
#[must_use = "nothing is loaded until bytes are pushed"]
pub struct FileLoader<P: Profile = Embedded, K = All> {
    decoder: Decoder,
    key: Slot,
    /// Whether the decoder is in a value that the sink wants.
    is_loading: bool,
    builder: Option<Builder<P>>,
    kinds: PhantomData<K>,
}

impl<P: Profile, K: Kinds> FileLoader<P, K> {
    /// A loader that links the code for these [`kinds`](crate::object::kinds) alone, and reports any
    /// other type as [unsupported](Record::unsupported). It allocates nothing.
    pub const fn new(_kinds: K) -> Self {
        Self {
            decoder: Decoder::new(),
            key: Slot::new(),
            is_loading: false,
            builder: None,
            kinds: PhantomData,
        }
    }

    /// Refuses a key, a string or an element of more than `bytes`, as [`FileReader::max_len`] does.
    /// Nothing else bounds a declared length, since the size of the file is not known.
    ///
    /// [`FileReader::max_len`]: crate::FileReader::max_len
    pub const fn max_len(mut self, bytes: usize) -> Self {
        self.decoder.progress.max_len = bytes;
        self
    }

    /// Refuses a collection with [`TooLarge`](crate::ErrorKind::TooLarge) as soon as it takes more than `bytes` of
    /// heap. By default only the allocator bounds one.
    pub const fn max_collection_bytes(mut self, bytes: usize) -> Self {
        self.decoder.progress.max_collection_bytes = bytes;
        self
    }

    /// Decodes the next piece of the file, and gives `sink` each key that it completes.
    ///
    /// It returns how many of the bytes it used, which is all of them unless the file ends first.
    pub fn push(&mut self, bytes: &[u8], sink: &mut impl Sink<P>) -> Result<usize, Error> {
        let mut piece = Piece(bytes);
        self.decoder.progress.has_more_pieces = true;
        self.run(&mut piece, sink).map(|()| bytes.len() - piece.0.len())
    }

    /// Whether the file has ended, and its checksum is right.
    ///
    /// The preamble of an append-only file ends only with [`finish`](Self::finish), because
    /// commands after it would be an error.
    pub const fn is_done(&self) -> bool {
        self.decoder.is_done()
    }

    /// How many bytes the next piece can have without passing the end of the file. It is 0 only
    /// when the load is done or has failed.
    pub const fn wanted(&self) -> usize {
        self.decoder.lacking()
    }

    /// Says that there are no more pieces. It fails with [`Truncated`](crate::ErrorKind::Truncated) if the file is not
    /// complete.
    pub fn finish(&mut self, sink: &mut impl Sink<P>) -> Result<(), Error> {
        self.finish_from(&mut Piece(&[]), sink)
    }

    /// Reads the rest of the file from `source`, or all of it if nothing was pushed.
    pub fn finish_from(
        &mut self,
        source: &mut dyn Source,
        sink: &mut impl Sink<P>,
    ) -> Result<(), Error> {
        self.decoder.progress.has_more_pieces = false;
        self.run(source, sink)
    }

    /// Decodes up to the end of the file, or of a piece.
    fn run(&mut self, source: &mut dyn Source, sink: &mut dyn Sink<P>) -> Result<(), Error> {
        loop {
            let step = if self.is_loading {
                match &mut self.decoder.load::<P, K>(source, &mut self.builder) {
                    Ok(object) => self.deliver(object, source, sink),
                    Err(fault) => Err(*fault),
                }
            } else if self.is_done() {
                return Ok(());
            } else {
                self.offer_next(source, sink)
            };
            match step {
                Ok(()) => {}
                Err(Fault::Truncated) if self.decoder.progress.has_more_pieces => return Ok(()),
                Err(Fault::OUT_OF_MEMORY) if source.free_memory() || sink.free_memory() => {}
                Err(fault) => {
                    (self.is_loading, self.builder) = (false, None);
                    return Err(self.decoder.fail(fault));
                }
            }
        }
    }

    /// Reads up to the next value, if there is one, and asks `sink` whether it wants that.
    fn offer_next(&mut self, source: &mut dyn Source, sink: &mut dyn Sink<P>) -> Result<(), Fault> {
        if self.decoder.advance(source, &mut self.key)? {
            let answer = sink.wants(&Record::new::<K>(source, &mut self.decoder, &self.key));
            self.is_loading = answer.map_err(|error| self.decoder.progress.adopt(&error))?;
        }
        Ok(())
    }

    #[inline(never)]
    fn deliver(
        &mut self,
        object: &mut Option<Object<P>>,
        source: &mut dyn Source,
        sink: &mut dyn Sink<P>,
    ) -> Result<(), Fault> {
        self.is_loading = false;
        let Some(object) = object.take() else { return Ok(()) };
        let answer = sink.store(&Record::new::<K>(source, &mut self.decoder, &self.key), object);
        answer.map_err(|error| self.decoder.progress.adopt(&error))
    }
}

impl<P: Profile, K> fmt::Debug for FileLoader<P, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FileLoader").finish_non_exhaustive()
    }
}

/// A slice that, unlike a whole file, says nothing of how much is left.
struct Piece<'a>(&'a [u8]);

impl Source for Piece<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, SourceError> {
        self.0.read(buffer)
    }
}
