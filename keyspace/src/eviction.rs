//! Choosing the key to evict, and knowing how much eviction could free.

use redlet_pool::Half;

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
        let by_use = |stored: Stored<'_, P>, coldness: u32| {
            coldness << u8::BITS | u32::from(recency.age(stored.mark()))
        };
        let is_eligible = |stored: Stored<'_, P>| {
            policy.may_evict(stored.deadline())
                && !spared.is_some_and(|spared| spared.contains(stored.key()))
        };
        let from = (&mut sampler.hands, policy.is_all_keys());
        let victim = if policy.is_lru() {
            // LRU has a loop of its own, which takes half the instructions.
            let rank = |stored: Stored<'_, P>| {
                if has_expired(stored, now) {
                    u32::MAX
                } else {
                    by_use(stored, clock.idle(stored.item().access_state()))
                }
            };
            let is_enough = |rank: u32, seen| sampler.search.ends(rank as u8, seen);
            tables.keys.best_sample(from, random, rank, is_eligible, is_enough)
        } else if policy != Policy::NoEviction {
            let mut dice = Prng::new(random.next_u32());
            let rank = |stored: Stored<'_, P>| match stored.deadline() {
                _ if has_expired(stored, now) => u64::MAX,
                _ if policy.is_lfu() => {
                    by_use(stored, (!clock.count(stored.item().access_state())).into()).into()
                }
                Some(deadline) if policy == Policy::VolatileTtl => (!deadline).saturating_sub(1),
                _ => dice.next_u32().into(),
            };
            tables.keys.best_sample(from, random, rank, is_eligible, |_, seen| seen >= SAMPLES)
        } else {
            None
        };
        let Some(victim) = victim else { return false };
        *(if has_expired(victim.get(), now) { &mut stats.expired } else { &mut stats.evicted }) +=
            1;
        tables::remove(victim, &mut tables.totals);
        true
    }
}
