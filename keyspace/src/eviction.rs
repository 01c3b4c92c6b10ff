//! Choosing the key to evict, and knowing how much eviction could free.

use redlet_pool::Half;

use crate::access::Clock;
use crate::expiry::has_expired;
use crate::sampler::SAMPLES;
use crate::tables::{self, Key, Stored, Table};
use crate::{Keyspace, Policy, Prng, Profile, Random};

/// The keys that a write works on, which it must not evict.
#[derive(Clone, Copy)]
pub(crate) struct Spared<'a> {
    /// The key being written.
    pub(crate) key: Key<'a>,
    /// The key being read from, if that is another.
    pub(crate) source: Option<Key<'a>>,
}

impl<'a> Spared<'a> {
    pub(crate) fn only(key: Key<'a>) -> Self {
        Self { key, source: None }
    }

    pub(crate) fn both(key: Key<'a>, source: Key<'a>) -> Self {
        Self { key, source: (source.bytes != key.bytes).then_some(source) }
    }

    fn contains(&self, bytes: &[u8]) -> bool {
        bytes == self.key.bytes || self.source.is_some_and(|source| bytes == source.bytes)
    }
}

impl<P: Profile> Keyspace<P> {
    /// What `heap_bytes` would be if every key were evicted that may be.
    #[inline(never)]
    pub(crate) fn unevictable_bytes(&self, spared: &Spared<'_>) -> usize {
        let (keys, totals) = (&self.tables.keys, &self.tables.totals);
        let (mut objects, mut records) = (0, [0; 2]);
        if self.policy == Policy::NoEviction {
            return self.heap_bytes();
        } else if !self.policy.is_all_keys() {
            // The whole plain half stays, so it counts with the objects.
            objects = totals.object_bytes - totals.volatile_object_bytes
                + keys.heap_bytes_of(Half::Plain);
            records[Half::Timed as usize] = totals.cleared_record_bytes;
        }
        for key in [Some(spared.key), spared.source] {
            if let Some(stored) = key.and_then(|key| self.tables.get(key))
                && self.policy.may_evict(stored.deadline())
            {
                objects += stored.item().heap_bytes();
                records[stored.half() as usize] += stored.record_bytes();
            }
        }
        let with_index = |half| match records[half as usize] {
            0 => 0,
            bytes => bytes + keys.fixed_bytes_of(half),
        };
        objects + with_index(Half::Plain) + with_index(Half::Timed)
    }

    /// What a record for the spared key in `half` would add to
    /// [`unevictable_bytes`](Self::unevictable_bytes).
    #[inline(never)]
    pub(crate) fn least_record_cost(&mut self, spared: &Spared<'_>, half: Half) -> usize {
        let (len, is_all_keys) = (spared.key.bytes.len(), self.policy.is_all_keys());
        let record_bytes = Table::<P>::record_bytes(half, len);
        let freed = match self.tables.get_mut(spared.key) {
            Some(old) if old.get().half() == Half::Timed || half == Half::Plain => return 0,
            Some(old) if is_all_keys => return record_bytes - old.get().record_bytes(),
            Some(old) => old.bytes_freed_by_removal(),
            None => 0,
        };
        let source = spared.source.and_then(|source| self.tables.get(source));
        let keeps_index = source.is_some_and(|source| source.half() == half)
            || (!is_all_keys && self.tables.totals.cleared_record_bytes > 0);
        let cost = match half {
            Half::Plain if !is_all_keys => self.tables.keys.least_to_insert(half, len),
            _ if keeps_index => record_bytes,
            _ => Table::<P>::bytes_with_one_key(half, len),
        };
        cost.saturating_sub(freed)
    }

    /// Evicts one key, or removes an expired one that it meets. Tells whether there was either.
    #[inline(never)]
    pub(crate) fn evict(&mut self, spared: Option<&Spared<'_>>) -> bool {
        let Self { tables, clock, recency, sampler, policy, random, stats, .. } = self;
        let (policy, now) = (*policy, clock.millis);
        if policy == Policy::NoEviction {
            return false;
        }
        let rank = |stored: Stored<'_, P>, random: &mut Prng| {
            let age = u32::from(recency.age(stored.mark()));
            if has_expired(stored, now) {
                u32::MAX
            } else if policy.is_lru() {
                clock.idle(stored.item().access_state()) << u8::BITS | age
            } else {
                rank_unless_lru(stored, age, policy, clock, random)
            }
        };
        let is_eligible = |stored: Stored<'_, P>| {
            policy.may_evict(stored.deadline())
                && !spared.is_some_and(|spared| spared.contains(stored.key()))
        };
        let is_enough = |rank: u32, seen| {
            if policy.is_lru() { sampler.search.ends(rank as u8, seen) } else { seen >= SAMPLES }
        };
        let from = (&mut sampler.hands, policy.is_all_keys());
        let victim = tables.keys.best_sample(from, random, rank, is_eligible, is_enough);
        let Some(victim) = victim else { return false };
        *(if has_expired(victim.get(), now) { &mut stats.expired } else { &mut stats.evicted }) +=
            1;
        tables::remove(victim, &mut tables.totals);
        true
    }
}

/// How soon a live key should go, the sooner the higher. It is kept out of LRU's loop.
#[inline(never)]
fn rank_unless_lru<P: Profile>(
    stored: Stored<'_, P>,
    age: u32,
    policy: Policy,
    clock: &Clock,
    random: &mut Prng,
) -> u32 {
    /// Past this many milliseconds, or 24 days, ranks are four seconds apart, to fit 32 bits.
    const EXACT: u64 = 1 << 31;
    match stored.deadline() {
        _ if policy.is_lfu() => {
            u32::from(!clock.count(stored.item().access_state())) << u8::BITS | age
        }
        Some(deadline) if policy == Policy::VolatileTtl => {
            let left = deadline - clock.millis;
            let scaled = left.checked_sub(EXACT).map_or(left, |later| EXACT + (later >> 12));
            (u32::MAX - 1).saturating_sub(scaled.try_into().unwrap_or(u32::MAX))
        }
        _ => random.next_u32(),
    }
}
