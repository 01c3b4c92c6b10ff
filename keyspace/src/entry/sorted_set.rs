use core::ops::RangeBounds;

use super::Entry;
use crate::least_size::of_element;
use crate::{Condition, Encoding, Error, Outcome, Partial, Profile, SortedSet, Value};

impl<P: Profile> Entry<'_, SortedSet<P>> {
    /// As [`SortedSet::insert`].
    #[doc(alias = "ZADD")]
    pub fn insert<'v>(&mut self, member: impl Into<Value<'v>>, score: f64) -> Result<bool, Error> {
        Ok(self.insert_if(member, score, Condition::Always)? == Outcome::Added)
    }

    /// As [`SortedSet::insert_if`].
    pub fn insert_if<'v>(
        &mut self,
        member: impl Into<Value<'v>>,
        score: f64,
        condition: Condition,
    ) -> Result<Outcome, Error> {
        let member = member.into();
        self.write(member.len(), |set| set.insert_if(member, score, condition))
    }

    /// As [`SortedSet::increment`].
    #[doc(alias = "ZINCRBY")]
    pub fn increment<'v>(&mut self, member: impl Into<Value<'v>>, by: f64) -> Result<f64, Error> {
        Ok(self.increment_if(member, by, Condition::Always)?.unwrap_or(by))
    }

    /// As [`SortedSet::increment_if`].
    pub fn increment_if<'v>(
        &mut self,
        member: impl Into<Value<'v>>,
        by: f64,
        condition: Condition,
    ) -> Result<Option<f64>, Error> {
        let member = member.into();
        self.write(member.len(), |set| set.increment_if(member, by, condition))
    }

    /// As [`SortedSet::try_extend`].
    pub fn try_extend<'v, M: Into<Value<'v>>>(
        &mut self,
        entries: impl IntoIterator<Item = (M, f64), IntoIter: Clone>,
    ) -> Result<(), Partial> {
        self.try_extend_if(entries, Condition::Always, drop)
    }

    /// As [`SortedSet::try_extend_if`]. After an error, only the first
    /// [`completed`](Partial::completed) reports hold.
    pub fn try_extend_if<'v, M: Into<Value<'v>>>(
        &mut self,
        entries: impl IntoIterator<Item = (M, f64), IntoIter: Clone>,
        condition: Condition,
        mut report: impl FnMut(Outcome),
    ) -> Result<(), Partial> {
        let entries = entries.into_iter().map(|(member, score)| (member.into(), score));
        // Only a packed score has a size that varies.
        let may_shrink = |set: &SortedSet<P>, _| set.encoding() != Encoding::Skiplist;
        let mut reported = 0;
        self.extend(
            entries,
            |(member, _)| of_element(member),
            may_shrink,
            |set, rest, mut index| {
                set.try_extend_if(rest, condition, |outcome| {
                    index += 1;
                    // A member that was first tried on a copy is still reported only once.
                    if index > reported {
                        reported = index;
                        report(outcome);
                    }
                })
            },
        )
    }

    /// As [`SortedSet::remove`].
    #[doc(alias = "ZREM")]
    pub fn remove<'v>(&mut self, member: impl Into<Value<'v>>) -> bool {
        self.remove_with(|set| set.remove(member)).unwrap_or(false)
    }

    /// As [`SortedSet::pop_min_with`].
    #[doc(alias = "ZPOPMIN")]
    pub fn pop_min_with<R>(&mut self, take: impl FnOnce(Value<'_>, f64) -> R) -> Option<R> {
        self.remove_with(|set| set.pop_min_with(take))?
    }

    /// As [`SortedSet::pop_max_with`].
    #[doc(alias = "ZPOPMAX")]
    pub fn pop_max_with<R>(&mut self, take: impl FnOnce(Value<'_>, f64) -> R) -> Option<R> {
        self.remove_with(|set| set.pop_max_with(take))?
    }

    /// As [`SortedSet::remove_range`].
    #[doc(alias = "ZREMRANGEBYRANK")]
    pub fn remove_range(&mut self, start: i64, stop: i64) -> usize {
        self.remove_with(|set| set.remove_range(start, stop)).unwrap_or(0)
    }

    /// As [`SortedSet::remove_range_by_score`].
    #[doc(alias = "ZREMRANGEBYSCORE")]
    pub fn remove_range_by_score(&mut self, scores: impl RangeBounds<f64>) -> usize {
        self.remove_with(|set| set.remove_range_by_score(scores)).unwrap_or(0)
    }

    /// As [`SortedSet::remove_range_by_member`].
    #[doc(alias = "ZREMRANGEBYLEX")]
    pub fn remove_range_by_member<'v, M: Into<Value<'v>> + Copy>(
        &mut self,
        members: impl RangeBounds<M>,
    ) -> usize {
        self.remove_with(|set| set.remove_range_by_member(members)).unwrap_or(0)
    }

    /// As [`SortedSet::retain`].
    pub fn retain(&mut self, keep: impl FnMut(Value<'_>, f64) -> bool) {
        self.remove_with(|set| set.retain(keep));
    }
}
