//! Making room, for the budget and for the allocator.

use alloc::vec::Vec;
use core::hint::black_box;

use crate::tables::Tables;
use crate::{Error, Keyspace, Policy, Profile};

/// The keys drawn for each eviction.
const SAMPLES: usize = 5;
/// The steps of a sweep that is tried before each eviction or refusal.
const SWEEP_STEPS: usize = 4;

/// The keys that a write works on, which it must not evict.
#[derive(Clone, Copy)]
pub(crate) struct Spared<'a> {
    /// The key being written.
    pub(crate) key: &'a [u8],
    /// The key being read from, or the same one.
    pub(crate) source: &'a [u8],
}

impl<'a> Spared<'a> {
    pub(crate) fn only(key: &'a [u8]) -> Self {
        Self { key, source: key }
    }

    fn keys(&self) -> impl Iterator<Item = &'a [u8]> {
        [self.key, self.source].into_iter().take(if self.key == self.source { 1 } else { 2 })
    }

    fn contains(&self, key: &[u8]) -> bool {
        key == self.key || key == self.source
    }
}

impl<P: Profile> Keyspace<P> {
    /// Whether the budget has room for `bytes` more.
    pub(crate) fn has_room(&self, bytes: usize) -> bool {
        self.budget.is_none_or(|budget| self.heap_bytes().saturating_add(bytes) <= budget)
    }

    /// Refuses `bytes` that an empty keyspace would have no room for.
    #[doc(hidden)]
    pub fn check_size(&self, bytes: usize) -> Result<(), Error> {
        if self.budget.is_some_and(|budget| bytes > budget) { Err(Error::TooLarge) } else { Ok(()) }
    }

    /// Whether evicting all that may be evicted would leave room to trade `old` bytes for `new`.
    pub(crate) fn could_fit(&self, spared: &Spared<'_>, old: usize, new: usize) -> bool {
        self.budget.is_none_or(|budget| {
            let kept = self.heap_bytes().saturating_sub(old + self.evictable(Some(spared)));
            kept.saturating_add(new) <= budget
        })
    }

    /// Makes room for the spared key to have an object of `object_bytes`, and calls `put`.
    pub(crate) fn admit(
        &mut self,
        spared: Spared<'_>,
        object_bytes: usize,
        is_volatile: bool,
        put: &mut dyn FnMut(&mut Tables<P>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let key = spared.key;
        loop {
            if !self.fits(key, object_bytes, is_volatile) {
                let weight = Tables::<P>::weigh(key, object_bytes, is_volatile);
                self.check_size(weight)?;
                self.free_for_budget(&spared, self.tables.weight_of(key), weight)?;
            } else if let Err(error) = put(&mut self.tables) {
                self.free_for_allocator(&spared, key.len(), error)?;
            } else {
                return Ok(());
            }
        }
    }

    fn fits(&self, key: &[u8], object_bytes: usize, is_volatile: bool) -> bool {
        self.budget.is_none_or(|budget| {
            let old = self.tables.get(key).map_or(0, |object| object.heap_bytes());
            let tables = self.tables.bytes_to_put(key, is_volatile);
            self.heap_bytes().saturating_sub(old) + tables + object_bytes <= budget
        })
    }

    /// Removes a key or a few, unless no number of them would let `old` bytes become `new`.
    pub(crate) fn free_for_budget(
        &mut self,
        spared: &Spared<'_>,
        old: usize,
        new: usize,
    ) -> Result<(), Error> {
        let has_freed = self.sweep(SWEEP_STEPS) > 0
            || (self.could_fit(spared, old, new) && self.evict(Some(spared)));
        if has_freed { Ok(()) } else { Err(Error::OutOfMemory) }
    }

    /// Removes a key or a few so that a write of `bytes` can be tried again, or gives `error` back.
    pub(crate) fn free_for_allocator(
        &mut self,
        spared: &Spared<'_>,
        bytes: usize,
        error: Error,
    ) -> Result<(), Error> {
        let has_freed = error == Error::OutOfMemory
            && (self.sweep(SWEEP_STEPS) > 0 || self.evict_for_allocator(spared, bytes));
        if has_freed { Ok(()) } else { Err(error) }
    }

    fn evict_for_allocator(&mut self, spared: &Spared<'_>, bytes: usize) -> bool {
        let evictable = self.evictable(Some(spared));
        evictable > 0 && heap_has(bytes.saturating_sub(evictable)) && self.evict(Some(spared))
    }

    pub(crate) fn evict_to_budget(&mut self, spared: Option<&Spared<'_>>) {
        while !self.has_room(0) && (self.sweep(SWEEP_STEPS) > 0 || self.evict(spared)) {}
    }

    /// The weight of the keys that may be evicted.
    #[inline(never)]
    fn evictable(&self, spared: Option<&Spared<'_>>) -> usize {
        if self.policy == Policy::NoEviction {
            return 0;
        }
        let all = self.tables.total_weight(!self.policy.is_all_keys());
        self.spared_candidates(spared)
            .fold(all, |rest, key| rest.saturating_sub(self.tables.weight_of(key)))
    }

    /// The spared keys that the policy could otherwise evict.
    fn spared_candidates<'a>(&self, spared: Option<&Spared<'a>>) -> impl Iterator<Item = &'a [u8]> {
        spared.into_iter().flat_map(Spared::keys).filter(|key| {
            if self.policy.is_all_keys() {
                self.tables.get(key).is_some()
            } else {
                self.tables.deadline(key).is_some()
            }
        })
    }

    /// Evicts one key, and tells whether there was one to evict.
    #[inline(never)]
    fn evict(&mut self, spared: Option<&Spared<'_>>) -> bool {
        let (policy, volatile_only) = (self.policy, !self.policy.is_all_keys());
        let candidates = if volatile_only { self.volatile_len() } else { self.len() };
        if policy == Policy::NoEviction || candidates <= self.spared_candidates(spared).count() {
            return false;
        }
        let samples = if policy.is_random() { 1 } else { SAMPLES };
        let rank = |key: &[u8], state, deadline: u64| match policy {
            _ if spared.is_some_and(|spared| spared.contains(key)) => None,
            Policy::VolatileTtl => Some(!deadline),
            _ => Some(self.clock.coldness(state, policy).into()),
        };
        // A draw may hold spared keys alone, but at least one key in three is not spared.
        let has_evicted = (0..u8::MAX).any(|_| {
            self.tables.remove_sampled(volatile_only, &mut self.random, samples, rank).is_some()
        });
        self.stats.evicted += u64::from(has_evicted);
        has_evicted
    }
}

/// Whether the allocator has a block of `bytes`. Asking for one is the only way to learn that.
fn heap_has(bytes: usize) -> bool {
    let mut block = Vec::<u8>::new();
    let is_granted = block.try_reserve_exact(bytes).is_ok();
    // The optimiser may otherwise drop the request and assume that it was granted.
    black_box(block.as_mut_ptr());
    is_granted
}
