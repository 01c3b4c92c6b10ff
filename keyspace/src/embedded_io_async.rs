use embedded_io_async::Read;

use crate::kinds::Kinds;
use crate::rdb::{self, ReadError, Record};
use crate::{Loader, Profile, Snapshot};

impl<P: Profile, K: Kinds, F: FnMut(&Record<'_>) -> Result<(), rdb::Error>> Loader<P, K, F> {
    /// Pushes what `reader` gives, until it or the file ends. Call [`finish`](Self::finish) next.
    ///
    /// It reads nothing past the end of the file. It is as safe to cancel as the reader's `read`.
    ///
    /// ```
    /// use embedded_io_async::Read;
    /// use redlet_keyspace::rdb::ReadError;
    /// use redlet_keyspace::{Keyspace, Loader};
    ///
    /// async fn receive<R: Read>(mut loader: Loader, uart: &mut R) -> Result<Keyspace, ReadError<R::Error>> {
    ///     loader.push_from(uart).await?;
    ///     Ok(loader.finish()?)
    /// }
    /// ```
    pub async fn push_from<R: Read>(&mut self, mut reader: R) -> Result<(), ReadError<R::Error>> {
        let mut buffer = [0; 64];
        while let wanted @ 1.. = self.wanted().min(buffer.len()) {
            let len = reader.read(&mut buffer[..wanted]).await.map_err(ReadError::Reader)?;
            if self.push(buffer.get(..len).unwrap_or_default())? == 0 {
                break;
            }
        }
        Ok(())
    }
}

impl<P: Profile> Read for Snapshot<'_, P> {
    async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Self::Error> {
        Ok(Self::read(self, buffer))
    }
}
