//! The bytes of the input: counted, checksummed and, inside a compressed string, expanded.

use redlet_sds::Sds;

use super::lzf::{Lzf, WINDOW};
use super::{Fault, Result, Source};
use crate::checksum::Digest;
use crate::format::copy;
use crate::{Error, ErrorKind};

/// How far the source has been read.
pub(super) struct Position {
    offset: u64,
    /// Where the last field started.
    field: u64,
    digest: Digest,
    /// How many bytes the source was last asked for.
    asked: usize,
}

impl Position {
    /// Reads at least one byte into `buffer`, and returns how many.
    #[inline(never)]
    pub(super) fn read(&mut self, source: &mut dyn Source, buffer: &mut [u8]) -> Result<usize> {
        self.asked = buffer.len();
        let count = source.read(buffer).map_err(|_| Fault::Source)?;
        let bytes = buffer.get(..count).ok_or(Fault::Source)?;
        self.digest.update(bytes);
        self.offset = self.offset.wrapping_add(count as u64);
        if count > 0 { Ok(count) } else { Err(Fault::Truncated) }
    }

    pub(super) fn start_field(&mut self) {
        self.field = self.offset;
    }
}

pub(super) struct Stream {
    position: Position,
    /// How much of an interrupted [`fill`](Self::fill) is done.
    filled: usize,
    lzf: Option<Lzf>,
    /// The latest output of `lzf`. It is empty if the whole string goes into one buffer.
    window: Sds,
}

impl Stream {
    pub(super) const fn new() -> Self {
        let position = Position { offset: 0, field: 0, digest: Digest::EMPTY, asked: 0 };
        Self { position, filled: 0, lzf: None, window: Sds::new() }
    }

    pub(super) fn locate(&self, kind: ErrorKind) -> Error {
        Error::at(kind, self.position.field)
    }

    /// Has later errors reported at the offset of `error`.
    pub(super) fn relocate(&mut self, error: &Error) {
        self.position.field = error.raw_offset();
    }

    /// The checksum of all that has been read.
    pub(super) fn checksum(&self) -> u64 {
        self.position.digest.get()
    }

    /// After an interruption, how many bytes of the field have been read.
    pub(super) const fn filled(&self) -> usize {
        self.filled
    }

    /// After an interruption, how many more bytes the field has at the least.
    pub(super) const fn lacking(&self) -> usize {
        if self.position.asked == 0 { 1 } else { self.position.asked }
    }

    /// Expands the next `compressed` bytes to `len`. One [`fill`](Self::fill) must then take all of
    /// them, unless there is a window.
    pub(super) fn expand(&mut self, compressed: usize, len: usize) -> Result<()> {
        Lzf::new(compressed, len).map(|lzf| self.lzf = Some(lzf))
    }

    /// Keeps the latest output of a compressed string of `len` bytes, so it can be read in parts.
    pub(super) fn open_window(&mut self, len: usize) -> Result<()> {
        let size = WINDOW.min(len);
        zero(&mut self.window, size, size)
    }

    /// Goes back to plain bytes after a string that may have been compressed.
    #[inline(never)]
    pub(super) fn end_string(&mut self) {
        (self.lzf, self.window) = (None, Sds::new());
    }

    /// Reads `len` bytes into `buffer`, or discards them if it is shorter than that.
    ///
    /// After an error, the same call goes on where this one stopped.
    #[inline(never)]
    pub(super) fn fill(
        &mut self,
        source: &mut dyn Source,
        buffer: &mut [u8],
        len: usize,
    ) -> Result<()> {
        let Self { position, filled, lzf, window } = self;
        if *filled == 0 && lzf.is_none() {
            position.start_field();
        }
        while *filled < len {
            // A buffer that is too short for all of the bytes is reused.
            let start = if len <= buffer.len() { *filled } else { 0 };
            let part = start..buffer.len().min(start + (len - *filled));
            *filled += match lzf {
                None => position.read(source, buffer.get_mut(part).unwrap_or_default())?,
                Some(lzf) => {
                    let window = window.as_bytes_mut();
                    let output = if window.is_empty() { &mut *buffer } else { &mut *window };
                    let run = lzf.expand(position, source, output, part.len())?;
                    if let Some(bytes) = window.get(run.clone()) {
                        copy(bytes, buffer.get_mut(part).unwrap_or_default());
                    }
                    run.len()
                }
            };
        }
        *filled = 0;
        Ok(())
    }
}

/// Makes `bytes` hold `len` zeros. If its block is too small, it gets one of `capacity` bytes.
#[inline(never)]
pub(super) fn zero(bytes: &mut Sds, len: usize, capacity: usize) -> Result<()> {
    if len > bytes.capacity() {
        // Freeing comes first, so that the two blocks are never held at once.
        *bytes = Sds::new();
        bytes.try_reserve_exact(capacity)?;
    }
    bytes.clear();
    Ok(bytes.grow_zeroed(len)?)
}
