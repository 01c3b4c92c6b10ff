//! Hashing that a client cannot predict, so that it cannot choose keys that collide.

use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;

use siphasher::sip::SipHasher13;

/// SipHash under a key that is drawn once, so that no table has to hold a copy of it.
#[derive(Clone, Copy, Default)]
pub(crate) struct SecretHasher;

impl BuildHasher for SecretHasher {
    type Hasher = SipHasher13;

    fn build_hasher(&self) -> SipHasher13 {
        static KEYED: LazyLock<SipHasher13> =
            LazyLock::new(|| SipHasher13::new_with_keys(random_bits(), random_bits()));
        *KEYED
    }
}

/// Bits from the system's generator, which is what seeds a `RandomState`.
pub(crate) fn random_bits() -> u64 {
    RandomState::new().hash_one(0)
}
