//! A string of the input: read whole into a [`Slot`], opened as a block, or skipped.

use redlet_base::{Defect, Error, Value, score};
use redlet_object::rdb_support::take_string;
use redlet_object::{Profile, Str, parse_float};
use redlet_sds::Sds;

use super::input::{Input, saturate};
use super::stream::zero;
use super::{Fault, Result, require};
use crate::format::prefix;

/// A slot's minimum capacity, so that short elements do not each need a new block.
const MIN_CAPACITY: usize = 28;

/// What comes before a string's bytes. A length is the number of bytes that the input will give.
enum Head {
    Int(i32),
    Plain(usize),
    Lzf(usize),
}

impl Head {
    /// Reads a head. If the string is compressed and `expands`, the input then gives its expansion.
    #[inline(never)]
    fn read(input: &mut Input<'_>, expands: bool) -> Result<Self> {
        Ok(match input.byte()? {
            first @ (prefix::INT_8 | prefix::INT_16 | prefix::INT_32) => {
                Self::Int(input.integer(1 << (first - prefix::INT_8))? as i32)
            }
            prefix::LZF => {
                let (compressed, len) = (input.number()?, saturate(input.number()?));
                let compressed = input.expect(compressed)?;
                if expands {
                    input.once(|input| input.progress.stream.expand(compressed, len))?;
                }
                Self::Lzf(if expands { len } else { compressed })
            }
            first => {
                let len = input.number_from(first)?;
                Self::Plain(input.expect(len)?)
            }
        })
    }
}

/// Skips a string, allocating nothing, and tells whether it is `expected`. That must be too short
/// for a server to compress, and an integer only if it is one digit.
#[inline(never)]
pub(super) fn next_is(input: &mut Input<'_>, expected: &[u8]) -> Result<bool> {
    match Head::read(input, false)? {
        Head::Int(integer) => Ok(matches!(expected, &[digit] if integer == (digit - b'0').into())),
        Head::Plain(len) if len == expected.len() => Ok(input.take(len)? == expected),
        Head::Plain(stored) | Head::Lzf(stored) => input.skip(stored).map(|()| false),
    }
}

/// Skips a string, allocating nothing.
pub(super) fn skip_string(input: &mut Input<'_>) -> Result<()> {
    next_is(input, &[]).map(drop)
}

/// Starts on a string that is read a field at a time, and returns its length.
pub(super) fn open_block(input: &mut Input<'_>) -> Result<u32> {
    let (len, is_compressed) = match Head::read(input, true)? {
        Head::Int(_) => return Err(Defect::UnknownEncoding.into()),
        Head::Plain(len) => (len, false),
        Head::Lzf(len) => (len, true),
    };
    require(len < u32::MAX as usize, Fault::TOO_LARGE)?;
    if is_compressed {
        input.once(|input| input.progress.stream.open_window(len))?;
    }
    Ok(len as u32)
}

/// Holds one element after another, reusing its memory.
pub(super) struct Slot {
    content: Content,
    bytes: Sds,
}

/// The numbers are kept as bytes, whose alignment makes a slot a third smaller.
#[derive(Clone, Copy)]
enum Content {
    Bytes,
    Integer([u8; 8]),
    Score([u8; 8]),
}

impl Slot {
    pub(super) const fn new() -> Self {
        Self { content: Content::Bytes, bytes: Sds::new() }
    }

    pub(super) fn integer(&self) -> Option<i64> {
        let Content::Integer(bytes) = self.content else { return None };
        Some(i64::from_ne_bytes(bytes))
    }

    #[inline(never)]
    pub(super) fn value(&self) -> Value<'_> {
        self.integer().map_or(Value::Bytes(&self.bytes), Value::Int)
    }

    #[inline(never)]
    pub(super) fn score(&self) -> Result<f64> {
        let score = match self.content {
            Content::Score(bytes) => Some(f64::from_ne_bytes(bytes)),
            _ => parse_float(self.value()).ok(),
        };
        score.filter(|&score| !score::is_nan(score)).ok_or(Fault::Score)
    }

    pub(super) fn set_integer(&mut self, integer: i64) {
        self.content = Content::Integer(integer.to_ne_bytes());
    }

    pub(super) fn set_score(&mut self, score: f64) {
        self.content = Content::Score(score.to_ne_bytes());
    }

    /// Makes the element the empty string.
    pub(super) fn clear(&mut self) {
        self.content = Content::Bytes;
        self.bytes.clear();
    }

    /// As [`clear`](Self::clear), and frees the memory.
    #[inline(never)]
    pub(super) fn free(&mut self) {
        *self = Self::new();
    }

    /// Makes the element the next `len` bytes. Fails if `len` is over `max_len`.
    pub(super) fn read_bytes(
        &mut self,
        input: &mut Input<'_>,
        len: usize,
        max_len: usize,
    ) -> Result<()> {
        input.once(|_| {
            require(len <= max_len, Fault::TOO_LARGE)?;
            self.content = Content::Bytes;
            zero(&mut self.bytes, len, len.max(MIN_CAPACITY))
        })?;
        input.fill(&mut self.bytes, len)
    }

    /// Makes the element the next string. That must be the end of the step.
    #[inline(never)]
    pub(super) fn read(&mut self, input: &mut Input<'_>) -> Result<()> {
        match Head::read(input, true)? {
            Head::Int(integer) => self.set_integer(integer.into()),
            Head::Plain(len) | Head::Lzf(len) => {
                self.read_bytes(input, len, input.progress.max_len)?;
                input.progress.stream.end_string();
            }
        }
        Ok(())
    }

    /// Converts the element to a string. A long one keeps its allocation and is not copied.
    pub(super) fn take_string<P: Profile>(&mut self) -> Result<Str<P>, Error> {
        self.integer().map_or_else(|| take_string(&mut self.bytes), |integer| Ok(integer.into()))
    }
}
