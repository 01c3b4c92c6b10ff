//! Choosing the key to evict, and knowing how much eviction could free.

use redlet_pool::{Half, Picker};

use crate::sampler::Ranking;
use crate::tables::{self, Key, Stored, Table};
use crate::{Keyspace, Policy, Profile};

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
}

/// Whether `stored` is one of the `spared` keys. It needs no `memcmp`, which would cost more flash.
#[inline(never)]
pub(crate) fn is_spared<P: Profile>(stored: Stored<'_, P>, spared: Option<&Spared<'_>>) -> bool {
    let Some(Spared { key, source }) = spared else { return false };
    [Some(key), source.as_ref()].into_iter().flatten().any(|key| key.bytes.iter().eq(stored.key()))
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
        let (policy, now) = (*policy, recency.epoch());
        if policy == Policy::NoEviction {
            return false;
        }
        let mut picker = Picker::new(&mut tables.keys, policy.is_all_keys());
        let is_oldest =
            policy.is_lru() && recency.oldest.pick(&mut picker, policy, (now, clock.millis));
        let has_expired = (!is_oldest || picker.picked().is_some_and(|key| is_spared(key, spared)))
            && sampler.pick(&mut picker, Ranking { policy, clock, now, random, spared });
        let Some(victim) = picker.into_picked() else { return false };
        *(if has_expired { &mut stats.expired } else { &mut stats.evicted }) += 1;
        tables::remove(victim, &mut tables.totals);
        true
    }
}
