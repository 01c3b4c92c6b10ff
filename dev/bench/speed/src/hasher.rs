//! foldhash at its fastest, for the peers whose keys are byte strings.

use core::hash::{BuildHasher, BuildHasherDefault, Hasher};

use foldhash::fast::FixedState;

pub type BytesState = BuildHasherDefault<BytesHasher>;

/// Hashes one slice. A plain `FixedState` would pass its state through memory and also mix in the
/// length prefix, which together cost about as much as the hash.
#[derive(Default)]
pub struct BytesHasher(u64);

impl Hasher for BytesHasher {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        let mut hasher = FixedState::default().build_hasher();
        hasher.write(bytes);
        self.0 = hasher.finish();
    }

    #[inline]
    fn write_usize(&mut self, _length_prefix: usize) {}

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}
