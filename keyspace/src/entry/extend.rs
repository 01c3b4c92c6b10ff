//! Turns the iterator of a `try_extend` into a [`Batch`].

use redlet_object::budget::{Headroom, Within};

use super::{Entry, Typed, empty};
use crate::batch::Batch;
use crate::{Error, Object, Partial};

struct Items<T, I, F> {
    rest: I,
    skipped: usize,
    may_shrink: fn(&T, I) -> bool,
    extend: F,
}

impl<T, I, F> Batch<T::Profile> for Items<T, I, F>
where
    T: Typed,
    I: Iterator + Clone,
    F: FnMut(Within<'_, T>, I, usize) -> Result<(), Partial>,
{
    fn add_to(
        &mut self,
        object: &mut Object<T::Profile>,
        headroom: &Headroom,
    ) -> Result<(), Partial> {
        let value = T::of_mut(object).map_err(|error| Partial::new(error, 0))?;
        (self.extend)(Within::new(value, headroom), self.rest.clone(), self.skipped)
    }

    fn copy_of(&self, object: &Object<T::Profile>) -> Result<Object<T::Profile>, Error> {
        let mut copy = T::of(object)?.to_object()?;
        copy.set_access_state(object.access_state());
        Ok(copy)
    }

    fn shrink(&self, copy: &mut Object<T::Profile>) {
        // The test lets the optimiser drop the code for the other types.
        if T::of(copy).is_ok() {
            copy.shrink_to_fit();
        }
    }

    fn skip(&mut self, count: usize) {
        self.skipped += self.rest.by_ref().take(count).count();
    }

    fn may_shrink(&self, object: &Object<T::Profile>) -> bool {
        T::of(object).is_ok_and(|value| (self.may_shrink)(value, self.rest.clone()))
    }
}

impl<T: Typed> Entry<'_, T> {
    /// Adds `items` through `extend`. That is called again after each eviction, with the items
    /// that are left and the number that came before them.
    pub(super) fn extend<I: Iterator + Clone>(
        &mut self,
        items: I,
        least_bytes_of: fn(I::Item) -> usize,
        may_shrink: fn(&T, I) -> bool,
        extend: impl FnMut(Within<'_, T>, I, usize) -> Result<(), Partial>,
    ) -> Result<(), Partial> {
        let lengths = items.clone().map(least_bytes_of);
        let (total, longest) = lengths.fold((0, 0), |(total, longest): (usize, usize), len| {
            (total.saturating_add(len), longest.max(len))
        });
        let (keyspace, target) = self.target(longest, empty::<T>);
        keyspace.write_batch(
            &target,
            &mut Items { rest: items, skipped: 0, may_shrink, extend },
            total,
        )
    }
}
