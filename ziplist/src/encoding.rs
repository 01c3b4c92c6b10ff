//! The part of an entry that holds its value.

use redlet_base::packed::entry::{Encoded, Shape, signed_bits};
use redlet_base::packed::frame::read;
use redlet_base::{Defect, Value};

// The first tag of each encoding, in ascending order. A length below 64 is its own tag.
pub(crate) const STRING_14: u8 = 0x40;
const STRING_32: u8 = 0x80;
const INT_16: u8 = 0xc0;
const INT_32: u8 = 0xd0;
const INT_64: u8 = 0xe0;
const INT_24: u8 = 0xf0;
const ZERO_TO_TWELVE: u8 = 0xf1;
const INT_8: u8 = 0xfe;

/// The smallest encoding of `value`.
#[inline]
pub(crate) fn encode(value: Value<'_>) -> Encoded<'_> {
    match value.canonical() {
        Value::Int(integer @ 0..=12) => Encoded::integer(ZERO_TO_TWELVE + integer as u8, 0, 0),
        Value::Int(integer) => match signed_bits(integer) {
            ..=8 => Encoded::integer(INT_8, integer, 1),
            9..=16 => Encoded::integer(INT_16, integer, 2),
            17..=24 => Encoded::integer(INT_24, integer, 3),
            25..=32 => Encoded::integer(INT_32, integer, 4),
            _ => Encoded::integer(INT_64, integer, 8),
        },
        Value::Bytes(string) => match string.len() {
            len @ ..64 => Encoded::string(len as u8, 0, 0, string),
            len @ 64..16_384 => {
                Encoded::string(STRING_14 | (len >> 8) as u8, len as u32, 1, string)
            }
            // Unlike every other field, lengths are big-endian.
            len => Encoded::string(STRING_32, (len as u32).swap_bytes(), 4, string),
        },
    }
}

/// Reads the head of the value at `at`.
#[inline]
pub(crate) fn shape(bytes: &[u8], at: usize) -> Result<Shape, Defect> {
    Ok(match *bytes.get(at).ok_or(Defect::Truncated)? {
        tag @ ..STRING_14 => Shape::String { head: 1, len: tag.into() },
        STRING_14..STRING_32 => {
            let head = u16::from_be_bytes(read(bytes, at).ok_or(Defect::Truncated)?);
            Shape::String { head: 2, len: (head & 0x3fff).into() }
        }
        // Servers write the tag's low bits as zeros, and ignore them.
        STRING_32..INT_16 => {
            let len = u32::from_be_bytes(read(bytes, at + 1).ok_or(Defect::Truncated)?);
            Shape::String { head: 5, len: len as usize }
        }
        tag @ ZERO_TO_TWELVE..INT_8 => {
            Shape::Small { head: 1, integer: (tag - ZERO_TO_TWELVE).into() }
        }
        INT_8 => Shape::Integer { width: 1 },
        INT_16 => Shape::Integer { width: 2 },
        INT_24 => Shape::Integer { width: 3 },
        INT_32 => Shape::Integer { width: 4 },
        INT_64 => Shape::Integer { width: 8 },
        _ => return Err(Defect::UnknownEncoding),
    })
}

/// The bytes that the value at `at` takes.
#[inline]
pub(crate) fn size(bytes: &[u8], at: usize) -> Option<usize> {
    match *bytes.get(at)? {
        tag @ ..STRING_14 => Some(1 + usize::from(tag)),
        INT_16 => Some(3),
        INT_8 => Some(2),
        ZERO_TO_TWELVE..INT_8 => Some(1),
        _ => size_of_any_value(bytes, at),
    }
}

fn size_of_any_value(bytes: &[u8], at: usize) -> Option<usize> {
    shape(bytes, at).ok().map(Shape::size)
}
