//! The order in which keys were used, which the clock cannot tell within one second.
//!
//! Uses are counted in epochs, and each key's mark is the epoch of its last use. An epoch lasts one
//! use for every 16 keys, so the 127 ages that a mark can tell apart span eight uses of each key.

use crate::Profile;
use crate::tables::Table;

const KEYS_PER_EPOCH_USE: usize = 16;

/// The greatest age that is kept. The other half of a byte is the margin before an age wraps.
const MAX_AGE: u8 = 127;

/// After this many uses the ages in one more bucket are capped. That reaches every bucket well
/// within the margin.
const USES_PER_BUCKET: u32 = 4;

#[derive(Clone, Copy)]
pub(crate) struct Recency {
    uses: u32,
    uses_left_in_epoch: usize,
    epoch: u8,
}

impl Recency {
    pub(crate) const fn new() -> Self {
        Self { uses: 0, uses_left_in_epoch: 0, epoch: 0 }
    }

    /// The mark of a key that is used now.
    pub(crate) fn mark(&self) -> u8 {
        self.epoch
    }

    /// How many epochs ago a key with this mark was used.
    pub(crate) fn age(&self, mark: u8) -> u8 {
        self.epoch.wrapping_sub(mark)
    }

    /// Counts one use of any of `keys`.
    #[inline]
    pub(crate) fn count_use<P: Profile>(&mut self, keys: &mut Table<P>) {
        self.uses = self.uses.wrapping_add(1);
        if self.uses.is_multiple_of(USES_PER_BUCKET) {
            self.cap_ages(keys);
        }
        self.uses_left_in_epoch = self.uses_left_in_epoch.checked_sub(1).unwrap_or_else(|| {
            self.epoch = self.epoch.wrapping_add(1);
            keys.len() / KEYS_PER_EPOCH_USE
        });
    }

    #[inline(never)]
    fn cap_ages<P: Profile>(&self, keys: &mut Table<P>) {
        let oldest = self.epoch.wrapping_sub(MAX_AGE);
        keys.map_marks(self.uses / USES_PER_BUCKET, |mark| {
            if self.age(mark) > MAX_AGE { oldest } else { mark }
        });
    }
}
