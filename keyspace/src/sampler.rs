//! Choosing the best of a few keys, where the order of use does not decide.

use core::iter;

use redlet_pool::{COLUMNS, Picker};

use crate::access::Clock;
use crate::eviction::{Spared, is_spared};
use crate::recency::Epoch;
use crate::tables::Stored;
use crate::{Object, Policy, Prng, Profile, Random};

/// How many keys are compared, unless none of them may be evicted.
const SAMPLES: usize = 8;

/// The rank of an expired key, which goes before any other.
const EXPIRED: u64 = u64::MAX;

/// Where the last sample ended. No key is compared twice before every other has been.
pub(crate) struct Sampler {
    bucket: usize,
}

impl Sampler {
    pub(crate) const START: Self = Self { bucket: 0 };

    /// Picks the best of the next few keys and of the one that is picked already, if any. Tells
    /// whether it has expired.
    #[inline]
    pub(crate) fn pick<P: Profile>(
        &mut self,
        picker: &mut Picker<'_, Object<P>>,
        mut ranking: Ranking<'_>,
    ) -> bool {
        let (buckets, mut best, mut seen) = (picker.buckets(), 0, 0);
        picker.keep_if(|stored| ranking.improves(&mut best, stored));
        for _ in 0..buckets {
            // Going down the columns spreads the keys of the smaller half over the whole round.
            self.bucket += COLUMNS;
            if self.bucket >= buckets {
                self.bucket = (self.bucket + 1) % COLUMNS;
            }
            picker.show(iter::once(self.bucket), |stored| {
                seen += 1;
                ranking.improves(&mut best, stored)
            });
            if seen >= SAMPLES && picker.picked().is_some() {
                break;
            }
        }
        best == EXPIRED
    }
}

/// What decides how soon a key should go.
pub(crate) struct Ranking<'a> {
    pub(crate) policy: Policy,
    pub(crate) clock: &'a Clock,
    pub(crate) now: Epoch,
    pub(crate) random: &'a mut Prng,
    pub(crate) spared: Option<&'a Spared<'a>>,
}

impl Ranking<'_> {
    /// Tells whether `stored` may be evicted and ranks no lower than `best`, which it then becomes.
    #[inline(never)]
    fn improves<P: Profile>(&mut self, best: &mut u64, stored: Stored<'_, P>) -> bool {
        let Self { policy, clock, .. } = *self;
        let (state, age) = (stored.item().access_state(), self.now.age_of(stored.mark()));
        let then_by_age = |rank: u32| u64::from(rank) << u32::BITS | u64::from(age);
        let rank = match stored.deadline() {
            None if !policy.is_all_keys() => return false,
            Some(deadline) if deadline < clock.millis => EXPIRED,
            Some(deadline) if policy == Policy::VolatileTtl => {
                (EXPIRED - 1).saturating_sub(deadline)
            }
            _ if policy.is_lru() => then_by_age(clock.idle(state)),
            _ if policy.is_lfu() => then_by_age((!clock.count(state)).into()),
            _ => then_by_age(self.random.next_u32() >> 1),
        };
        let improves = rank >= *best && !is_spared(stored, self.spared);
        if improves {
            *best = rank;
        }
        improves
    }
}
