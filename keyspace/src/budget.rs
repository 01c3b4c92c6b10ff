//! Trying a write within the budget, and freeing memory when it is refused.

use redlet_object::budget::Headroom;
use redlet_pool::{Half, heap_has};

use crate::eviction::Spared;
use crate::{Error, Keyspace, Policy, Profile};

/// Why an attempt at a write failed.
#[derive(Clone, Copy)]
pub(crate) enum Refusal {
    /// The budget has too little headroom.
    Budget {
        /// What must be freed before another attempt is worth making.
        shortfall: usize,
        /// The least that the write adds, however many keys are evicted.
        growth: usize,
    },
    /// The allocator refused a write that needs about this many bytes at once.
    Allocator(usize),
    /// Freeing memory would not help.
    Final(Error),
}

impl Refusal {
    /// Classifies an `error` that the budget did not cause, from a write of about `bytes`.
    pub(crate) fn of(error: Error, bytes: usize) -> Self {
        if error == Error::OutOfMemory { Self::Allocator(bytes) } else { Self::Final(error) }
    }

    /// Classifies an `error` from the table of keys, which was given `headroom`.
    ///
    /// Any eviction may free a slot for the record, so the write is tried again after each one.
    pub(crate) fn of_table(error: Error, headroom: &Headroom, growth: usize, key: &[u8]) -> Self {
        if headroom.shortfall() > 0 {
            Self::Budget { shortfall: 0, growth }
        } else {
            Self::of(error, key.len())
        }
    }
}

/// One attempt at a write. A refused one changes nothing, except that a batch keeps the elements
/// that it has added, and the next attempt adds the rest.
pub(crate) type Attempt<'a, P> = &'a mut dyn FnMut(&mut Keyspace<P>) -> Result<(), Refusal>;

impl<P: Profile> Keyspace<P> {
    /// The bytes that the budget has left, or `usize::MAX` if there is no budget.
    #[inline]
    pub(crate) fn free_bytes(&self) -> usize {
        self.budget.map_or(usize::MAX, |budget| budget.saturating_sub(self.heap_bytes()))
    }

    /// As [`free_bytes`](Self::free_bytes), but `None` over the budget, where a write must evict.
    #[inline]
    pub(crate) fn free_bytes_unless_over(&self) -> Option<usize> {
        self.budget.map_or(Some(usize::MAX), |budget| budget.checked_sub(self.heap_bytes()))
    }

    /// Refuses `bytes` that an empty keyspace could not hold.
    #[inline]
    pub(crate) fn check_size(&self, bytes: usize) -> Result<(), Error> {
        if self.budget.is_some_and(|budget| bytes > budget) { Err(Error::TooLarge) } else { Ok(()) }
    }

    /// Repeats `attempt`, freeing memory in between, until it succeeds or no more can be freed.
    #[inline(never)]
    pub(crate) fn retry(
        &mut self,
        spared: &Spared<'_>,
        attempt: Attempt<'_, P>,
    ) -> Result<(), Error> {
        while let Err(refusal) = attempt(self) {
            self.free_for(spared, refusal)?;
        }
        self.evict_to_budget(Some(spared));
        Ok(())
    }

    /// Frees memory so that a refused write can be tried again, or returns the write's error.
    #[inline(never)]
    pub(crate) fn free_for(&mut self, spared: &Spared<'_>, refusal: Refusal) -> Result<(), Error> {
        let has_freed = match refusal {
            Refusal::Budget { shortfall, growth } => {
                self.check_size(growth)?;
                self.free_for_budget(spared, shortfall, growth)
            }
            // A saver can go on without its copy, so that goes before any key.
            Refusal::Allocator(_) if self.backlog.release() => true,
            Refusal::Allocator(bytes) => {
                // The write will need the indexes again, so freeing them gains nothing.
                let indexes =
                    [Half::Plain, Half::Timed].map(|half| self.tables.keys.fixed_bytes_of(half));
                let evictable = self.heap_bytes().saturating_sub(self.unevictable_bytes(spared));
                let may_evict = evictable > 0
                    && heap_has(
                        bytes.saturating_sub(evictable.saturating_sub(indexes[0] + indexes[1])),
                    );
                self.free_some(Some(spared), may_evict)
            }
            Refusal::Final(error) => return Err(error),
        };
        if has_freed { Ok(()) } else { Err(Error::OutOfMemory) }
    }

    /// Whether evicting all that may be evicted would leave headroom for `growth`.
    pub(crate) fn could_fit(&self, spared: &Spared<'_>, growth: usize) -> bool {
        self.check_size(self.unevictable_bytes(spared).saturating_add(growth)).is_ok()
    }

    /// Removes keys until `shortfall` more bytes are free, and tells whether it removed any.
    fn free_for_budget(&mut self, spared: &Spared<'_>, shortfall: usize, growth: usize) -> bool {
        let (len, wanted) = (self.len(), self.free_bytes().saturating_add(shortfall));
        let may_evict = self.policy != Policy::NoEviction && self.could_fit(spared, growth);
        while self.free_some(Some(spared), may_evict) && self.free_bytes() < wanted {}
        self.len() < len
    }

    /// Evicts as far as the policy allows if the keyspace is over its budget, as after a load.
    #[inline]
    pub(crate) fn evict_to_budget(&mut self, spared: Option<&Spared<'_>>) {
        while self.check_size(self.heap_bytes()).is_err() && self.free_some(spared, true) {}
    }

    /// Removes an expired key or evicts one, and tells whether it could.
    #[inline(never)]
    pub(crate) fn free_some(&mut self, spared: Option<&Spared<'_>>, may_evict: bool) -> bool {
        self.remove_some_expired(false)
            || (may_evict && self.evict(spared))
            || self.remove_some_expired(true)
    }
}
