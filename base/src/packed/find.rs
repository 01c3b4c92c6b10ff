use super::Codec;
use super::cursor::Position;
use crate::{Value, bytes};

/// The first of entries 0, `stride`, 2 × `stride`… that equals `wanted`.
#[inline]
pub(super) fn find<F: Codec>(bytes: &[u8], wanted: Value<'_>, stride: usize) -> Option<Position> {
    let skipped = stride.saturating_sub(1);
    match wanted.canonical() {
        Value::Bytes(wanted @ [.., last]) => find_string::<F>(bytes, wanted, *last, skipped),
        wanted => find_by_value::<F>(bytes, wanted, skipped),
    }
}

/// Skips most entries after comparing only the length and the last byte. Keys often share a prefix,
/// so the last byte is the likeliest to differ.
#[inline(never)]
fn find_string<F: Codec>(
    bytes: &[u8],
    wanted: &[u8],
    last: u8,
    skipped: usize,
) -> Option<Position> {
    let (mut offset, mut index) = (F::HEADER, 0);
    loop {
        let end = match F::short_string(bytes, offset) {
            Some(entry) if entry.len != wanted.len() => entry.end,
            Some(entry) if *bytes.get(entry.last_at)? != last => entry.end,
            Some(entry) if ends_with(bytes.get(..entry.last_at + 1)?, wanted) => break,
            Some(entry) => entry.end,
            None => match F::next(bytes, offset)? {
                _ if holds::<F>(bytes, offset, Value::Bytes(wanted)) => break,
                end => end,
            },
        };
        (offset, index) = (skip::<F>(bytes, end, skipped)?, index + skipped + 1);
    }
    Some(Position { offset, index })
}

#[inline(never)]
fn find_by_value<F: Codec>(bytes: &[u8], wanted: Value<'_>, skipped: usize) -> Option<Position> {
    let (mut offset, mut index) = (F::HEADER, 0);
    while !holds::<F>(bytes, offset, wanted) {
        (offset, index) = (skip::<F>(bytes, offset, skipped + 1)?, index + skipped + 1);
    }
    Some(Position { offset, index })
}

#[inline]
fn skip<F: Codec>(bytes: &[u8], at: usize, count: usize) -> Option<usize> {
    (0..count).try_fold(at, |at, _| F::next(bytes, at))
}

/// This runs about once for most searches, so marking it cold leaves the registers to the loop.
#[cold]
fn ends_with(bytes: &[u8], suffix: &[u8]) -> bool {
    let start = bytes.len().wrapping_sub(suffix.len());
    bytes.get(start..).is_some_and(|end| bytes::equal(end, suffix))
}

/// Compares by value, because older writers used wider encodings than they needed. `wanted` must
/// be canonical.
#[cold]
fn holds<F: Codec>(bytes: &[u8], at: usize, wanted: Value<'_>) -> bool {
    match (F::value(bytes, at), wanted) {
        (Some(value), Value::Int(wanted)) => value.to_int() == Some(wanted),
        (Some(Value::Bytes(string)), Value::Bytes(wanted)) => string == wanted,
        _ => false,
    }
}
