//! Ranges. Those by score and by member become ranges of ranks, which can be counted, read or removed.

use core::cmp::Ordering;
use core::ops::Bound::{self, Excluded, Included, Unbounded};
use core::ops::{Range, RangeBounds};

use redlet_base::{Value, index, score};

use crate::nodes::{Node, Nodes};
use crate::{Iter, SkipList};

impl<S> SkipList<S> {
    /// The members from rank `start` to rank `stop`, both included, where -1 is the highest. Use
    /// `rev` for the highest first.
    #[doc(alias = "ZRANGE", alias = "ZREVRANGE")]
    pub fn range(&self, start: i64, stop: i64) -> Iter<'_> {
        self.iter_ranks(index::range(start, stop, self.len()))
    }

    /// The members whose scores are within `scores`: none, if a bound is NaN. Its `len` counts
    /// them in O(1).
    #[doc(alias("ZRANGEBYSCORE", "ZCOUNT", "zslFirstInRange", "zslLastInRange"))]
    pub fn range_by_score(&self, scores: impl RangeBounds<f64>) -> Iter<'_> {
        self.iter_ranks(self.ranks_by_score(scores))
    }

    /// The members within `members`, compared as bytes.
    ///
    /// This is for a list whose scores are all equal. Otherwise members are not in the order of
    /// their bytes, and which come back is unspecified.
    ///
    /// ```
    /// let mut names = redlet_skiplist::SkipList::new();
    /// names.try_extend([("fan", 0.0), ("pump", 0.0), ("pump-2", 0.0), ("valve", 0.0)])?;
    /// assert_eq!(names.range_by_member("p".."q").len(), 2);
    /// # Ok::<(), redlet_skiplist::Error>(())
    /// ```
    #[doc(alias("ZRANGEBYLEX", "ZLEXCOUNT", "zslFirstInLexRange", "zslLastInLexRange"))]
    pub fn range_by_member<'m, M: Into<Value<'m>> + Copy>(
        &self,
        members: impl RangeBounds<M>,
    ) -> Iter<'_> {
        self.iter_ranks(self.ranks_by_member(members))
    }

    /// Removes what [`range`](Self::range) gives, and says how many that was.
    #[doc(alias = "ZREMRANGEBYRANK", alias = "zslDeleteRangeByRank")]
    pub fn remove_range(&mut self, start: i64, stop: i64) -> usize {
        self.remove_ranks(index::range(start, stop, self.len()))
    }

    /// Removes what [`range_by_score`](Self::range_by_score) gives, and says how many that was.
    #[doc(alias = "ZREMRANGEBYSCORE", alias = "zslDeleteRangeByScore")]
    pub fn remove_range_by_score(&mut self, scores: impl RangeBounds<f64>) -> usize {
        self.remove_ranks(self.ranks_by_score(scores))
    }

    /// Removes what [`range_by_member`](Self::range_by_member) gives, and says how many that was.
    #[doc(alias = "ZREMRANGEBYLEX", alias = "zslDeleteRangeByLex")]
    pub fn remove_range_by_member<'m, M: Into<Value<'m>> + Copy>(
        &mut self,
        members: impl RangeBounds<M>,
    ) -> usize {
        self.remove_ranks(self.ranks_by_member(members))
    }

    /// The ranks of the members whose scores are within `scores`.
    #[doc(hidden)]
    pub fn ranks_by_score(&self, scores: impl RangeBounds<f64>) -> Range<usize> {
        by_score(&self.nodes, scores.start_bound().cloned(), scores.end_bound().cloned())
    }

    /// The ranks of the members within `members`.
    #[doc(hidden)]
    pub fn ranks_by_member<'m, M: Into<Value<'m>> + Copy>(
        &self,
        members: impl RangeBounds<M>,
    ) -> Range<usize> {
        let value = |bound: Bound<&M>| bound.cloned().map(M::into);
        by_member(&self.nodes, value(members.start_bound()), value(members.end_bound()))
    }

    /// The members at those of `ranks` that exist.
    #[doc(hidden)]
    pub fn iter_ranks(&self, ranks: impl RangeBounds<usize>) -> Iter<'_> {
        Iter::new(&self.nodes, clamp(ranks, self.len()))
    }

    /// Removes the members at those of `ranks` that exist, and says how many there were.
    #[doc(hidden)]
    pub fn remove_ranks(&mut self, ranks: impl RangeBounds<usize>) -> usize {
        let Range { start, end } = clamp(ranks, self.len());
        self.nodes.retain(start, end - start, &mut |_| false);
        end - start
    }
}

fn clamp(ranks: impl RangeBounds<usize>, len: usize) -> Range<usize> {
    let end = match ranks.end_bound() {
        Included(last) => last.saturating_add(1).min(len),
        Excluded(&end) => end.min(len),
        Unbounded => len,
    };
    let start = match ranks.start_bound() {
        Included(&start) => start,
        Excluded(before) => before.saturating_add(1),
        Unbounded => 0,
    };
    start.min(end)..end
}

fn by_score(nodes: &Nodes, min: Bound<f64>, max: Bound<f64>) -> Range<usize> {
    let is_nan = |bound| matches!(bound, Included(score) | Excluded(score) if score::is_nan(score));
    if is_nan(min) || is_nan(max) {
        return 0..0;
    }
    let (min, max) = (min.map(score::order_key), max.map(score::order_key));
    between(nodes, min, max, |node, bound| score::order_key(node.score()).cmp(bound))
}

fn by_member(nodes: &Nodes, min: Bound<Value<'_>>, max: Bound<Value<'_>>) -> Range<usize> {
    let (min, max) = (min.map(Value::text), max.map(Value::text));
    between(nodes, min, max, |node, bound| node.member().cmp(bound))
}

fn between<T>(
    nodes: &Nodes,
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
