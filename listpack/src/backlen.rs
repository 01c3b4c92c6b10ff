//! The size that ends each entry, so that a list can be walked backwards.
//!
//! It takes seven bits a byte, the highest first. The top bit of a byte means that more precede it.
//! When the size is 2^14 - 1, 2^21 - 1 or 2^28 - 1, Redis 7 writes a zero byte in front and Valkey 9
//! does not. Both are read, and the shorter is written.

use redlet_base::packed::frame;

const MORE: u8 = 0x80;
const BITS: u32 = 7;

/// The bytes that it takes to write `size`.
#[inline]
pub(crate) fn width(size: usize) -> usize {
    let (mut width, mut rest) = (1, size >> BITS);
    while rest > 0 {
        (width, rest) = (width + 1, rest >> BITS);
    }
    width
}

/// The bytes taken by the backlen at `at`, which holds `size`.
#[inline]
pub(crate) fn stored_width(bytes: &[u8], at: usize, size: usize) -> usize {
    let padded = matches!(size, 0x3fff | 0x1f_ffff | 0xfff_ffff) && bytes.get(at) == Some(&0);
    width(size) + usize::from(padded)
}

/// The bytes of `size` in a field of `width`, from the last to the first.
#[inline]
fn reversed_bytes(mut size: usize, width: usize) -> impl Iterator<Item = (usize, u8)> {
    (0..width).rev().map(move |offset| {
        let byte = size as u8 & !MORE | if offset > 0 { MORE } else { 0 };
        size >>= BITS;
        (offset, byte)
    })
}

/// Writes `size` at `at`, and returns where it ends.
#[inline]
pub(crate) fn write(bytes: &mut [u8], at: usize, size: usize) -> usize {
    let width = width(size);
    reversed_bytes(size, width).for_each(|(offset, byte)| frame::write(bytes, at + offset, [byte]));
    at + width
}

/// Whether `field` is `size`, byte for byte.
pub(crate) fn holds(field: &[u8], size: usize) -> bool {
    reversed_bytes(size, field.len()).all(|(offset, byte)| field.get(offset) == Some(&byte))
}

/// The start of the entry whose backlen ends at `end`.
#[inline]
pub(crate) fn entry_start(bytes: &[u8], end: usize) -> Option<usize> {
    let (mut at, mut size, mut shift) = (end, 0, 0);
    loop {
        at -= 1;
        let byte = *bytes.get(at)?;
        size |= usize::from(byte & !MORE) << shift;
        if byte < MORE {
            return Some(at - size);
        }
        shift += BITS;
    }
}
