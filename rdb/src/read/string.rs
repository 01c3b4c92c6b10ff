//! A string of the input: read whole into a [`Slot`], streamed as a [`Blob`], or skipped.

use redlet_base::{Defect, Error, Value};
use redlet_object::rdb_support::take_string;
use redlet_object::{Profile, Str};
use redlet_sds::Sds;

use super::Result;
use super::input::{Fields, Input};
use super::lzf::{Lzf, WINDOW};
use crate::ErrorKind;
use crate::format::{copy, prefix};

/// A slot's minimum capacity, so that short elements do not each need a new block.
const MIN_CAPACITY: usize = 28;

/// What comes before a string's bytes.
enum Head {
    Int(i64),
    Plain(u64),
    Lzf { compressed: u64, len: u64 },
}

impl Head {
    fn read(input: &mut Input<'_>) -> Result<Self> {
        Ok(match input.byte()? {
            first @ (prefix::INT_8 | prefix::INT_16 | prefix::INT_32) => {
                Self::Int(input.integer(1 << (first - prefix::INT_8))?)
            }
            prefix::LZF => {
                let (compressed, len) = (input.number()?, input.number()?);
                Self::Lzf { compressed: input.expect(compressed)?, len }
            }
            first => {
                let len = input.number_from(first)?;
                Self::Plain(input.expect(len)?)
            }
        })
    }
}

/// Skips `count` strings, allocating nothing.
pub(super) fn skip_strings(input: &mut Input<'_>, count: u8) -> Result<()> {
    (0..count).try_for_each(|_| match Head::read(input)? {
        Head::Int(_) => Ok(()),
        Head::Plain(stored) | Head::Lzf { compressed: stored, .. } => input.skip(stored),
    })
}

/// Whether the next string is `expected`, which must be too short for a server to compress.
pub(super) fn next_is<const N: usize>(input: &mut Input<'_>, expected: &[u8; N]) -> Result<bool> {
    match Head::read(input)? {
        Head::Int(integer) => Ok(*Value::Int(integer).text() == *expected),
        Head::Plain(len) if len == N as u64 => Ok(input.array()? == *expected),
        Head::Plain(stored) | Head::Lzf { compressed: stored, .. } => {
            input.skip(stored).map(|()| false)
        }
    }
}

/// Holds one element after another, reusing its memory.
pub(super) struct Slot {
    integer: Option<i64>,
    bytes: Sds,
}

impl Slot {
    pub(super) const fn new() -> Self {
        Self { integer: None, bytes: Sds::new() }
    }

    pub(super) fn value(&self) -> Value<'_> {
        self.integer.map_or(Value::Bytes(&self.bytes), Value::Int)
    }

    pub(super) fn set_integer(&mut self, integer: i64) {
        self.integer = Some(integer);
    }

    /// Replaces the element with `len` zeros for the caller to fill. Fails if `len` is over
    /// `max_len`.
    pub(super) fn reset(
        &mut self,
        input: &mut Input<'_>,
        len: u64,
        max_len: usize,
    ) -> Result<&mut [u8]> {
        let len = usize::try_from(len).ok().filter(|&len| len <= max_len);
        let len = len.ok_or(ErrorKind::TooLarge)?;
        self.integer = None;
        self.bytes.clear();
        if len > self.bytes.capacity() {
            // Freeing comes first, so that the two blocks are never held at once.
            self.bytes = Sds::new();
            input.retry(|| self.bytes.try_reserve_exact(len.max(MIN_CAPACITY)))?;
        }
        self.bytes.grow_zeroed(len)?;
        Ok(&mut self.bytes)
    }

    pub(super) fn read(&mut self, input: &mut Input<'_>) -> Result<()> {
        let max_len = input.progress.max_len;
        match Head::read(input)? {
            Head::Int(integer) => self.set_integer(integer),
            Head::Plain(len) => {
                self.reset(input, len, max_len).and_then(|buffer| input.fill(buffer))?
            }
            Head::Lzf { compressed, len } => {
                let mut lzf = Lzf::new(compressed, len)?;
                let buffer = self.reset(input, len, max_len)?;
                let mut left = buffer.len();
                while left > 0 {
                    left -= lzf.expand(input, buffer, left)?.len();
                }
            }
        }
        Ok(())
    }

    /// Converts the element to a string. A long one keeps its allocation and is not copied.
    pub(super) fn take_string<P: Profile>(&mut self) -> Result<Str<P>, Error> {
        self.integer.map_or_else(|| take_string(&mut self.bytes), |integer| Ok(integer.into()))
    }
}

/// A string that is read incrementally. If it is compressed, this keeps the last 8 KiB of output.
pub(super) struct Blob {
    len: u32,
    left: u32,
    lzf: Option<Lzf>,
    window: Sds,
}

impl Blob {
    pub(super) const fn new() -> Self {
        Self { len: 0, left: 0, lzf: None, window: Sds::new() }
    }

    /// Moves on to the next string of the input.
    pub(super) fn open(&mut self, input: &mut Input<'_>) -> Result<()> {
        *self = Self::new();
        let len = match Head::read(input)? {
            Head::Int(_) => return Err(Defect::UnknownEncoding.into()),
            Head::Plain(len) => len,
            Head::Lzf { compressed, len } => {
                self.lzf = Some(Lzf::new(compressed, len)?);
                len
            }
        };
        self.len = len.try_into().map_err(|_| ErrorKind::TooLarge)?;
        self.left = self.len;
        if self.lzf.is_some() {
            let size = WINDOW.min(self.len as usize);
            input.retry(|| self.window.try_reserve_exact(size))?;
            self.window.grow_zeroed(size)?;
        }
        Ok(())
    }
}

/// A blob with the input that it comes from.
pub(super) struct OpenBlob<'a, 'i> {
    pub(super) blob: &'a mut Blob,
    pub(super) input: &'a mut Input<'i>,
}

impl OpenBlob<'_, '_> {
    /// The number of bytes read so far.
    pub(super) fn position(&self) -> u32 {
        self.blob.len - self.blob.left
    }

    /// The number of bytes not read yet.
    pub(super) fn left(&self) -> u32 {
        self.blob.left
    }

    /// Reads the next `len` bytes as an element.
    pub(super) fn read_into(&mut self, slot: &mut Slot, len: u32) -> Result<()> {
        if len > self.blob.left {
            return Err(Defect::Truncated.into());
        }
        let buffer = slot.reset(self.input, len.into(), self.input.progress.max_len)?;
        self.fill(buffer)
    }
}

impl Fields for OpenBlob<'_, '_> {
    fn fill(&mut self, mut buffer: &mut [u8]) -> Result<()> {
        let Blob { left, lzf, window, .. } = self.blob;
        let count = u32::try_from(buffer.len()).ok();
        *left = count.and_then(|count| left.checked_sub(count)).ok_or(Defect::Truncated)?;
        let Some(lzf) = lzf else { return self.input.fill(buffer) };
        while !buffer.is_empty() {
            let count = copy(lzf.expand(self.input, window, buffer.len())?, buffer);
            buffer = buffer.get_mut(count..).unwrap_or_default();
        }
        Ok(())
    }
}
