use core::ops::{Bound, RangeBounds};

use super::Entry;
use crate::journal::Notes;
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
        let has_changed = |outcome: &_| matches!(outcome, Ok(Outcome::Added | Outcome::Updated));
        self.at_member(member, has_changed, |entry| {
            entry.write(member.len(), |set| set.insert_if(member, score, condition))
        })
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
        self.at_member(
            member,
            |score| matches!(score, Ok(Some(_))),
            |entry| entry.write(member.len(), |set| set.increment_if(member, by, condition)),
        )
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
        self.at_members(entries.clone().map(|(member, _)| member), |entry| {
            entry.extend(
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
        })
    }

    /// As [`SortedSet::remove`].
    #[doc(alias = "ZREM")]
    pub fn remove<'v>(&mut self, member: impl Into<Value<'v>>) -> bool {
        self.remove_member(member.into(), |set, member| set.remove(member))
    }

    /// As [`SortedSet::pop_min_with`].
    #[doc(alias = "ZPOPMIN")]
    pub fn pop_min_with<R>(&mut self, take: impl FnOnce(Value<'_>, f64) -> R) -> Option<R> {
        self.remove_members(|set, notes| set.pop_min_with(noting(notes, take)))?
    }

    /// As [`SortedSet::pop_max_with`].
    #[doc(alias = "ZPOPMAX")]
    pub fn pop_max_with<R>(&mut self, take: impl FnOnce(Value<'_>, f64) -> R) -> Option<R> {
        self.remove_members(|set, notes| set.pop_max_with(noting(notes, take)))?
    }

    /// As [`SortedSet::remove_range`].
    #[doc(alias = "ZREMRANGEBYRANK")]
    pub fn remove_range(&mut self, start: i64, stop: i64) -> usize {
        self.remove_members(|set, notes| {
            notes.members(|| set.range(start, stop).map(|(member, _)| member));
            set.remove_range(start, stop)
        })
        .unwrap_or(0)
    }

    /// As [`SortedSet::remove_range_by_score`].
    #[doc(alias = "ZREMRANGEBYSCORE")]
    pub fn remove_range_by_score(&mut self, scores: impl RangeBounds<f64>) -> usize {
        self.remove_members(|set, notes| {
            notes.members(|| set.range_by_score(bounds(&scores)).map(|(member, _)| member));
            set.remove_range_by_score(scores)
        })
        .unwrap_or(0)
    }

    /// As [`SortedSet::remove_range_by_member`].
    #[doc(alias = "ZREMRANGEBYLEX")]
    pub fn remove_range_by_member<'v, M: Into<Value<'v>> + Copy>(
        &mut self,
        members: impl RangeBounds<M>,
    ) -> usize {
        self.remove_members(|set, notes| {
            notes.members(|| set.range_by_member(bounds(&members)).map(|(member, _)| member));
            set.remove_range_by_member(members)
        })
        .unwrap_or(0)
    }

    /// As [`SortedSet::retain`].
    pub fn retain(&mut self, mut keep: impl FnMut(Value<'_>, f64) -> bool) {
        self.remove_members(|set, notes| {
            set.retain(|member, score| notes.member_unless(keep(member, score), member))
        });
    }
}

/// Wraps `take` so that the member that it is given is noted.
#[inline(always)]
fn noting<R>(
    notes: &mut Notes<'_>,
    take: impl FnOnce(Value<'_>, f64) -> R,
) -> impl FnOnce(Value<'_>, f64) -> R {
    |member, score| {
        notes.member(member);
        take(member, score)
    }
}

fn bounds<T: Copy>(range: &impl RangeBounds<T>) -> (Bound<T>, Bound<T>) {
    (range.start_bound().cloned(), range.end_bound().cloned())
}
