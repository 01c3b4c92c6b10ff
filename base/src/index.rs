//! Redis-style indexes: negative ones count from the end, and ranges include both ends.

use core::ops::Range;

/// Converts `index` to a position among `len` elements, or `None` if it is out of range.
#[inline]
pub fn position(index: i64, len: usize) -> Option<usize> {
    usize::try_from(from_front(index, len)).ok().filter(|&position| position < len)
}

/// As [`position`], but also accepts `len`, which is the place after the last element.
#[inline]
pub fn boundary(index: i64, len: usize) -> Option<usize> {
    usize::try_from(from_front(index, len)).ok().filter(|&position| position <= len)
}

/// The positions from `start` to `stop`, clamped to `len` elements.
pub fn range(start: i64, stop: i64, len: usize) -> Range<usize> {
    let clamp = |position: i64| position.max(0).min(len as i64) as usize;
    let start = clamp(from_front(start, len));
    start..clamp(from_front(stop, len).saturating_add(1)).max(start)
}

/// As [`range`], but by the rule for text: a `stop` before the first byte means the first byte.
pub fn text_range(start: i64, stop: i64, len: usize) -> Range<usize> {
    range(start, from_front(stop, len).max(0), len)
}

/// As [`text_range`], but by the rule of `GETRANGE`: negative indexes in reverse order give nothing.
pub fn substring(start: i64, stop: i64, len: usize) -> Range<usize> {
    if stop < start && start < 0 { 0..0 } else { text_range(start, stop, len) }
}

#[inline]
fn from_front(index: i64, len: usize) -> i64 {
    if index < 0 { index + len as i64 } else { index }
}
