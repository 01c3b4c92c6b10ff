//! Hashing and copying short byte strings.
//!
//! The `memcpy` that Rust supplies to firmware handles short strings a byte at a time.

use core::hash::{BuildHasher, Hasher};
use core::mem::MaybeUninit;
use core::ptr::NonNull;

use redlet_base::Value;

use crate::block::GRAIN;

type Word = [u8; 4];

/// Lends the text of `value` to `read`. Unlike `Value::text`, it builds no `Text` for a string.
#[inline(always)]
pub fn with_bytes<'v, R>(value: impl Into<Value<'v>>, read: impl FnOnce(&[u8]) -> R) -> R {
    value.into().with_text(read)
}

/// The hash that a table uses for the byte string `key`.
pub fn hash_bytes(builder: &impl BuildHasher, key: &[u8]) -> u32 {
    let mut hasher = builder.build_hasher();
    hasher.write(key);
    hasher.finish() as u32
}

/// # Safety
///
/// `to` must be writable for the length of `bytes`, and must not overlap it.
#[inline]
pub(crate) unsafe fn copy(bytes: &[u8], to: NonNull<u8>) {
    let (from, len) = (NonNull::from(bytes).cast::<u8>(), bytes.len());
    // SAFETY: every word is within the length of `bytes`, and a `Word` needs no alignment.
    unsafe {
        let copy_word =
            |offset| to.add(offset).cast::<Word>().write(from.add(offset).cast().read());
        match len {
            0 => {}
            4..=64 => {
                let mut start = 0;
                loop {
                    // Up to 16 bytes are four words, which overlap as much as they have to.
                    let part = (len - start).min(16);
                    let (inset, last) = (part / 8 * 4, start + part - 4);
                    [start, start + inset, last - inset, last].into_iter().for_each(copy_word);
                    if start + part == len {
                        break;
                    }
                    start = (start + 16).min(len - 4);
                }
            }
            _ => to.copy_from_nonoverlapping(from, len),
        }
    }
}

/// Copies a whole slot, whose padding may be uninitialised.
///
/// # Safety
///
/// Both slots must have `size` bytes, and that and their addresses must be multiples of [`GRAIN`].
#[inline(always)]
pub(crate) unsafe fn copy_slot(from: NonNull<u8>, to: NonNull<u8>, size: usize) {
    let (from, to) = (from.cast::<MaybeUninit<u32>>(), to.cast::<MaybeUninit<u32>>());
    // SAFETY: every word is aligned, and within both slots.
    (0..size / GRAIN).for_each(|word| unsafe { to.add(word).write(from.add(word).read()) });
}
