//! Ranges by rank, by score and by member.

use core::ops::{Range, RangeBounds};

use redlet_base::Value;

use super::{Iter, SkipList};

impl<S> SkipList<S> {
    /// The members from rank `start` to rank `stop`, both included, where -1 is the highest. Use
    /// `rev` for the highest first.
    #[doc(alias = "ZRANGE", alias = "ZREVRANGE")]
    pub fn range(&self, start: i64, stop: i64) -> Iter<'_> {
        Iter { entries: self.map.range(start, stop) }
    }

    /// The members whose scores are within `scores`, or none if a bound is NaN. The iterator's
    /// `len` counts them in O(1).
    #[doc(alias("ZRANGEBYSCORE", "ZCOUNT", "zslFirstInRange", "zslLastInRange"))]
    pub fn range_by_score(&self, scores: impl RangeBounds<f64>) -> Iter<'_> {
        Iter { entries: self.map.range_by_score(scores) }
    }

    /// The members within `members`, compared as bytes.
    ///
    /// This is for a list whose scores are all equal. Otherwise members are not in the order of
    /// their bytes, and the result is unspecified.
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
        Iter { entries: self.map.range_by_member(members) }
    }

    /// Removes the members of [`range`](Self::range), and returns their number.
    #[doc(alias = "ZREMRANGEBYRANK", alias = "zslDeleteRangeByRank")]
    pub fn remove_range(&mut self, start: i64, stop: i64) -> usize {
        self.map.remove_range(start, stop)
    }

    /// Removes the members of [`range_by_score`](Self::range_by_score), and returns their number.
    #[doc(alias = "ZREMRANGEBYSCORE", alias = "zslDeleteRangeByScore")]
    pub fn remove_range_by_score(&mut self, scores: impl RangeBounds<f64>) -> usize {
        self.map.remove_range_by_score(scores)
    }

    /// Removes the members of [`range_by_member`](Self::range_by_member), and returns their number.
    #[doc(alias = "ZREMRANGEBYLEX", alias = "zslDeleteRangeByLex")]
    pub fn remove_range_by_member<'m, M: Into<Value<'m>> + Copy>(
        &mut self,
        members: impl RangeBounds<M>,
    ) -> usize {
        self.map.remove_range_by_member(members)
    }
}

/// For `redlet-object`, which handles the ranges of all its encodings as ranks.
#[doc(hidden)]
impl<S> SkipList<S> {
    /// The ranks of the members whose scores are within `scores`.
    pub fn ranks_by_score(&self, scores: impl RangeBounds<f64>) -> Range<usize> {
        self.map.ranks_by_score(scores)
    }

    /// The ranks of the members within `members`.
    pub fn ranks_by_member<'m, M: Into<Value<'m>> + Copy>(
        &self,
        members: impl RangeBounds<M>,
    ) -> Range<usize> {
        self.map.ranks_by_member(members)
    }

    /// Iterates over those of `ranks` that exist.
    pub fn iter_ranks(&self, ranks: Range<usize>) -> Iter<'_> {
        Iter { entries: self.map.iter_ranks(ranks) }
    }

    /// Removes those of `ranks` that exist, and returns their number.
    pub fn remove_ranks(&mut self, ranks: Range<usize>) -> usize {
        self.map.remove_ranks(ranks)
    }
}
