//! The first byte of a frame, which gives its length.

pub(crate) const MAX_BYTES: usize = 256;

const LAST: u8 = 0x40;
const PARITY: u8 = 0x80;

/// The head of a frame of `len` bytes in all. A checksum follows the last frame of a commit.
///
/// Its parity is odd, so it is neither erased nor zero, and one flipped bit shows.
pub(crate) fn head(len: usize, is_last: bool) -> u8 {
    let bits = (len / 4 - 1) as u8 | if is_last { LAST } else { 0 };
    if bits.count_ones().is_multiple_of(2) { bits | PARITY } else { bits }
}

/// The arguments that [`head`] was given, if `byte` is a head.
pub(crate) fn decode(byte: u8) -> Option<(usize, bool)> {
    let (len, is_last) = ((usize::from(byte % LAST) + 1) * 4, byte & LAST != 0);
    (head(len, is_last) == byte).then_some((len, is_last))
}
