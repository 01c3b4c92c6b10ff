use core::fmt;

use crate::format::copy;

/// Where a [`FileReader`](crate::FileReader) gets its bytes. A `&[u8]` is one.
///
/// The reader asks for each field as it needs it, often one byte, so buffer a source whose reads
/// are slow. It stops at the end of the RDB file, unless the file is marked as the preamble of an
/// append-only file. Then it asks for one more byte, and fails with
/// [`AppendOnly`](crate::ErrorKind::AppendOnly) if there is one.
///
/// ```
/// use redlet_rdb::{FileReader, Source, SourceError};
///
/// # fn spi_read(address: usize, buffer: &mut [u8]) -> Result<(), ()> {
/// #     Ok(buffer.copy_from_slice(&b"REDIS0003\xff"[address..][..buffer.len()]))
/// # }
/// struct Flash {
///     address: usize,
/// }
///
/// impl Source for Flash {
///     fn read(&mut self, buffer: &mut [u8]) -> Result<usize, SourceError> {
///         spi_read(self.address, buffer).map_err(|_| SourceError)?;
///         self.address += buffer.len();
///         Ok(buffer.len())
///     }
/// }
///
/// assert!(FileReader::new(Flash { address: 0 }).next_record()?.is_none());
/// # Ok::<(), redlet_rdb::Error>(())
/// ```
pub trait Source {
    /// Puts at least one byte at the start of `buffer` and returns how many, or returns 0 at the
    /// end. `buffer` is never empty.
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, SourceError>;

    /// An upper bound on the bytes left, if one is known. A longer declared length is then refused
    /// before any memory is reserved for it.
    fn remaining(&self) -> Option<u64> {
        None
    }

    /// Called when the allocator refuses the reader. Return `true` after freeing some memory, as a
    /// cache can, and the reader tries again.
    fn free_memory(&mut self) -> bool {
        false
    }
}

impl Source for &[u8] {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, SourceError> {
        let count = copy(self, buffer);
        *self = self.get(count..).unwrap_or_default();
        Ok(count)
    }

    fn remaining(&self) -> Option<u64> {
        Some(self.len() as u64)
    }
}

impl<S: Source + ?Sized> Source for &mut S {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, SourceError> {
        S::read(self, buffer)
    }

    fn remaining(&self) -> Option<u64> {
        S::remaining(self)
    }

    fn free_memory(&mut self) -> bool {
        S::free_memory(self)
    }
}

/// A [`Source`] failed. To learn why, have the source store its own error, and pass it to the
/// reader by `&mut`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct SourceError;

impl fmt::Display for SourceError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        crate::ErrorKind::Source.fmt(f)
    }
}

impl core::error::Error for SourceError {}
