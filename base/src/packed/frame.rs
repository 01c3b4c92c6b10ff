//! What surrounds the entries in both formats: a size, a count and a terminator.

use core::ops::Range;

use super::{Codec, Shortfall};
use crate::{Defect, FormatError};

/// The byte that follows the last entry.
pub const END: u8 = 0xff;

/// The count in a header that means "walk to count".
const UNCOUNTED: u16 = u16::MAX;

/// The `N` bytes at `at`.
#[inline]
pub fn read<const N: usize>(bytes: &[u8], at: usize) -> Option<[u8; N]> {
    bytes.get(at..)?.first_chunk().copied()
}

/// Overwrites the `N` bytes at `at`.
#[inline]
pub fn write<const N: usize>(bytes: &mut [u8], at: usize, field: [u8; N]) {
    if let Some(slot) = bytes.get_mut(at..).and_then(<[u8]>::first_chunk_mut) {
        *slot = field;
    }
}

/// The little-endian `u32` at `at`.
#[inline]
pub fn read_size(bytes: &[u8], at: usize) -> Option<usize> {
    read(bytes, at).map(|field| u32::from_le_bytes(field) as usize)
}

/// Stores a little-endian `u32` at `at`.
#[inline]
pub fn write_size(bytes: &mut [u8], at: usize, size: usize) {
    write(bytes, at, (size as u32).to_le_bytes());
}

/// Copies `source` to `at`.
#[inline]
pub fn write_slice(bytes: &mut [u8], at: usize, source: &[u8]) {
    let target = bytes.get_mut(at..).unwrap_or_default();
    target.iter_mut().zip(source).for_each(|(slot, &byte)| *slot = byte);
}

/// `copy_within`, with no way to panic.
#[inline(never)]
pub fn move_bytes(bytes: &mut [u8], from: Range<usize>, to: usize) {
    if from.start <= from.end && from.end <= bytes.len() && to <= bytes.len() - from.len() {
        bytes.copy_within(from, to);
    }
}

/// The list at the start of `room`, unless that is blank.
#[inline]
fn stored<F: Codec>(room: &[u8]) -> Option<&[u8]> {
    room.get(..read_size(room, 0)?).filter(|bytes| bytes.len() > F::HEADER)
}

/// The list that `room` holds. A blank room, too short for a size or with a size of 0, is empty.
#[inline]
pub fn list<F: Codec>(room: &[u8]) -> &[u8] {
    stored::<F>(room).unwrap_or(F::EMPTY)
}

/// Sets the size of the list in `room`, whose header is written first if the room is blank, and
/// ends it there. Returns the list.
#[inline]
pub fn extend<F: Codec>(room: &mut [u8], size: usize) -> Result<&mut [u8], Shortfall> {
    let blank = stored::<F>(room).is_none();
    let (Some(bytes), Ok(_)) = (room.get_mut(..size), u32::try_from(size)) else {
        return Err(Shortfall(size));
    };
    if blank {
        write_slice(bytes, 0, F::EMPTY);
    }
    write_size(bytes, 0, size);
    if let Some(last) = bytes.last_mut() {
        *last = END;
    }
    Ok(bytes)
}

/// Makes the bytes in `gap` `len` long, by moving what follows them. Returns the list.
pub fn resize_gap<F: Codec>(
    room: &mut [u8],
    gap: Range<usize>,
    len: usize,
) -> Result<&mut [u8], Shortfall> {
    let old_size = list::<F>(room).len();
    let size = (old_size - gap.len()).saturating_add(len);
    if size > room.len() || u32::try_from(size).is_err() {
        return Err(Shortfall(size));
    }
    if size != old_size && gap.end < old_size - 1 {
        move_bytes(room, gap.end..old_size - 1, gap.start + len);
    }
    extend::<F>(room, size)
}

#[inline]
fn declared_count<F: Codec>(bytes: &[u8]) -> u16 {
    read(bytes, F::HEADER - 2).map_or(0, u16::from_le_bytes)
}

/// The number of entries.
#[inline]
pub(super) fn count<F: Codec>(bytes: &[u8]) -> usize {
    match declared_count::<F>(bytes) {
        UNCOUNTED => walk_to_count::<F>(bytes, usize::MAX),
        count => count.into(),
    }
}

#[cold]
fn walk_to_count<F: Codec>(bytes: &[u8], most: usize) -> usize {
    super::Span::of::<F>(bytes, F::HEADER, most).count
}

/// Brings the header's count up to date after a change.
#[inline]
pub(super) fn adjust_count<F: Codec>(room: &mut [u8], removed: usize, added: usize) {
    let count = match declared_count::<F>(room) {
        UNCOUNTED if removed == 0 => return,
        UNCOUNTED => walk_to_count::<F>(room, UNCOUNTED.into()),
        count => usize::from(count) - removed + added,
    };
    write(room, F::HEADER - 2, u16::try_from(count).unwrap_or(UNCOUNTED).to_le_bytes());
}

/// Checks untrusted bytes, after which a [`Codec`] may rely on them.
pub(super) fn validate<F: Codec>(bytes: &[u8]) -> Result<(), FormatError> {
    let (&terminator, entries) = bytes
        .split_last()
        .filter(|(_, entries)| entries.len() >= F::HEADER)
        .ok_or(FormatError::new(Defect::Truncated, bytes.len()))?;
    if read_size(bytes, 0) != Some(bytes.len()) {
        return Err(FormatError::new(Defect::WrongSize, 0));
    } else if terminator != END {
        return Err(FormatError::new(Defect::MisplacedEnd, entries.len()));
    }
    let (mut last, mut at, mut count) = (F::HEADER, F::HEADER, 0);
    while let Some(&first_byte) = entries.get(at) {
        if first_byte == END {
            return Err(FormatError::new(Defect::MisplacedEnd, at));
        }
        (last, at) = (at, F::check_entry(entries, at, at - last)?);
        count += 1;
    }
    F::check_last(bytes, last)?;
    match declared_count::<F>(bytes) {
        UNCOUNTED => Ok(()),
        declared if usize::from(declared) == count => Ok(()),
        _ => Err(FormatError::new(Defect::WrongCount, F::HEADER - 2)),
    }
}
