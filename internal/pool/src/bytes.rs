//! Hashing and copying short byte strings.
//!
//! The `memcpy` that Rust supplies to firmware handles short strings a byte at a time.

use core::hash::{BuildHasher, Hasher};
use core::ptr::NonNull;

use redlet_base::Value;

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
            // Four words, which overlap as much as they have to.
            4..=16 => {
                let (inset, last) = (len / 8 * 4, len - 4);
                copy_word(0);
                copy_word(inset);
                copy_word(last - inset);
                copy_word(last);
            }
            _ => to.copy_from_nonoverlapping(from, len),
        }
    }
}
