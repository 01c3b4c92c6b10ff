//! The size that ends each entry, so that a list can be walked backwards.
//!
//! It takes seven bits a byte, the highest first. A byte's top bit means that more come before.
//! When the size is 2^14 - 1, 2^21 - 1 or 2^28 - 1, Redis 7 writes a zero byte in front and Valkey
//! 9 does not. Both are read, and the shorter is written.

const MORE: u8 = 0x80;
const BITS: u32 = 7;

/// The number of bytes needed to write `size`.
#[inline]
pub(crate) fn width(size: usize) -> usize {
    match size {
        ..0x80 => 1,
        0x80..0x4000 => 2,
        0x4000..0x20_0000 => 3,
        0x20_0000..0x1000_0000 => 4,
        _ => 5,
    }
}

/// Whether Redis 7 and Valkey 9 disagree on how to write `size`.
#[inline]
pub fn is_disputed(size: usize) -> bool {
    matches!(size, 0x3fff | 0x1f_ffff | 0xfff_ffff)
}

/// The bytes taken by the backlen at `at`, which holds `size`.
#[inline]
pub(crate) fn stored_width(bytes: &[u8], at: usize, size: usize) -> usize {
    let padded = is_disputed(size) && bytes.get(at) == Some(&0);
    width(size) + usize::from(padded)
}

/// The bytes of `size` in a field of `width`, from the last to the first.
fn reversed_bytes(mut size: usize, width: usize) -> impl Iterator<Item = u8> {
    (0..width).rev().map(move |offset| {
        let byte = size as u8 & !MORE | if offset > 0 { MORE } else { 0 };
        size >>= BITS;
        byte
    })
}

/// Fills `field` with `size`.
#[inline]
pub(crate) fn write(field: &mut [u8], size: usize) {
    match field {
        [only] => *only = size as u8,
        _ => write_long(field, size),
    }
}

#[cold]
fn write_long(field: &mut [u8], size: usize) {
    let bytes = reversed_bytes(size, field.len());
    field.iter_mut().rev().zip(bytes).for_each(|(slot, byte)| *slot = byte);
}

/// Whether `field` is exactly the encoding of `size`.
pub(crate) fn holds(field: &[u8], size: usize) -> bool {
    field.iter().rev().copied().eq(reversed_bytes(size, field.len()))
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
