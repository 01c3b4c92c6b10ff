//! The order in which keys were used, which the clock cannot tell within one second.
//!
//! Time is cut into epochs, and each key's mark is the epoch of its last use. With up to 512 keys
//! each use that counts starts an epoch. With N keys above that, an epoch lasts N / 512 such uses.
//! Either way the ages that are kept cover at least eight uses of every key.
//!
//! Uses that could give all the other keys the greatest age do not count, and share an epoch with
//! the use before: those that poll a few keys, absent or not, and those of keys that a volatile
//! policy cannot evict.

use redlet_pool::{COLUMNS, Half, MARK_BITS};

use crate::Profile;
use crate::access::Clock;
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

/// This many keys may be added and removed again and again, as if they were polled.
const MOST_PASSING_KEYS: u8 = 64;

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

/// The time in epochs, and what keeps the marks true. The small fields come first, where shorter
/// instructions reach them.
#[repr(C)]
pub(crate) struct Recency {
    /// The epoch, above its [`FRACTION_BITS`].
    time: u32,
    time_per_use: u32,
    /// Where in each half the ages are capped next.
    cursors: [u32; 2],
    next_column: u8,
    uses_until_tidy: u8,
    /// A key of up to this age is in about the newest quarter.
    oldest_young_age: u8,
    /// How far the counted uses of young keys exceed their share of all counted uses. At 255, young
    /// keys are being polled.
    excess_young_uses: u8,
    /// When a use last counted in spite of that.
    polled_minute: u8,
    /// The greatest of the recent arguments of `count_use_of_absent`.
    most_arrivals: u8,
    pub(crate) oldest: Oldest,
}

impl Recency {
    pub(crate) const START: Self = Self {
        time: 0,
        time_per_use: 0,
        cursors: [0; _],
        next_column: 0,
        uses_until_tidy: 0,
        oldest_young_age: 0,
        excess_young_uses: 0,
        polled_minute: 0,
        most_arrivals: 0,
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

    /// Counts the use of a key that has this mark. Even polling counts once a minute, which parts
    /// the keys that are still polled from those that no longer are.
    #[inline]
    pub(crate) fn count_use_of(&mut self, mark: u16, clock: &Clock) {
        if self.epoch().age_of(mark) <= self.oldest_young_age.into() && !self.admit_young_use() {
            if self.polled_minute == clock.minute as u8 {
                return;
            }
            self.polled_minute = clock.minute as u8;
        }
        self.count_use();
    }

    /// Counts a write to an absent key. `arrivals` is the number of keys that are there, evicted or
    /// expired. Until that grows, such writes add no key that stays, and are as uses of young keys.
    #[inline]
    pub(crate) fn count_use_of_absent(&mut self, arrivals: u8) {
        if self.most_arrivals.wrapping_sub(arrivals) >= MOST_PASSING_KEYS {
            self.most_arrivals = arrivals;
        } else if !self.admit_young_use() {
            return;
        }
        self.count_use();
    }

    #[inline]
    fn admit_young_use(&mut self) -> bool {
        let Some(excess) = self.excess_young_uses.checked_add(1) else { return false };
        self.excess_young_uses = excess;
        true
    }

    #[inline]
    fn count_use(&mut self) {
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
        self.oldest_young_age = (counted.min(round) / 4) as u8;
        // Young keys get half of the uses, and up to three quarters where the keys are few.
        let share = self.uses_until_tidy - self.uses_until_tidy / 4 - 2;
        self.excess_young_uses = self.excess_young_uses.saturating_sub(share);
        self.next_column = self.next_column.wrapping_add(1);

        let now = self.epoch();
        self.oldest.cap(self.next_column.into(), now);
        keys.map_marks(&mut self.cursors, |mark| now.mark_of(now.age_of(mark)));
    }
}
