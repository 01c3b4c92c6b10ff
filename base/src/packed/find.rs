use super::Codec;
use super::cursor::Position;
use crate::Value;

/// The first of entries 0, `stride`, 2 × `stride`… that equals `wanted`.
pub(super) fn find<F: Codec>(bytes: &[u8], wanted: Value<'_>, stride: usize) -> Option<Position> {
    let (wanted, stride) = (wanted.canonical(), stride.max(1));
    let mut position = Position { offset: F::HEADER, index: 0 };
    loop {
        let mut next = match (wanted, F::short_string(bytes, position.offset)) {
            (Value::Bytes(wanted), Some((string, end))) if !same_bytes(string, wanted) => end,
            (Value::Bytes(_), Some(_)) => return Some(position),
            _ if holds::<F>(bytes, position.offset, &wanted) => return Some(position),
            _ => F::next(bytes, position.offset)?,
        };
        for _ in 1..stride {
            next = F::next(bytes, next)?;
        }
        position = Position { offset: next, index: position.index + stride };
    }
}

/// Compares from the end, where keys with a common prefix differ.
#[inline]
fn same_bytes(left: &[u8], right: &[u8]) -> bool {
    left.len() == right.len() && left.iter().rev().zip(right.iter().rev()).all(|(a, b)| a == b)
}

/// Compares by value, because older writers used wider encodings than they needed.
#[inline(never)]
fn holds<F: Codec>(bytes: &[u8], at: usize, wanted: &Value<'_>) -> bool {
    match (F::value(bytes, at), *wanted) {
        (Some(value), Value::Int(wanted)) => value.to_int() == Some(wanted),
        (Some(Value::Bytes(string)), Value::Bytes(wanted)) => same_bytes(string, wanted),
        _ => false,
    }
}
