//! Writes of many elements, which are charged one element at a time where that is exact.

use redlet_object::budget::Headroom;

use crate::budget::Refusal;
use crate::write::{Creation, Target};
use crate::{Error, Keyspace, Kind, Object, Partial, Profile};

/// The elements that a write has still to add.
pub(crate) trait Batch<P: Profile> {
    /// Adds them to `object`, and stops at the first failure.
    fn add_to(&mut self, object: &mut Object<P>, headroom: &Headroom) -> Result<(), Partial>;

    /// Copies `object`, which is of their type. A firmware then links the copying of no other.
    fn copy_of(&self, object: &Object<P>) -> Result<Object<P>, Error>;

    /// Frees the spare capacity of such a copy.
    fn shrink(&self, copy: &mut Object<P>);

    /// Drops the first `count`, which have been added.
    fn skip(&mut self, count: usize);

    /// Whether a later one may free some of what an earlier one takes in `object`.
    fn may_shrink(&self, object: &Object<P>) -> bool;
}

impl<P: Profile> Keyspace<P> {
    /// Adds `batch`, whose elements take at least `least_bytes` in all, to the target.
    #[inline(never)]
    pub(crate) fn write_batch(
        &mut self,
        target: &Target<'_, P>,
        batch: &mut dyn Batch<P>,
        least_bytes: usize,
    ) -> Result<(), Partial> {
        if self.check_size(least_bytes).is_err() {
            return self.write_oversized(target, batch).map_err(|error| Partial::new(error, 0));
        }
        let (mut created, mut done, mut has_tried_whole) = (Creation::NONE, 0, false);
        let result = self.retry(&target.spared, &mut |keys| {
            let result = keys.try_write(target, &mut created, 0, &mut |object, headroom| {
                batch.add_to(object, headroom).map_err(|partial| {
                    batch.skip(partial.completed());
                    done += partial.completed();
                    partial.error()
                })
            });
            if matches!(result, Err(Refusal::Budget { .. }))
                && !created.is_waiting()
                && !has_tried_whole
            {
                has_tried_whole = true;
                return if keys.fits_as_a_whole(target, batch) { Ok(()) } else { result };
            }
            result
        });
        // The first elements are lost with a new key that could not be stored.
        let exists = self.tables.get(target.spared.key).is_some();
        result.map_err(|error| Partial::new(error, if exists { done } else { 0 }))
    }

    /// Adds the rest of `batch` if its net cost fits, though its next element does not.
    #[cold]
    fn fits_as_a_whole(&mut self, target: &Target<'_, P>, batch: &mut dyn Batch<P>) -> bool {
        let may_shrink = match self.tables.get(target.spared.key) {
            Some(stored) => batch.may_shrink(stored.item()),
            None => batch.may_shrink(&(target.empty)()),
        };
        may_shrink
            && self.add_to_copy(target, batch).is_ok_and(|copy| {
                self.try_store_changed(target, &mut Some(copy), &|copy| batch.shrink(copy)).is_ok()
            })
    }

    /// Adds all or none of a batch that alone passes the budget. It can fit only if it
    /// repeats its members.
    #[cold]
    fn write_oversized(
        &mut self,
        target: &Target<'_, P>,
        batch: &mut dyn Batch<P>,
    ) -> Result<(), Error> {
        if (target.empty)().kind() == Kind::List {
            return Err(Error::TooLarge);
        }
        match self.add_to_copy(target, batch) {
            Ok(copy) => self.store_changed(target, copy, &|copy| batch.shrink(copy)),
            Err(Error::OutOfMemory) => Err(Error::TooLarge),
            Err(error) => Err(error),
        }
    }

    fn add_to_copy(
        &self,
        target: &Target<'_, P>,
        batch: &mut dyn Batch<P>,
    ) -> Result<Object<P>, Error> {
        // The copy may pass the budget on the way, but not without bound.
        let headroom = self.headroom(self.budget.unwrap_or(usize::MAX).saturating_mul(2));
        let mut copy = self.copy_or_empty(target, |old| batch.copy_of(old))?;
        batch.add_to(&mut copy, &headroom)?;
        Ok(copy)
    }
}
