//! Data that looks random, and is the same in every run. None of it is on the heap.

use core::fmt::{self, Write};
use core::ops::RangeInclusive;

/// A key or a value.
pub type Text = heapless::Vec<u8, 300>;

/// Mixes the bits of `seed`. Different seeds give different results.
pub fn scramble(seed: usize) -> usize {
    let round = |bits: u32, _| (bits ^ bits >> 15).wrapping_mul(0x9e37_79b1).wrapping_add(1);
    let bits = (0..3).fold(seed as u32, round);
    (bits ^ bits >> 16) as usize
}

/// One of `range`, chosen by `seed`.
pub fn pick(seed: usize, range: RangeInclusive<usize>) -> usize {
    range.start() + scramble(seed) % (range.end() - range.start() + 1)
}

/// Lower-case letters. `seed` chooses them, and one of `lengths`.
pub fn word(seed: usize, lengths: RangeInclusive<usize>) -> Text {
    let bits = scramble(!seed) as u32;
    let letter = |at: usize| b'a' + (bits.rotate_right(5 * at as u32) % 26) as u8;
    (0..pick(seed, lengths)).map(letter).collect()
}

/// What `arguments` print.
pub fn text(arguments: fmt::Arguments<'_>) -> Text {
    let mut text = Text::new();
    text.write_fmt(arguments).expect("the text should fit");
    text
}

/// `parts`, end to end.
pub fn joined(parts: &[&[u8]]) -> Text {
    parts.iter().copied().flatten().copied().collect()
}
