//! Measuring what a write costs, by a dry run on a copy of the few nodes that it can touch.
//!
//! That is needed when a write splits or merges nodes, or frees some after it has taken others.

use core::ops::Range;

use redlet_base::{Error, Quota, TryBox, Value};
use redlet_quicklist::{End, LongList, node};

use super::convert::may_be_copied_back;
use super::{List, Repr};
use crate::Profile;

/// A write to a list at a position.
type Write<'a, P> = &'a dyn Fn(&mut List<P>, usize, Quota<'_>) -> Result<(), Error>;

impl<P: Profile> List<P> {
    /// Runs `write`, which stores `value` and touches only `positions` and the ends of the list.
    /// If `quota` refuses one of its steps, the write still runs if its net cost fits.
    #[inline]
    pub(super) fn write_near(
        &mut self,
        positions: Range<usize>,
        value: Value<'_>,
        quota: Quota<'_>,
        write: Write<'_, P>,
    ) -> Result<(), Error> {
        match write(self, positions.start, quota) {
            Err(_) if quota.shortfall() > 0 => {
                self.write_if_net_fits(positions, value, quota, write)
            }
            result => result,
        }
    }

    #[cold]
    fn write_if_net_fits(
        &mut self,
        positions: Range<usize>,
        value: Value<'_>,
        quota: Quota<'_>,
        write: Write<'_, P>,
    ) -> Result<(), Error> {
        let step_cost = quota.take_refused();
        quota.admit_element(value)?;
        let dry_run = self.excerpt(positions.clone()).and_then(|(mut excerpt, skipped)| {
            let before = excerpt.heap_bytes();
            write(&mut excerpt, positions.start - skipped, Quota::UNLIMITED)?;
            Ok(excerpt.heap_bytes().saturating_sub(before))
        });
        let cost = match dry_run {
            Ok(net_cost) => net_cost.min(step_cost),
            Err(error) if step_cost == usize::MAX => return Err(error),
            Err(_) => step_cost,
        };
        quota.require(cost)?;
        let before = self.heap_bytes();
        let result = write(self, positions.start, Quota::UNLIMITED);
        // The allocator may have refused the dry run some spare capacity that it granted here.
        if !quota.covers_swap(before, self.heap_bytes()) {
            self.shrink_to_fit();
        }
        result
    }

    /// The bytes that removing the element at `end` would free.
    pub(crate) fn freed_by_pop(&self, end: End) -> Result<usize, Error> {
        let Some(last) = self.len().checked_sub(1) else { return Ok(0) };
        let position = if end == End::Front { 0 } else { last };
        let (mut excerpt, _) = self.excerpt(position..position)?;
        let before = excerpt.heap_bytes();
        excerpt.trim_end(end, 1);
        Ok(before - excerpt.heap_bytes())
    }

    /// As [`LongList::excerpt`], for either encoding.
    fn excerpt(&self, positions: Range<usize>) -> Result<(Self, usize), Error> {
        Ok(match &self.0 {
            Repr::Packed(packed) => (Self(Repr::Packed(node::copy_with_capacity(packed)?)), 0),
            // What packing the list again would free depends on all of it.
            Repr::Long(long)
                if may_be_copied_back::<P>(long.len().saturating_sub(positions.len() + 1)) =>
            {
                (self.try_clone()?, 0)
            }
            Repr::Long(long) => {
                let (excerpt, skipped) = long.excerpt(positions)?;
                (Self(Repr::Long(TryBox::new(excerpt)?)), skipped)
            }
        })
    }
}
