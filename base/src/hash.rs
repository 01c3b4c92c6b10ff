//! The default hash function: one 32-bit multiplication for every four bytes.

use core::hash::{BuildHasher, Hasher};

// These are the leading digits of the golden ratio and of pi. Both are odd and evenly mixed.
const MULTIPLIER: u32 = 0x9e37_79b9;
const OFFSET: u32 = 0x243f_6a89;

/// The hasher that Redlet's tables use unless given another. It is small and fast on 32-bit cores.
///
/// It is not cryptographic, whatever the seed: someone who chooses the keys can make them collide.
/// For keys that come from a network, give the table a keyed hasher, such as `SipHasher13` of the
/// `siphasher` crate with a secret key. Hashes may change between releases, so do not store them.
#[derive(Clone, Copy, Debug, Default)]
pub struct DefaultHashBuilder([u32; 2]);

impl DefaultHashBuilder {
    /// The hasher whose seed is 0.
    pub const fn new() -> Self {
        Self::with_seed(0)
    }

    /// A hasher that spreads keys differently for each `seed`.
    pub const fn with_seed(seed: u64) -> Self {
        Self([seed as u32, (seed >> 32) as u32])
    }
}

impl BuildHasher for DefaultHashBuilder {
    type Hasher = DefaultHasher;

    #[inline]
    fn build_hasher(&self) -> DefaultHasher {
        let [first, last] = self.0;
        DefaultHasher { state: first, last }
    }
}

/// The state of one hash by [`DefaultHashBuilder`].
#[derive(Clone, Debug)]
pub struct DefaultHasher {
    state: u32,
    /// The half of the seed that goes in at the end.
    last: u32,
}

/// The two halves of a product, combined so that every bit of `word` reaches every bit.
#[inline(always)]
fn fold(word: u32) -> u32 {
    let product = u64::from(word) * u64::from(MULTIPLIER);
    product as u32 ^ (product >> 32) as u32
}

impl Hasher for DefaultHasher {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        // The last word overlaps the one before it, so the length must be hashed too.
        let mut state = self.state.wrapping_add((bytes.len() as u32).wrapping_mul(OFFSET));
        let mut rest = bytes;
        while let Some((word, tail @ [_, ..])) = rest.split_first_chunk() {
            state = fold(state ^ u32::from_le_bytes(*word));
            rest = tail;
        }
        let last = match bytes.last_chunk() {
            Some(word) => u32::from_le_bytes(*word),
            None => bytes.iter().fold(1, |word, &byte| word << 8 | u32::from(byte)),
        };
        self.state = fold(state ^ last);
    }

    #[inline]
    fn write_u8(&mut self, word: u8) {
        self.write_u32(word.into());
    }

    #[inline]
    fn write_u16(&mut self, word: u16) {
        self.write_u32(word.into());
    }

    #[inline]
    fn write_u32(&mut self, word: u32) {
        self.state = fold(self.state.wrapping_add(OFFSET) ^ word);
    }

    #[inline]
    fn finish(&self) -> u64 {
        let low = fold(self.state ^ self.last);
        u64::from(fold(low ^ OFFSET)) << 32 | u64::from(low)
    }
}
