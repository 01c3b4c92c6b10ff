//! Reads the primitive fields of the format: bytes, integers and lengths.

use redlet_base::Defect;

use super::{Result, Source};
use crate::format::{Digest, prefix};
use crate::{Error, ErrorKind};

/// Redis's own limit on a string.
const DEFAULT_MAX_LEN: usize = 512 << 20;

/// The reader's position and checksum.
pub(super) struct Progress {
    offset: u64,
    /// Where the last field started.
    field: u64,
    /// The checksum so far, unless it was checked beforehand.
    pub(super) digest: Option<Digest>,
    pub(super) max_len: usize,
}

impl Progress {
    pub(super) const fn new(digest: Option<Digest>) -> Self {
        Self { offset: 0, field: 0, digest, max_len: DEFAULT_MAX_LEN }
    }

    pub(super) fn locate(&self, kind: ErrorKind) -> Error {
        Error::at(kind, self.field)
    }
}

/// Bytes that can be read in order: the input, or one string of it.
pub(super) trait Fields {
    /// Fills all of `buffer`.
    fn fill(&mut self, buffer: &mut [u8]) -> Result<()>;

    fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        self.fill(&mut bytes).map(|()| bytes)
    }

    fn byte(&mut self) -> Result<u8> {
        self.array().map(|[byte]| byte)
    }

    /// A signed little-endian integer of 1 to 8 bytes.
    fn integer(&mut self, width: usize) -> Result<i64> {
        debug_assert!(matches!(width, 1..=8), "no integer has {width} bytes");
        let (mut bytes, unused) = ([0; 8], 8usize.saturating_sub(width));
        self.fill(bytes.get_mut(unused..).unwrap_or_default())?;
        Ok(i64::from_le_bytes(bytes).wrapping_shr(8 * unused as u32))
    }

    fn skip(&mut self, mut count: u64) -> Result<()> {
        let mut buffer = [0; 32];
        while count > 0 {
            let step = count.min(buffer.len() as u64);
            self.fill(buffer.get_mut(..step as usize).unwrap_or_default())?;
            count -= step;
        }
        Ok(())
    }
}

/// A source behind `dyn`, so that the decoder is linked once for all types of source.
pub(super) struct Input<'a> {
    pub(super) source: &'a mut dyn Source,
    pub(super) progress: &'a mut Progress,
}

impl Input<'_> {
    /// Calls `allocate` until it gets its memory, or the source can free no more.
    #[inline]
    pub(super) fn retry<T>(
        &mut self,
        mut allocate: impl FnMut() -> Result<T, redlet_base::Error>,
    ) -> Result<T> {
        loop {
            match allocate() {
                Err(redlet_base::Error::OutOfMemory) if self.source.free_memory() => {}
                result => return Ok(result?),
            }
        }
    }

    /// Reads until `buffer` is full or the source ends, and returns the number of bytes read.
    pub(super) fn fill_some(&mut self, buffer: &mut [u8]) -> Result<usize> {
        let (progress, mut filled) = (&mut *self.progress, 0);
        progress.field = progress.offset;
        while let Some(unfilled @ [_, ..]) = buffer.get_mut(filled..) {
            let count = self.source.read(unfilled).map_err(|_| ErrorKind::Source)?;
            let bytes = unfilled.get(..count).ok_or(ErrorKind::Source)?;
            if bytes.is_empty() {
                break;
            }
            if let Some(digest) = &mut progress.digest {
                digest.update(bytes);
            }
            filled += count;
        }
        progress.offset = progress.offset.wrapping_add(filled as u64);
        Ok(filled)
    }

    /// A length, or any other number that is written as one.
    pub(super) fn number(&mut self) -> Result<u64> {
        let first = self.byte()?;
        self.number_from(first)
    }

    pub(super) fn number_from(&mut self, first: u8) -> Result<u64> {
        Ok(match first {
            ..prefix::LENGTH_14 => first.into(),
            prefix::LENGTH_14..prefix::LENGTH_32 => {
                u16::from_be_bytes([first - prefix::LENGTH_14, self.byte()?]).into()
            }
            prefix::LENGTH_32 => u32::from_be_bytes(self.array()?).into(),
            prefix::LENGTH_64 => u64::from_be_bytes(self.array()?),
            _ => return Err(Defect::UnknownEncoding.into()),
        })
    }

    pub(super) fn skip_numbers(&mut self, count: u8) -> Result<()> {
        (0..count).try_for_each(|_| self.number().map(drop))
    }

    /// Reads the number of items that follow. Each takes at least a byte, which bounds the count.
    pub(super) fn count(&mut self) -> Result<u64> {
        let count = self.number()?;
        self.expect(count)
    }

    /// Returns `len`, or `Truncated` if the source is known to have fewer bytes left.
    pub(super) fn expect(&self, len: u64) -> Result<u64> {
        let is_truncated = self.source.remaining().is_some_and(|remaining| len > remaining);
        if is_truncated { Err(ErrorKind::Truncated) } else { Ok(len) }
    }
}

impl Fields for Input<'_> {
    #[inline(never)]
    fn fill(&mut self, buffer: &mut [u8]) -> Result<()> {
        if self.fill_some(buffer)? < buffer.len() { Err(ErrorKind::Truncated) } else { Ok(()) }
    }
}
