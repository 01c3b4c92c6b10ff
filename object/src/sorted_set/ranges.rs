//! Reading and removing runs of members. Every kind of range becomes a range of ranks.

use core::ops::{Bound, Range, RangeBounds};

use either::Either::{self, Left, Right};
use redlet_base::score::is_nan;
use redlet_base::{Value, index};

use super::{Repr, SortedSet, packed, search};
use crate::iter::{Pairs, Window};
use crate::profile::{FormatOf, Profile};

/// Ranges. An [`Iter`] knows its length and runs both ways, so `.len()` is `ZCOUNT`, `.rev()` is
/// `REV`, and `.skip(offset).take(count)` is `LIMIT`. In a skiplist, none of them walks the
/// members that it skips.
impl<P: Profile> SortedSet<P> {
    /// Every member with its score, lowest first.
    pub fn iter(&self) -> Iter<'_, P> {
        self.iter_ranks(0..self.len())
    }

    /// The members ranked from `start` to `stop`, both included. Negative ranks count from the end.
    #[doc(alias("ZRANGE", "ZREVRANGE"))]
    pub fn range(&self, start: i64, stop: i64) -> Iter<'_, P> {
        self.iter_ranks(index::range(start, stop, self.len()))
    }

    /// The members whose scores are in `scores`. A NaN bound matches nothing.
    #[doc(alias("ZRANGEBYSCORE", "ZREVRANGEBYSCORE", "ZCOUNT"))]
    pub fn range_by_score(&self, scores: impl RangeBounds<f64>) -> Iter<'_, P> {
        self.iter_ranks(self.ranks_by_score(bounds(&scores)))
    }

    /// The members whose bytes are in `members`, such as `"a".."n"`.
    ///
    /// As in Redis, the answer has a meaning only while all scores are equal.
    #[doc(alias("ZRANGEBYLEX", "ZREVRANGEBYLEX", "ZLEXCOUNT"))]
    pub fn range_by_member<'v, M: Into<Value<'v>> + Copy>(
        &self,
        members: impl RangeBounds<M>,
    ) -> Iter<'_, P> {
        self.iter_ranks(self.ranks_by_member(bounds(&members)))
    }

    /// Removes what [`range`](Self::range) gives, and returns how many that was.
    #[doc(alias = "ZREMRANGEBYRANK")]
    pub fn remove_range(&mut self, start: i64, stop: i64) -> usize {
        self.remove_ranks(index::range(start, stop, self.len()))
    }

    /// Removes what [`range_by_score`](Self::range_by_score) gives, and returns how many that was.
    #[doc(alias = "ZREMRANGEBYSCORE")]
    pub fn remove_range_by_score(&mut self, scores: impl RangeBounds<f64>) -> usize {
        self.remove_scores(bounds(&scores))
    }

    /// Removes what [`range_by_member`](Self::range_by_member) gives, and returns how many that
    /// was.
    #[doc(alias = "ZREMRANGEBYLEX")]
    pub fn remove_range_by_member<'v, M: Into<Value<'v>> + Copy>(
        &mut self,
        members: impl RangeBounds<M>,
    ) -> usize {
        self.remove_ranks(self.ranks_by_member(bounds(&members)))
    }

    /// Removes the lowest member, after passing it and its score to `take`. It allocates nothing.
    #[doc(alias = "ZPOPMIN")]
    pub fn pop_min_with<R>(&mut self, take: impl FnOnce(Value<'_>, f64) -> R) -> Option<R> {
        self.pop_with(0, take)
    }

    /// Removes the highest member, after passing it and its score to `take`. It allocates nothing.
    #[doc(alias = "ZPOPMAX")]
    pub fn pop_max_with<R>(&mut self, take: impl FnOnce(Value<'_>, f64) -> R) -> Option<R> {
        self.pop_with(-1, take)
    }

    fn pop_with<R>(&mut self, rank: i64, take: impl FnOnce(Value<'_>, f64) -> R) -> Option<R> {
        let (member, score) = self.range(rank, rank).next()?;
        let taken = take(member, score);
        self.remove_range(rank, rank);
        Some(taken)
    }

    fn iter_ranks(&self, ranks: Range<usize>) -> Iter<'_, P> {
        Iter(Entries(match &self.0 {
            Repr::Packed(packed) => Left(Window::new(Pairs(packed.iter()), self.len(), ranks)),
            Repr::Skip(list) => Right(list.iter_ranks(ranks)),
        }))
    }

    fn remove_ranks(&mut self, ranks: Range<usize>) -> usize {
        let count = ranks.len();
        match &mut self.0 {
            Repr::Packed(packed) => packed::remove::<P>(packed, ranks),
            Repr::Skip(list) => _ = list.remove_ranks(ranks),
        }
        count
    }

    /// A window of time is trimmed like this, so a packed set is spared a second walk by rank.
    fn remove_scores(&mut self, bounds: (Bound<f64>, Bound<f64>)) -> usize {
        match &mut self.0 {
            _ if has_nan(bounds) => 0,
            Repr::Packed(packed) => {
                let run = search::by_score::<P>(packed, bounds);
                let removed = packed.splice(run.span, &[]);
                debug_assert!(removed.is_ok(), "a removal needed memory");
                run.ranks.len()
            }
            Repr::Skip(list) => {
                let ranks = list.ranks_by_score(bounds);
                self.remove_ranks(ranks)
            }
        }
    }

    fn ranks_by_score(&self, bounds: (Bound<f64>, Bound<f64>)) -> Range<usize> {
        match &self.0 {
            _ if has_nan(bounds) => 0..0,
            Repr::Packed(packed) => search::by_score::<P>(packed, bounds).ranks,
            Repr::Skip(list) => list.ranks_by_score(bounds),
        }
    }

    fn ranks_by_member(&self, bounds: (Bound<Value<'_>>, Bound<Value<'_>>)) -> Range<usize> {
        match &self.0 {
            Repr::Packed(packed) => search::by_member::<P>(packed, bounds).ranks,
            Repr::Skip(list) => list.ranks_by_member(bounds),
        }
    }
}

fn has_nan((start, end): (Bound<f64>, Bound<f64>)) -> bool {
    let nan = |bound| matches!(bound, Bound::Included(x) | Bound::Excluded(x) if is_nan(x));
    nan(start) || nan(end)
}

fn bounds<T: Into<U> + Copy, U>(range: &impl RangeBounds<T>) -> (Bound<U>, Bound<U>) {
    (range.start_bound().cloned().map(T::into), range.end_bound().cloned().map(T::into))
}

type PackedEntries<'a, P> = Window<Pairs<redlet_base::packed::Iter<'a, FormatOf<P>>>>;

struct Entries<'a, P: Profile>(Either<PackedEntries<'a, P>, redlet_skiplist::Iter<'a>>);

impl<'a, P: Profile> Entries<'a, P> {
    fn unpack((member, score): (Value<'a>, Value<'a>)) -> (Value<'a>, f64) {
        (member, packed::score_of::<P>(score))
    }

    fn wrap((member, score): (&'a [u8], f64)) -> (Value<'a>, f64) {
        (Value::Bytes(member), score)
    }

    fn next(&mut self) -> Option<(Value<'a>, f64)> {
        self.nth(0)
    }

    fn next_back(&mut self) -> Option<(Value<'a>, f64)> {
        self.nth_back(0)
    }

    fn nth(&mut self, n: usize) -> Option<(Value<'a>, f64)> {
        match &mut self.0 {
            Left(pairs) => pairs.nth(n).map(Self::unpack),
            Right(nodes) => nodes.nth(n).map(Self::wrap),
        }
    }

    fn nth_back(&mut self, n: usize) -> Option<(Value<'a>, f64)> {
        match &mut self.0 {
            Left(pairs) => pairs.nth_back(n).map(Self::unpack),
            Right(nodes) => nodes.nth_back(n).map(Self::wrap),
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        either::for_both!(&self.0, entries => entries.size_hint())
    }
}

impl<P: Profile> Clone for Entries<'_, P> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

iterator! {
    /// Consecutive members of a [`SortedSet`], each with its score.
    SortedSet, Entries<'a, P>, (Value<'a>, f64)
}

double_ended!();
