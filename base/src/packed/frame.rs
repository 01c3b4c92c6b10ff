//! What surrounds the entries in both formats: a size, a count and a terminator.

use core::hint::cold_path;
use core::ops::Range;

use super::{Codec, Shortfall, entry};
use crate::bytes::{copy, shift_down, shift_up};
use crate::{Defect, FormatError};

/// The byte that follows the last entry.
pub const END: u8 = 0xff;

/// The count in a header that means "walk to count".
const UNCOUNTED: u16 = u16::MAX;

/// Unwraps what a valid structure always has. Without debug assertions, `None` gives the default,
/// so that no panic is linked.
#[inline(always)]
pub fn assured<T: Default>(part: Option<T>) -> T {
    debug_assert!(part.is_some(), "an offset lies outside a valid structure");
    part.unwrap_or_default()
}

/// The `N` bytes at `at`.
#[inline]
pub fn read<const N: usize>(bytes: &[u8], at: usize) -> Option<[u8; N]> {
    bytes.get(at..at + N)?.first_chunk().copied()
}

/// Overwrites the `N` bytes at `at`.
#[inline]
pub fn write<const N: usize>(bytes: &mut [u8], at: usize, field: [u8; N]) {
    debug_assert!(at + N <= bytes.len(), "a field lies outside the buffer");
    if let Some(slot) = bytes.get_mut(at..at + N).and_then(<[u8]>::first_chunk_mut) {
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

/// The bytes from `at` on.
#[inline]
pub fn from(bytes: &mut [u8], at: usize) -> &mut [u8] {
    assured(bytes.get_mut(at..))
}

/// Copies `source` to `at`.
#[inline]
pub fn write_slice(bytes: &mut [u8], at: usize, source: &[u8]) {
    copy(from(bytes, at), source);
}

/// Whether `buffer` has no header yet: its first field is missing or 0.
#[inline]
pub fn is_blank(buffer: &[u8]) -> bool {
    matches!(read_size(buffer, 0), None | Some(0))
}

/// The list that `buffer` holds. A blank buffer reads as empty.
#[inline]
pub fn list<F: Codec>(buffer: &[u8]) -> &[u8] {
    match read_size(buffer, 0).and_then(|size| buffer.get(..size)) {
        Some(bytes) if bytes.len() > F::HEADER => bytes,
        _ => {
            cold_path();
            debug_assert!(is_blank(buffer), "the size field is corrupt");
            F::EMPTY
        }
    }
}

/// The first `size` bytes of `buffer`, if it is that long and `size` fits in a header.
#[inline]
pub fn first_bytes(buffer: &mut [u8], size: usize) -> Result<&mut [u8], Shortfall> {
    buffer.get_mut(..size).filter(|_| u32::try_from(size).is_ok()).ok_or(Shortfall(size))
}

/// Makes the list fill `bytes`, by writing its size and its terminator.
#[inline]
fn close<F: Codec>(bytes: &mut [u8]) {
    if read_size(bytes, 0) == Some(0) {
        write_empty_header::<F>(bytes);
    }
    write_size(bytes, 0, bytes.len());
    if let Some(last) = bytes.last_mut() {
        *last = END;
    }
}

#[cold]
fn write_empty_header<F: Codec>(bytes: &mut [u8]) {
    write_slice(bytes, 0, assured(F::EMPTY.get(..F::HEADER)));
}

/// The offset of the terminator of the list in `buffer`.
#[inline]
pub fn end<F: Codec>(buffer: &[u8]) -> usize {
    read_size(buffer, 0).and_then(|size| size.checked_sub(1)).unwrap_or(F::HEADER)
}

/// The `len` bytes that follow the terminator.
#[inline]
pub fn staged<F: Codec>(buffer: &[u8], len: usize) -> &[u8] {
    let start = end::<F>(buffer) + 1;
    let staged = buffer.get(start..start + len);
    debug_assert!(staged.is_some() || len == 0, "the staged bytes are not in the buffer");
    staged.unwrap_or_default()
}

/// Adds an entry at the [`end`]. `write_entry` returns its size, and writes it only if it fits.
#[inline]
pub fn push<F: Codec>(
    buffer: &mut [u8],
    end: usize,
    write_entry: impl FnOnce(&mut [u8]) -> usize,
) -> Result<&mut [u8], Shortfall> {
    let last_byte = buffer.len().min(u32::MAX as usize).wrapping_sub(1);
    let added = write_entry(buffer.get_mut(end..last_byte).unwrap_or_default());
    let bytes = first_bytes(buffer, (end + 1).saturating_add(added))?;
    close::<F>(bytes);
    Ok(bytes)
}

/// Resizes `gap` to `len` bytes by moving what follows it, and returns the whole list.
pub fn resize_gap<F: Codec>(
    buffer: &mut [u8],
    gap: Range<usize>,
    len: usize,
) -> Result<&mut [u8], Shortfall> {
    let (old_size, old_len) = (end::<F>(buffer) + 1, gap.end - gap.start);
    let size = (old_size - old_len).saturating_add(len);
    if len > old_len {
        shift_up(from(first_bytes(buffer, size)?, gap.end), len - old_len);
    } else if len < old_len {
        shift_down(assured(buffer.get_mut(gap.start + len..old_size)), old_len - len);
    }
    let bytes = first_bytes(buffer, size)?;
    close::<F>(bytes);
    Ok(bytes)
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
pub(super) fn adjust_count<F: Codec>(buffer: &mut [u8], removed: usize, added: usize) {
    let count = match declared_count::<F>(buffer) {
        UNCOUNTED if removed == 0 => return,
        UNCOUNTED => walk_to_count::<F>(buffer, UNCOUNTED.into()),
        count => usize::from(count) - removed + added,
    };
    write(buffer, F::HEADER - 2, u16::try_from(count).unwrap_or(UNCOUNTED).to_le_bytes());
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
        (last, at) = (at, entry::check::<F>(entries, at, at - last)?);
        count += 1;
    }
    check_header::<F>(bytes, last, count)
}

/// Checks an untrusted `header` against the `count` entries found, the last of them at `last`.
#[inline]
pub fn check_header<F: Codec>(header: &[u8], last: usize, count: usize) -> Result<(), FormatError> {
    F::check_last(header, last)?;
    match declared_count::<F>(header) {
        UNCOUNTED => Ok(()),
        declared if usize::from(declared) == count => Ok(()),
        _ => Err(FormatError::new(Defect::WrongCount, F::HEADER - 2)),
    }
}
