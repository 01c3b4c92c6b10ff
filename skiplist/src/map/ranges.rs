//! Ranges. One by score or by member becomes a range of ranks, to be counted, read or removed.

use core::cmp::Ordering;
use core::ops::Bound::{self, Excluded, Included, Unbounded};
use core::ops::{Range, RangeBounds};

use redlet_base::{Value, index};

use super::{Iter, SkipMap, score_of};
use crate::Score;
use crate::nodes::{Node, RawNodes};

impl<N: Score, V, S> SkipMap<N, V, S> {
    /// The entries from rank `start` to rank `stop`, both included, where -1 is the highest.
    pub fn range(&self, start: i64, stop: i64) -> Iter<'_, N, V> {
        self.iter_ranks(index::range(start, stop, self.len()))
    }

    /// The entries whose scores are within `scores`, or none if a bound is NaN.
    pub fn range_by_score(&self, scores: impl RangeBounds<N>) -> Iter<'_, N, V> {
        self.iter_ranks(self.ranks_by_score(scores))
    }

    /// The entries within `members`, if all scores are equal. See
    /// [`SkipList::range_by_member`](crate::SkipList::range_by_member).
    pub fn range_by_member<'m, M: Into<Value<'m>> + Copy>(
        &self,
        members: impl RangeBounds<M>,
    ) -> Iter<'_, N, V> {
        self.iter_ranks(self.ranks_by_member(members))
    }

    /// Removes the entries of [`range`](Self::range), and returns their number.
    pub fn remove_range(&mut self, start: i64, stop: i64) -> usize {
        self.remove_ranks(index::range(start, stop, self.len()))
    }

    /// Removes the entries of [`range_by_score`](Self::range_by_score), and returns their number.
    pub fn remove_range_by_score(&mut self, scores: impl RangeBounds<N>) -> usize {
        self.remove_ranks(self.ranks_by_score(scores))
    }

    /// Removes the entries of [`range_by_member`](Self::range_by_member), and returns their number.
    pub fn remove_range_by_member<'m, M: Into<Value<'m>> + Copy>(
        &mut self,
        members: impl RangeBounds<M>,
    ) -> usize {
        self.remove_ranks(self.ranks_by_member(members))
    }

    pub(crate) fn ranks_by_score(&self, scores: impl RangeBounds<N>) -> Range<usize> {
        by_score(self.nodes.raw(), scores.start_bound().cloned(), scores.end_bound().cloned())
    }

    pub(crate) fn ranks_by_member<'m, M: Into<Value<'m>> + Copy>(
        &self,
        members: impl RangeBounds<M>,
    ) -> Range<usize> {
        let value = |bound: Bound<&M>| bound.cloned().map(M::into);
        by_member(self.nodes.raw(), value(members.start_bound()), value(members.end_bound()))
    }

    /// Iterates over those of `ranks` that exist.
    pub(crate) fn iter_ranks(&self, ranks: Range<usize>) -> Iter<'_, N, V> {
        Iter::new(&self.nodes, self.clamp(ranks))
    }

    /// Removes those of `ranks` that exist, and returns their number.
    pub(crate) fn remove_ranks(&mut self, ranks: Range<usize>) -> usize {
        let Range { start, end } = self.clamp(ranks);
        self.nodes.retain(start, end - start, &mut |_, _| false);
        end - start
    }

    fn clamp(&self, ranks: Range<usize>) -> Range<usize> {
        let end = ranks.end.min(self.len());
        ranks.start.min(end)..end
    }
}

fn by_score<N: Score>(nodes: &RawNodes, min: Bound<N>, max: Bound<N>) -> Range<usize> {
    let is_nan = |bound| match bound {
        Included(score) | Excluded(score) => N::check_score(score).is_err(),
        Unbounded => false,
    };
    if is_nan(min) || is_nan(max) {
        return 0..0;
    }
    let (min, max) = (min.map(N::to_order_key), max.map(N::to_order_key));
    between(nodes, min, max, |node, bound| N::to_order_key(score_of(node)).cmp(bound))
}

fn by_member(nodes: &RawNodes, min: Bound<Value<'_>>, max: Bound<Value<'_>>) -> Range<usize> {
    let (min, max) = (min.map(Value::text), max.map(Value::text));
    between(nodes, min, max, |node, bound| node.member().cmp(bound))
}

fn between<T>(
    nodes: &RawNodes,
    min: Bound<T>,
    max: Bound<T>,
    compare: impl Fn(Node<'_>, &T) -> Ordering,
) -> Range<usize> {
    let count_up_to = |bound: &T, most| nodes.seek(|node, _| compare(node, bound) <= most).0;
    let start = match &min {
        Included(bound) => count_up_to(bound, Ordering::Less),
        Excluded(bound) => count_up_to(bound, Ordering::Equal),
        Unbounded => 0,
    };
    let end = match &max {
        Included(bound) => count_up_to(bound, Ordering::Equal),
        Excluded(bound) => count_up_to(bound, Ordering::Less),
        Unbounded => nodes.len(),
    };
    start..end.max(start)
}
