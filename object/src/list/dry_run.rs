//! Making a write on a copy of the few nodes that it can touch, to learn what it costs.
//!
//! That is needed when a write splits or merges nodes, or frees some after it has taken others.
//! Merging and shrinking take memory, which the allocator might refuse a second time. So the write
//! is not repeated: the copy replaces those nodes.

use core::fmt;
use core::ops::Range;

use redlet_base::{Error, Quota, TryBox, Value};
use redlet_quicklist::{End, LongList, node};

use super::convert::may_be_copied_back;
use super::{List, Repr};
use crate::{Embedded, Profile};

/// A write to a list at a position.
type Write<'a, P> = &'a dyn Fn(&mut List<P>, usize, Quota<'_>) -> Result<(), Error>;

/// An excerpt of a list, after a write near `positions`.
struct DryRun<P: Profile> {
    excerpt: List<P>,
    is_whole: bool,
    positions: Range<usize>,
    /// The heap bytes of the excerpt before the write.
    old_bytes: usize,
}

impl<P: Profile> DryRun<P> {
    #[inline]
    fn of(list: &List<P>, positions: Range<usize>, write: Write<'_, P>) -> Result<Self, Error> {
        let (mut excerpt, skipped) = list.excerpt(positions.clone())?;
        let (is_whole, old_bytes) = (excerpt.len() == list.len(), excerpt.heap_bytes());
        write(&mut excerpt, positions.start - skipped, Quota::UNLIMITED)?;
        Ok(Self { excerpt, is_whole, positions, old_bytes })
    }

    /// Gives `list` the result, and tells whether it could. If not, the write must be repeated,
    /// and is sure to cost the same.
    fn apply(mut self, list: &mut List<P>) -> bool {
        let is_whole = match (&mut self.excerpt.0, &mut list.0) {
            (Repr::Long(excerpt), Repr::Long(rest)) if !self.is_whole => {
                excerpt.fill_gaps(rest, self.positions)
            }
            _ => self.is_whole,
        };
        if is_whole {
            *list = self.excerpt;
        }
        is_whole
    }
}

/// A pop that has taken all the memory that it needs, so that what it frees is certain.
///
/// ```
/// use redlet_object::List;
/// use redlet_object::budget::Pop;
///
/// let mut outbox = List::new();
/// outbox.try_extend([&[0; 60][..], b"ping"])?;
///
/// let pop = Pop::front(&outbox)?;
/// let expected = outbox.heap_bytes() - pop.freed();
/// pop.apply(&mut outbox);
/// assert_eq!((outbox.len(), outbox.heap_bytes()), (1, expected));
/// # Ok::<(), redlet_object::Error>(())
/// ```
#[must_use = "nothing is removed until it is applied"]
pub struct Pop<P: Profile = Embedded> {
    dry_run: DryRun<P>,
    end: End,
}

impl<P: Profile> Pop<P> {
    /// Prepares to remove the first element of `list`. It copies up to four nodes, and fails if it
    /// cannot allocate them.
    pub fn front(list: &List<P>) -> Result<Self, Error> {
        Self::of(list, End::Front, 0)
    }

    /// As [`front`](Self::front), for the last element.
    pub fn back(list: &List<P>) -> Result<Self, Error> {
        Self::of(list, End::Back, list.len().saturating_sub(1))
    }

    fn of(list: &List<P>, end: End, position: usize) -> Result<Self, Error> {
        let pop: Write<'_, P> = &|list, _, _| {
            if !list.is_empty() {
                list.trim_end(end, 1);
            }
            Ok(())
        };
        DryRun::of(list, position..position, pop).map(|dry_run| Self { dry_run, end })
    }

    /// The heap bytes that [`apply`](Self::apply) frees.
    pub fn freed(&self) -> usize {
        self.dry_run.old_bytes - self.dry_run.excerpt.heap_bytes()
    }

    /// Removes the element. If `list` is not as it was, it may be left with the wrong elements.
    pub fn apply(self, list: &mut List<P>) {
        if !self.dry_run.apply(list) {
            list.trim_end(self.end, 1);
        }
    }
}

impl<P: Profile> fmt::Debug for Pop<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pop").field("freed", &self.freed()).finish_non_exhaustive()
    }
}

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
        let (step_cost, position) = (quota.take_refused(), positions.start);
        quota.admit_element(value)?;
        let dry_run = match DryRun::of(self, positions, write) {
            Ok(dry_run) => dry_run,
            Err(error) if step_cost == usize::MAX => return Err(error),
            Err(error) => return quota.require(step_cost).and(Err(error)),
        };
        let net_cost = dry_run.excerpt.heap_bytes().saturating_sub(dry_run.old_bytes);
        quota.require(net_cost.min(step_cost))?;
        if dry_run.apply(self) { Ok(()) } else { write(self, position, Quota::UNLIMITED) }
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
