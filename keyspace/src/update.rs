//! Changes whose cost is not known until they have run, and which may be made on a copy.

use redlet_object::budget::{self, Headroom};

use crate::budget::Refusal;
use crate::totals::is_empty_collection;
use crate::write::{Change, Target};
use crate::{Error, Keyspace, Object, Profile};

/// What eviction may leave allocated besides the keys that stay: a page and part of the index.
const EVICTION_SLACK: usize = 1024;

impl<P: Profile> Keyspace<P> {
    /// Applies `change`, which adds at most one element and heeds no headroom.
    ///
    /// It cannot be undone, so it is made in place only if the budget can take the most that it
    /// could add. Otherwise it is made on a copy, whose size then shows what it took.
    pub(crate) fn write_unchecked(
        &mut self,
        target: &Target<'_, P>,
        change: Change<'_, P>,
    ) -> Result<(), Error> {
        let spared = &target.spared;
        self.check_size(target.bytes)?;
        let is_safe = |growth: usize| {
            growth <= self.free_bytes()
                || self.could_fit(spared, growth.saturating_add(EVICTION_SLACK))
        };
        let is_safe_in_place = self.tables.get(spared.key).is_some_and(|stored| {
            self.budget.is_none() || is_safe(budget::most_growth(stored.item(), target.bytes))
        });
        if !is_safe_in_place {
            let object = self.change_copy(target, change)?;
            return self.store_changed(target, object, &Object::shrink_to_fit);
        }
        let before = self.heap_bytes();
        let result =
            self.write(target, &mut |object, _| change(object, &Headroom::new(usize::MAX)));
        if self.heap_bytes() > before {
            self.evict_to_budget(Some(spared));
        }
        result
    }

    /// A copy of the target's object after `change`. It evicts only if the allocator refuses.
    pub(crate) fn change_copy(
        &mut self,
        target: &Target<'_, P>,
        change: Change<'_, P>,
    ) -> Result<Object<P>, Error> {
        loop {
            let changed = self
                .copy_or_empty(target, Object::try_clone)
                .and_then(|mut copy| change(&mut copy, &Headroom::new(usize::MAX)).map(|()| copy));
            let error = match changed {
                Ok(copy) => return Ok(copy),
                Err(error) => error,
            };
            let copied =
                self.tables.get(target.spared.key).map_or(0, |old| old.item().heap_bytes());
            self.free_for(&target.spared, Refusal::of(error, target.bytes.saturating_add(copied)))?;
        }
    }

    /// What `copy` makes of the target's object, or an empty one if the key is absent.
    pub(crate) fn copy_or_empty(
        &self,
        target: &Target<'_, P>,
        copy: impl FnOnce(&Object<P>) -> Result<Object<P>, Error>,
    ) -> Result<Object<P>, Error> {
        let stored = self.tables.get(target.spared.key);
        stored.map_or_else(|| Ok((target.empty)()), |old| copy(old.item()))
    }

    /// Stores what [`change_copy`](Self::change_copy) made. `shrink` frees its spare capacity.
    #[inline(never)]
    pub(crate) fn store_changed(
        &mut self,
        target: &Target<'_, P>,
        object: Object<P>,
        shrink: &dyn Fn(&mut Object<P>),
    ) -> Result<(), Error> {
        let mut slot = Some(object);
        self.retry(&target.spared, &mut |keys| keys.try_store_changed(target, &mut slot, shrink))
    }

    pub(crate) fn try_store_changed(
        &mut self,
        target: &Target<'_, P>,
        slot: &mut Option<Object<P>>,
        shrink: &dyn Fn(&mut Object<P>),
    ) -> Result<(), Refusal> {
        if slot.as_ref().is_some_and(is_empty_collection) {
            self.tables.remove(target.spared.key);
            return Ok(());
        }
        let deadline = match self.tables.get(target.spared.key) {
            Some(stored) => stored.deadline(),
            None if self.is_over(*target.expiry) => return Ok(()),
            None => self.resolve(*target.expiry, None),
        };
        self.try_store(&target.spared, slot, deadline, 0).or_else(|_| {
            // No key is evicted, and no write refused, for the sake of spare capacity.
            slot.iter_mut().for_each(shrink);
            self.try_store(&target.spared, slot, deadline, 0)
        })
    }
}
