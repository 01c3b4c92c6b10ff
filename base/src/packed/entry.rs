//! What an encoded value looks like in both formats: a tag byte, a number, and perhaps a string.

use super::Codec;
use super::frame::write_slice;
use crate::{Defect, FormatError, Value};

/// A value that is encoded and ready to be written.
#[derive(Clone, Copy, Debug)]
pub struct Encoded<'a> {
    tag: u8,
    /// An integer or the rest of a length, of which the low `width` bytes are stored, lowest first.
    number: i64,
    width: usize,
    string: &'a [u8],
}

impl<'a> Encoded<'a> {
    #[inline]
    pub const fn integer(tag: u8, number: i64, width: usize) -> Self {
        Self { tag, number, width, string: &[] }
    }

    #[inline]
    pub const fn string(tag: u8, length: u32, width: usize, string: &'a [u8]) -> Self {
        Self { tag, number: length as i64, width, string }
    }

    #[inline]
    pub const fn size(&self) -> usize {
        1 + self.width + self.string.len()
    }

    /// Everything but the bytes of the string.
    #[inline]
    pub const fn head(&self) -> Encoded<'static> {
        Encoded::integer(self.tag, self.number, self.width)
    }

    /// Writes it at the start of `out`.
    #[inline]
    pub fn write(&self, out: &mut [u8]) {
        debug_assert!(self.size() <= out.len(), "an entry would be cut short");
        let [tag, rest @ ..] = out else { return };
        *tag = self.tag;
        match (self.width, &mut *rest) {
            (0, _) => {}
            (1, [only, ..]) => *only = self.number as u8,
            (width, rest) => write_number(rest, self.number, width),
        }
        if !self.string.is_empty() {
            write_slice(rest, self.width, self.string);
        }
    }
}

fn write_number(bytes: &mut [u8], mut number: i64, width: usize) {
    for slot in bytes.iter_mut().take(width) {
        *slot = number as u8;
        number >>= 8;
    }
}

/// The kind and size of a stored value, as its first bytes declare them.
#[derive(Clone, Copy, Debug)]
pub enum Shape {
    /// An integer held in a head of `head` bytes.
    Small { head: usize, integer: i32 },
    /// A tag, then a little-endian integer of `width` bytes.
    Integer { width: usize },
    /// A head of `head` bytes, then `len` bytes.
    String { head: usize, len: usize },
}

impl Shape {
    /// The bytes that the value takes. It saturates, since `len` may be untrusted.
    #[inline]
    pub const fn size(self) -> usize {
        match self {
            Self::Small { head, .. } => head,
            Self::Integer { width } => 1 + width,
            Self::String { head, len } => head.saturating_add(len),
        }
    }

    /// The value of this shape at `at`.
    #[inline]
    pub fn value(self, bytes: &[u8], at: usize) -> Option<Value<'_>> {
        let after = |head| bytes.get(at + head..);
        Some(match self {
            Self::Small { integer, .. } => Value::Int(integer.into()),
            Self::Integer { width } => Value::Int(read_integer(after(1)?.get(..width)?)),
            Self::String { head, len } => Value::Bytes(after(head)?.get(..len)?),
        })
    }
}

/// Checks the untrusted entry at `at`, which follows one of `previous_size` bytes, and returns
/// where it ends. `entries` excludes the terminator.
#[inline]
pub(super) fn check<F: Codec>(
    entries: &[u8],
    at: usize,
    previous_size: usize,
) -> Result<usize, FormatError> {
    let defect_at = |offset| move |defect| FormatError::new(defect, offset);
    let value_at = F::check_prefix(entries, at, previous_size).map_err(defect_at(at))?;
    let size = F::shape(entries, value_at).map_err(defect_at(value_at))?.size();
    let value_end = value_at.saturating_add(size);
    if value_end > entries.len() {
        return Err(FormatError::new(Defect::Truncated, value_at));
    }
    F::check_suffix(entries, value_end, size).map_err(defect_at(value_end))
}

/// A signed little-endian integer of one to four bytes, or of eight.
#[inline]
pub fn read_integer(bytes: &[u8]) -> i64 {
    debug_assert!(matches!(bytes.len(), 1..=4 | 8), "no integer has this width");
    match *bytes {
        [only] => (only as i8).into(),
        [low, high] => i16::from_le_bytes([low, high]).into(),
        [low, middle, high] => (i32::from_le_bytes([0, low, middle, high]) >> 8).into(),
        [a, b, c, d] => i32::from_le_bytes([a, b, c, d]).into(),
        _ => bytes.first_chunk().copied().map_or(0, i64::from_le_bytes),
    }
}

/// How many bits `integer` needs, its sign included, or 64 if that is over 32.
#[inline]
pub fn signed_bits(integer: i64) -> u32 {
    i32::try_from(integer).map_or(64, |narrow| 33 - (narrow ^ narrow >> 31).leading_zeros())
}
