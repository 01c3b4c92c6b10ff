//! The field that starts each entry: the size of the entry before, or 0 in the first.

use redlet_base::packed::frame::{self, END};

/// The width of a field that holds a size below 254.
pub(crate) const NARROW: usize = 1;
/// The width of a marker and a `u32`. It may hold a small size too.
pub(crate) const WIDE: usize = 5;

const WIDE_MARKER: u8 = 0xfe;

/// The smallest width that holds `size`.
#[inline]
pub(crate) fn width_for(size: usize) -> usize {
    if size < WIDE_MARKER.into() { NARROW } else { WIDE }
}

/// The width of the field at `at`. `None` at the terminator.
#[inline]
pub(crate) fn width_at(bytes: &[u8], at: usize) -> Option<usize> {
    let first = *bytes.get(at)?;
    if first < WIDE_MARKER {
        return Some(NARROW);
    }
    core::hint::cold_path();
    (first != END).then_some(WIDE)
}

/// The size in the field at `at`. `None` at the terminator.
#[inline]
pub(crate) fn read(bytes: &[u8], at: usize) -> Option<usize> {
    match *bytes.get(at)? {
        size @ ..WIDE_MARKER => Some(size.into()),
        WIDE_MARKER => frame::read_size(bytes, at + 1),
        END => None,
    }
}

/// Writes `size` in a field of `width` at `at`.
#[inline]
pub(crate) fn write(bytes: &mut [u8], at: usize, width: usize, size: usize) {
    debug_assert!(width_for(size) <= width, "a prevlen is too narrow for its size");
    if width == NARROW {
        frame::write(bytes, at, [size as u8]);
    } else {
        frame::write(bytes, at, [WIDE_MARKER]);
        frame::write_size(bytes, at + 1, size);
    }
}
