//! Finding the key that was used longest ago, with no links between the keys.
//!
//! The table's buckets fall into 32 columns, and each column has a bound: an age that none of its
//! keys is above. Using or adding a key cannot break a bound, so neither has to update it. A search
//! reads the column with the greatest bound. If a key there really is that old, it is the oldest of
//! all. If not, the bound is lowered and the search goes on.

use core::iter;

use redlet_pool::{COLUMNS, Half, MARK_BITS, Picker};

use crate::recency::{Epoch, MAX_AGE};
use crate::{Object, Policy, Profile};

/// The columns are compared in groups of this many, so that a new bound costs few comparisons.
const GROUP: usize = 8;

/// A column of more buckets than this is read in parts, another each time. That happens from about
/// 8,000 keys on, and the key that is found is then only nearly the oldest.
const BUCKETS_PER_PART: usize = 128;

/// A search that has read this many buckets settles for the oldest key of its last column.
const MOST_BUCKETS: usize = 1024;

/// The age that an expired key counts as, which is above that of any mark.
const EXPIRED: u32 = 1 << MARK_BITS;

/// An age that grows with the epochs, as a key's does. It is a mark, shifted so that zero bits have
/// the greatest age in the first epoch.
#[derive(Clone, Copy)]
struct Bound(u16);

impl Bound {
    #[inline(always)]
    fn of(age: u32, now: Epoch) -> Self {
        Self(now.plus(MAX_AGE).mark_of(age))
    }

    #[inline(always)]
    fn age(self, now: Epoch) -> u32 {
        now.plus(MAX_AGE).age_of(self.0)
    }
}

/// The bounds of the columns.
pub(crate) struct Oldest {
    /// Which part of a column was read last.
    part: usize,
    bounds: [[Bound; GROUP]; COLUMNS / GROUP],
    /// Where in each group its greatest bound is.
    places: [u8; COLUMNS / GROUP],
}

impl Oldest {
    /// It knows nothing, and so is true of any keys in the first epoch.
    pub(crate) const START: Self = Self { part: 0, bounds: [[Bound(0); _]; _], places: [0; _] };

    /// Keeps the bound of `column`, which is taken modulo their number, from wrapping.
    #[inline]
    pub(crate) fn cap(&mut self, column: usize, now: Epoch) {
        let bound = &mut self.bounds.as_flattened_mut()[column % COLUMNS];
        *bound = Bound::of(bound.age(now), now);
    }

    /// Says that no key in `column` is older than `age`. A key's hash will do for its column.
    #[inline(never)]
    pub(crate) fn set_bound(&mut self, column: usize, age: u32, now: Epoch) {
        let group = column % COLUMNS / GROUP;
        self.bounds[group][column % GROUP] = Bound::of(age, now);
        self.places[group] = greatest(self.bounds[group].iter().copied().enumerate(), now).0 as u8;
    }

    /// Picks the oldest key that `policy` may evict, or one that it meets that has expired at
    /// `millis`. Tells whether the marks alone show that the picked key is the one to go.
    #[inline]
    pub(crate) fn pick<P: Profile>(
        &mut self,
        picker: &mut Picker<'_, Object<P>>,
        policy: Policy,
        (now, millis): (Epoch, u64),
    ) -> bool {
        let (rows, mut buckets_read) = (picker.buckets() / COLUMNS, 0);
        let parts = rows / BUCKETS_PER_PART + 1;
        loop {
            let (column, bound) = self.greatest_bound(now);
            self.part = if self.part + 1 < parts { self.part + 1 } else { 0 };
            let first = column + self.part * COLUMNS;
            let buckets = iter::successors(Some(first), |bucket| Some(bucket + parts * COLUMNS));
            let (oldest, second) = pick_among(picker, buckets, policy, (now, millis));
            buckets_read += rows.min(BUCKETS_PER_PART);
            let is_found = oldest >= bound.min(MAX_AGE) || buckets_read > MOST_BUCKETS;
            // Keys of the least or of the greatest age are not in order among themselves.
            let is_certain = is_found && (1..MAX_AGE).contains(&oldest);
            self.set_bound(column, if is_certain { second } else { oldest }, now);
            if is_found {
                return is_certain;
            }
        }
    }

    /// The column whose bound is greatest, and that bound.
    #[inline]
    fn greatest_bound(&self, now: Epoch) -> (usize, u32) {
        let columns = self.places.iter().enumerate().map(|(group, &place)| {
            let column = (group * GROUP + usize::from(place)) % COLUMNS;
            (column, self.bounds.as_flattened()[column])
        });
        greatest(columns, now)
    }
}

/// Picks the oldest key in `buckets` that may be evicted, and returns its age and the next greatest.
#[inline(always)]
fn pick_among<P: Profile>(
    picker: &mut Picker<'_, Object<P>>,
    buckets: impl Iterator<Item = usize> + Clone,
    policy: Policy,
    (now, millis): (Epoch, u64),
) -> (u32, u32) {
    let (mut oldest, mut second) = (0, 0);
    picker.show(buckets, |stored| {
        let age = match stored.deadline() {
            Some(deadline) if deadline < millis => EXPIRED,
            // A volatile policy is shown no plain key, but it may be shown a cleared deadline.
            None if stored.half() == Half::Timed && !policy.is_all_keys() => 0,
            _ => now.age_of(stored.mark()),
        };
        if age <= second {
            return false;
        }
        (oldest, second) = (oldest.max(age), oldest.min(age));
        oldest == age
    });
    (oldest, second)
}

/// The number and the age of the greatest of `bounds`, whose numbers are below [`COLUMNS`].
#[inline(always)]
fn greatest(bounds: impl Iterator<Item = (usize, Bound)>, now: Epoch) -> (usize, u32) {
    // With the age above the number in one word, each step is a single comparison.
    const SHIFT: u32 = u32::BITS - MARK_BITS;
    let word =
        bounds.fold(0, |word, (number, bound)| word.max(bound.age(now) << SHIFT | number as u32));
    (word as usize % COLUMNS, word >> SHIFT)
}
