use core::fmt;

use redlet_object::kinds::All;

use super::decoder::Decoder;
use super::string::Slot;
use super::{Fault, Record, Source};
use crate::Error;

/// Reads an RDB file, a key at a time.
///
/// The checksum is at the end, so do not trust what was loaded until
/// [`next_record`](Self::next_record) has returned `None`.
///
/// ```
/// use redlet_rdb::FileReader;
///
/// # let bytes = &b"REDIS0003\xfe\x00\x00\x04mode\x04auto\xff"[..];
/// let mut file = FileReader::new(bytes).max_len(1024);
/// while let Some(record) = file.next_record()? {
///     let key = record.key();
///     if let Some(what) = record.unsupported() {
///         println!("skipping {key}, which is {what}");
///     } else if let Some(object) = record.load()? {
///         println!("{key} = {object:?}");
///     }
/// }
/// # Ok::<(), redlet_rdb::Error>(())
/// ```
#[must_use = "nothing is read until `next_record`"]
pub struct FileReader<S> {
    source: S,
    decoder: Decoder,
    key: Slot,
}

impl<S: Source> FileReader<S> {
    /// A reader of the file that `source` holds.
    pub fn new(source: S) -> Self {
        Self { source, decoder: Decoder::new(), key: Slot::new() }
    }

    /// Refuses a key, a string or an element of more than `bytes` with [`TooLarge`], before
    /// reserving memory for it. The default is 512 MiB, as in Redis.
    ///
    /// It also bounds the file's hash templates, which together may take this much, or 4 KiB if
    /// that is more.
    ///
    /// [`TooLarge`]: crate::ErrorKind::TooLarge
    pub fn max_len(mut self, bytes: usize) -> Self {
        self.decoder.progress.max_len = bytes;
        self
    }

    /// The next record, or `None` once the file has ended and its checksum is right.
    ///
    /// It first skips the previous record's value, if that was not loaded. After an error, it
    /// returns that error again.
    pub fn next_record(&mut self) -> Result<Option<Record<'_>>, Error> {
        let Self { source, decoder, key } = self;
        let has_record = loop {
            match decoder.advance(source, key) {
                Ok(has_record) => break has_record,
                Err(Fault::OUT_OF_MEMORY) if source.free_memory() => {}
                Err(fault) => return Err(decoder.fail(fault)),
            }
        };
        Ok(has_record.then(|| Record::new::<All>(source, decoder, key)))
    }
}

impl<S> fmt::Debug for FileReader<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FileReader").finish_non_exhaustive()
    }
}
