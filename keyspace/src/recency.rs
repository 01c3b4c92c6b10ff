//! The order in which keys were used, which the clock cannot tell within one second.
//!
//! Time is cut into epochs, and each key's mark is the epoch of its last use. With N keys, an epoch
//! ends after N / 16 uses, so a mark's 127 ages cover about eight uses of every key. Using a key
//! that is still young does not count, or polling a few keys would make all the others look alike.

use crate::Profile;
use crate::tables::Table;

const EPOCHS_PER_ROUND_OF_KEYS: usize = 16;

/// A key is young for up to this many epochs. In a small table it is fewer, to keep the exact order.
const MOST_YOUNG_EPOCHS: usize = 8;

/// The greatest age that is kept. The other half of a byte is the margin before an age wraps.
const MAX_AGE: u8 = 127;

/// After this many uses the ages in one more bucket are capped. That reaches every bucket within
/// the margin.
const USES_PER_BUCKET: u8 = 4;

#[derive(Clone, Copy)]
pub(crate) struct Recency {
    next_bucket: u32,
    uses_left_in_epoch: usize,
    uses_since_cap: u8,
    epoch: u8,
    oldest_young_age: u8,
}

impl Recency {
    pub(crate) const fn new() -> Self {
        Self {
            next_bucket: 0,
            uses_left_in_epoch: 0,
            uses_since_cap: 0,
            epoch: 0,
            oldest_young_age: 0,
        }
    }

    /// The mark of a key that is used now.
    pub(crate) fn mark(&self) -> u8 {
        self.epoch
    }

    /// How many epochs ago a key with this mark was used.
    pub(crate) fn age(&self, mark: u8) -> u8 {
        self.epoch.wrapping_sub(mark)
    }

    pub(crate) fn is_young(&self, mark: u8) -> bool {
        self.age(mark) <= self.oldest_young_age
    }

    /// Counts a new key, or a use of one that is not young, among `keys` that may be evicted.
    #[inline]
    pub(crate) fn count_use(&mut self, keys: usize) {
        self.uses_since_cap = self.uses_since_cap.saturating_add(1);
        self.uses_left_in_epoch = self.uses_left_in_epoch.checked_sub(1).unwrap_or_else(|| {
            self.epoch = self.epoch.wrapping_add(1);
            self.oldest_young_age = (keys / MOST_YOUNG_EPOCHS).min(MOST_YOUNG_EPOCHS - 1) as u8;
            keys / EPOCHS_PER_ROUND_OF_KEYS
        });
    }

    /// Keeps the ages of `keys` from wrapping. Call it before each use.
    #[inline]
    pub(crate) fn tidy<P: Profile>(&mut self, keys: &mut Table<P>) {
        if self.uses_since_cap >= USES_PER_BUCKET {
            self.cap_next_bucket(keys);
        }
    }

    #[inline(never)]
    fn cap_next_bucket<P: Profile>(&mut self, keys: &mut Table<P>) {
        (self.uses_since_cap, self.next_bucket) = (0, self.next_bucket.wrapping_add(1));
        let oldest = self.epoch.wrapping_sub(MAX_AGE);
        keys.map_marks(
            self.next_bucket,
            |mark| if self.age(mark) > MAX_AGE { oldest } else { mark },
        );
    }
}
