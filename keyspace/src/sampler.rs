//! How many keys an eviction compares.
//!
//! The oldest of a fixed few keys is now and then one that an exact LRU would keep, and a loop over
//! many keys then misses. So LRU goes on until it meets an old key. What counts as old follows the
//! traffic: it is the age that a search of the usual length just reaches.

use redlet_pool::Hands;

/// The keys that an eviction compares under the other policies.
pub(crate) const SAMPLES: usize = 8;

/// The keys that LRU compares on average.
const USUAL_SAMPLES: usize = 6;

/// The keys that LRU compares at most in the long run.
const MOST_SAMPLES: usize = 10;

/// How many comparisons short searches can save up for long ones. This bounds the cost of a write
/// that evicts several keys.
const MOST_SAVED: usize = 6;

/// The old age moves by one epoch when searches have seen this many keys more or fewer than usual.
const KEYS_PER_EPOCH: usize = 32;

/// Where the last eviction stopped, and what it learned.
#[derive(Clone, Copy)]
pub(crate) struct Sampler {
    pub(crate) hands: Hands,
    pub(crate) search: Search,
}

impl Sampler {
    /// No key is old at first, so the first search is a long one.
    pub(crate) const START: Self =
        Self { hands: Hands::START, search: Search { old_age: u16::MAX, saved: MOST_SAVED as u8 } };
}

/// When LRU stops looking for an older key.
#[derive(Clone, Copy)]
pub(crate) struct Search {
    /// An age in epochs, times [`KEYS_PER_EPOCH`].
    old_age: u16,
    saved: u8,
}

impl Search {
    /// Whether to stop after `seen` keys, of which the best has this `age`. It learns from a stop.
    #[inline]
    pub(crate) fn ends(&mut self, age: u8, seen: usize) -> bool {
        let (age, old_age) = (usize::from(age), usize::from(self.old_age));
        let allowed = MOST_SAMPLES + usize::from(self.saved);
        if seen < allowed && age < old_age / KEYS_PER_EPOCH {
            return false;
        }
        self.saved = allowed.saturating_sub(seen).min(MOST_SAVED) as u8;
        // It stays near the ages that are found, so that it follows a sudden change at once.
        let (least, most) = (age * KEYS_PER_EPOCH * 3 / 4, (age + 3) * KEYS_PER_EPOCH);
        self.old_age = (old_age + USUAL_SAMPLES).saturating_sub(seen).max(least).min(most) as u16;
        true
    }
}
