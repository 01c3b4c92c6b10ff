use core::convert::Infallible;

use embedded_io::{ErrorType, Read};
use redlet_object::Profile;

use crate::{Entry, FileWriter, PayloadWriter, Source, SourceError};

/// Makes an [`embedded_io::Read`] a [`Source`].
///
/// ```
/// use redlet_rdb::{EmbeddedIo, FileReader};
///
/// # let uart = &b"REDIS0003\xff"[..];
/// let mut source = EmbeddedIo::new(uart);
/// assert!(FileReader::new(&mut source).next_record()?.is_none());
/// assert!(source.take_error().is_none());
/// # Ok::<(), redlet_rdb::Error>(())
/// ```
#[derive(Debug)]
pub struct EmbeddedIo<R: Read> {
    reader: R,
    error: Option<R::Error>,
}

impl<R: Read> EmbeddedIo<R> {
    /// Wraps `reader`. Pass `&mut reader` to keep it.
    pub const fn new(reader: R) -> Self {
        Self { reader, error: None }
    }

    /// The reader's own error, after an [`ErrorKind::Source`](crate::ErrorKind::Source).
    pub fn take_error(&mut self) -> Option<R::Error> {
        self.error.take()
    }
}

impl<R: Read> Source for EmbeddedIo<R> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, SourceError> {
        self.reader.read(buffer).map_err(|error| {
            self.error = Some(error);
            SourceError
        })
    }
}

impl<P: Profile> ErrorType for PayloadWriter<'_, P> {
    type Error = Infallible;
}

impl<P: Profile> Read for PayloadWriter<'_, P> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        Ok(Self::read(self, buffer))
    }
}

impl<I, P: Profile> ErrorType for FileWriter<'_, I, P> {
    type Error = Infallible;
}

impl<'a, I: Iterator<Item: Into<Entry<'a, P>>>, P: Profile> Read for FileWriter<'a, I, P> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        Ok(Self::read(self, buffer))
    }
}
