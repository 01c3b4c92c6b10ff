//! The order in which keys were used, which the clock cannot tell within one second.
//!
//! Time is cut into epochs, and each key's mark is the epoch of its last use. With up to 512 keys
//! each use starts an epoch, so the marks give the exact order. With N keys above that, an epoch
//! lasts N / 512 uses. Either way the ages that are kept cover at least eight uses of every key.
//!
//! Uses that could give all the other keys the greatest age do not count, and share an epoch with
//! the use before: those that poll a few keys, and those of keys that a volatile policy cannot evict.

use redlet_pool::{COLUMNS, Half, MARK_BITS};

use crate::Profile;
use crate::oldest::Oldest;
use crate::tables::Table;

const EPOCHS_PER_ROUND_OF_KEYS: usize = 512;

/// The bits in which time counts parts of an epoch.
const FRACTION_BITS: u32 = u32::BITS - MARK_BITS;

/// The greatest age that is kept. The other half of a mark's range is the margin before it wraps.
pub(crate) const MAX_AGE: u32 = (1 << (MARK_BITS - 1)) - 1;

/// In this many epochs, as many buckets as there are keys have their ages capped. A round of the
/// table takes at most a seventh longer, which is still within the margin.
const EPOCHS_PER_ROUND_OF_CAPS: usize = 3072;

/// An epoch, by which marks are turned into ages and back.
#[derive(Clone, Copy)]
pub(crate) struct Epoch(u32);

impl Epoch {
    /// How many epochs ago a key with this mark was used.
    #[inline(always)]
    pub(crate) fn age_of(self, mark: u16) -> u32 {
        self.0.wrapping_sub(mark.into()) % (1 << MARK_BITS)
    }

    /// The mark of a key that was used `age` epochs ago, or the oldest that is kept.
    #[inline(always)]
    pub(crate) fn mark_of(self, age: u32) -> u16 {
        self.0.wrapping_sub(age.min(MAX_AGE)) as u16
    }

    /// The epoch that is this many later.
    #[inline(always)]
    pub(crate) fn plus(self, epochs: u32) -> Self {
        Self(self.0 + epochs)
    }
}

/// The time in epochs, and what keeps the marks true.
pub(crate) struct Recency {
    /// The epoch, above its [`FRACTION_BITS`].
    time: u32,
    time_per_use: u32,
    next_bucket: u32,
    uses_until_tidy: u8,
    /// A key of up to this age is in about the newer half.
    oldest_young_age: u8,
    /// How far the counted uses of young keys exceed half of all counted uses. Once this is full,
    /// young keys are being polled.
    excess_young_uses: u8,
    pub(crate) oldest: Oldest,
}

impl Recency {
    pub(crate) const START: Self = Self {
        time: 0,
        time_per_use: 0,
        next_bucket: 0,
        uses_until_tidy: 0,
        oldest_young_age: 0,
        excess_young_uses: 0,
        oldest: Oldest::START,
    };

    #[inline(always)]
    pub(crate) fn epoch(&self) -> Epoch {
        Epoch(self.time >> FRACTION_BITS)
    }

    /// The mark of a key that is used now.
    #[inline(always)]
    pub(crate) fn mark(&self) -> u16 {
        self.epoch().mark_of(0)
    }

    /// Counts the use of a key that has this mark.
    #[inline]
    pub(crate) fn count_use_of(&mut self, mark: u16) {
        if self.epoch().age_of(mark) <= self.oldest_young_age.into() {
            let Some(excess) = self.excess_young_uses.checked_add(1) else { return };
            self.excess_young_uses = excess;
        }
        self.count_use();
    }

    /// Counts a use, such as that of a key that is about to be added.
    #[inline]
    pub(crate) fn count_use(&mut self) {
        self.time = self.time.wrapping_add(self.time_per_use);
        self.uses_until_tidy = self.uses_until_tidy.wrapping_sub(1);
    }

    /// Gives the keys without deadlines the greatest age, so that their idle times decide. A
    /// volatile policy does not count their uses.
    pub(crate) fn forget_plain_keys<P: Profile>(&mut self, keys: &mut Table<P>) {
        keys.set_marks(Half::Plain, self.epoch().mark_of(MAX_AGE));
        (0..COLUMNS).for_each(|column| self.oldest.set_bound(column, MAX_AGE, self.epoch()));
    }

    /// The mark for a key with this `hash` that is said to have been idle for `seconds`. Its place
    /// in the order is not known, so its idle time has to decide.
    pub(crate) fn mark_for_idle(&mut self, hash: u32, seconds: u32) -> u16 {
        self.oldest.set_bound(hash as usize, MAX_AGE, self.epoch());
        self.epoch().mark_of(if seconds == 0 { 0 } else { MAX_AGE })
    }

    /// Whether [`tidy`](Self::tidy) must be called before another use is counted.
    #[inline]
    pub(crate) fn is_untidy(&self) -> bool {
        self.uses_until_tidy == 0
    }

    /// Keeps the ages of `keys` from wrapping, and fits the epochs to the number whose uses are
    /// `counted`.
    #[inline(never)]
    pub(crate) fn tidy<P: Profile>(&mut self, keys: &mut Table<P>, counted: usize) {
        let round = EPOCHS_PER_ROUND_OF_KEYS;
        self.time_per_use = ((round << FRACTION_BITS) / counted.max(round)) as u32;
        self.uses_until_tidy = (EPOCHS_PER_ROUND_OF_CAPS / counted.clamp(COLUMNS, round)) as u8;
        self.oldest_young_age = u8::try_from(counted / 2).unwrap_or(u8::MAX);
        self.excess_young_uses = self.excess_young_uses.saturating_sub(self.uses_until_tidy / 2);
        self.next_bucket = self.next_bucket.wrapping_add(1);

        let now = self.epoch();
        self.oldest.cap(self.next_bucket as usize, now);
        keys.map_marks(self.next_bucket, |mark| now.mark_of(now.age_of(mark)));
    }
}
