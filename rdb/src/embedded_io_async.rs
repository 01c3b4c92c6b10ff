use core::fmt;

use embedded_io_async::Read;
use redlet_object::Profile;
use redlet_object::kinds::Kinds;

use crate::{Entry, Error, FileLoader, FileWriter, PayloadWriter, Sink};

/// Why loading from an async reader failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum ReadError<E> {
    /// The reader failed. Nothing is lost, so the load can go on if the reader can.
    Reader(E),
    /// The file cannot be loaded.
    Load(Error),
}

impl<E> From<Error> for ReadError<E> {
    fn from(error: Error) -> Self {
        Self::Load(error)
    }
}

impl<E: fmt::Display> fmt::Display for ReadError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Reader(error) => write!(f, "the source could not be read: {error}"),
            Self::Load(error) => error.fmt(f),
        }
    }
}

impl<E: core::error::Error> core::error::Error for ReadError<E> {}

impl<P: Profile, K: Kinds> FileLoader<P, K> {
    /// Pushes what `reader` gives, until it or the file ends. Call [`finish`](Self::finish) next.
    ///
    /// It reads nothing past the end of the file. It is as safe to cancel as the reader's `read`.
    pub async fn push_from<R: Read>(
        &mut self,
        mut reader: R,
        sink: &mut impl Sink<P>,
    ) -> Result<(), ReadError<R::Error>> {
        let mut buffer = [0; 64];
        while let wanted @ 1.. = self.wanted().min(buffer.len()) {
            let len = reader.read(&mut buffer[..wanted]).await.map_err(ReadError::Reader)?;
            if self.push(buffer.get(..len).unwrap_or_default(), sink)? == 0 {
                break;
            }
        }
        Ok(())
    }
}

impl<P: Profile> Read for PayloadWriter<'_, P> {
    async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Self::Error> {
        Ok(Self::read(self, buffer))
    }
}

impl<'a, I: Iterator<Item: Into<Entry<'a, P>>>, P: Profile> Read for FileWriter<'a, I, P> {
    async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Self::Error> {
        Ok(Self::read(self, buffer))
    }
}
