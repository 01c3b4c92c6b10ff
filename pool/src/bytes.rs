//! Hashing, comparing and copying short byte strings.
//!
//! The `memcmp` and `memcpy` that Rust supplies to firmware take short strings a byte at a time.

use core::hash::{BuildHasher, Hasher};
use core::ptr::NonNull;

type Word = [u8; 4];

/// From this length on, the library routines make up for the cost of calling them.
const LONG: usize = 32;

/// The hash under which a table keeps the byte string `key`.
pub fn hash_bytes(builder: &impl BuildHasher, key: &[u8]) -> u32 {
    let mut hasher = builder.build_hasher();
    hasher.write(key);
    hasher.finish() as u32
}

#[inline]
pub(crate) fn equal(mut left: &[u8], mut right: &[u8]) -> bool {
    if left.len() != right.len() {
        return false;
    }
    let word = |bytes: &Word| u32::from_ne_bytes(*bytes);
    match (left.last_chunk(), right.last_chunk()) {
        (Some(left), Some(right)) if word(left) != word(right) => return false,
        (Some(_), Some(_)) => {}
        _ => return left.iter().zip(right).all(|(left, right)| left == right),
    }
    while let Some((first, rest)) = left.split_first_chunk()
        && let Some((second, others)) = right.split_first_chunk()
    {
        if word(first) != word(second) {
            return false;
        }
        (left, right) = (rest, others);
    }
    true
}

/// # Safety
///
/// `to` must be writable for the length of `bytes`, and must not overlap it.
#[inline]
pub(crate) unsafe fn copy(bytes: &[u8], to: NonNull<u8>) {
    let from = NonNull::from(bytes).cast::<u8>();
    // SAFETY: every word is within the length of `bytes`, and a `Word` needs no alignment.
    unsafe {
        if !(size_of::<Word>()..LONG).contains(&bytes.len()) {
            return to.copy_from_nonoverlapping(from, bytes.len());
        }
        // From the end backwards, so that only the first word can overlap another.
        let mut offset = bytes.len();
        while offset != 0 {
            offset = offset.saturating_sub(size_of::<Word>());
            to.add(offset).cast::<Word>().write(from.add(offset).cast().read());
        }
    }
}
