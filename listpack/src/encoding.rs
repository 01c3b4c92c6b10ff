//! The part of an entry that holds its value.

use redlet_base::packed::entry::{Encoded, Shape, signed_bits};
use redlet_base::packed::frame::{read, read_size};
use redlet_base::{Defect, Value};

// The first tag of each encoding, in ascending order. Integers below 128 are their own tags.
pub(crate) const STRING_6: u8 = 0x80;
const INT_13: u8 = 0xc0;
const STRING_12: u8 = 0xe0;
const STRING_32: u8 = 0xf0;
const INT_16: u8 = 0xf1;
const INT_24: u8 = 0xf2;
const INT_32: u8 = 0xf3;
const INT_64: u8 = 0xf4;

/// For each tag, the size of its entry with the backlen, or 0 if the tag alone does not tell.
pub(crate) static ENTRY_SIZES: [u8; 256] = {
    let (mut sizes, mut tag) = ([0; 256], 0);
    while tag <= INT_64 {
        sizes[tag as usize] = match tag {
            ..STRING_6 => 2,
            STRING_6..INT_13 => 2 + (tag - STRING_6),
            INT_13..STRING_12 => 3,
            INT_16 => 4,
            INT_24 => 5,
            INT_32 => 6,
            INT_64 => 10,
            _ => 0,
        };
        tag += 1;
    }
    sizes
};

/// The smallest encoding of `value`.
#[inline]
pub(crate) fn encode(value: Value<'_>) -> Encoded<'_> {
    match value.canonical() {
        Value::Int(integer @ 0..128) => Encoded::integer(integer as u8, 0, 0),
        Value::Int(integer @ -4096..4096) => Encoded::integer(int_13_tag(integer), integer, 1),
        Value::Int(integer) => match signed_bits(integer) {
            ..=16 => Encoded::integer(INT_16, integer, 2),
            17..=24 => Encoded::integer(INT_24, integer, 3),
            25..=32 => Encoded::integer(INT_32, integer, 4),
            _ => Encoded::integer(INT_64, integer, 8),
        },
        Value::Bytes(string) => match string.len() {
            len @ ..64 => Encoded::string(STRING_6 | len as u8, 0, 0, string),
            len @ 64..4096 => Encoded::string(STRING_12 | (len >> 8) as u8, len as u32, 1, string),
            len => Encoded::string(STRING_32, len as u32, 4, string),
        },
    }
}

/// The tag of a 13-bit integer holds its five high bits.
#[inline]
pub(crate) fn int_13_tag(integer: i64) -> u8 {
    INT_13 | (integer >> 8) as u8 & 0x1f
}

/// Reads the head of the value at `at`.
#[inline]
pub(crate) fn shape(bytes: &[u8], at: usize) -> Result<Shape, Defect> {
    let two_bytes = || read(bytes, at).map(u16::from_be_bytes).ok_or(Defect::Truncated);
    Ok(match *bytes.get(at).ok_or(Defect::Truncated)? {
        tag @ ..STRING_6 => Shape::Small { head: 1, integer: tag.into() },
        tag @ STRING_6..INT_13 => Shape::String { head: 1, len: (tag - STRING_6).into() },
        // Shifting the tag's three bits out and back extends the sign.
        INT_13..STRING_12 => {
            Shape::Small { head: 2, integer: ((two_bytes()? << 3) as i16 >> 3).into() }
        }
        STRING_12..STRING_32 => Shape::String { head: 2, len: (two_bytes()? & 0xfff).into() },
        STRING_32 => {
            Shape::String { head: 5, len: read_size(bytes, at + 1).ok_or(Defect::Truncated)? }
        }
        INT_16 => Shape::Integer { width: 2 },
        INT_24 => Shape::Integer { width: 3 },
        INT_32 => Shape::Integer { width: 4 },
        INT_64 => Shape::Integer { width: 8 },
        _ => return Err(Defect::UnknownEncoding),
    })
}
