//! Giving members scores.

use redlet_base::{Error, Partial, Quota, Value};

use super::put::{self, reject_nan};
use super::{Condition, Outcome, Repr, SortedSet};
use crate::Profile;
use crate::packing::converts_before_batch;
use crate::rules::rules;

impl<P: Profile> SortedSet<P> {
    /// Gives `member` a score, and returns whether the member is new.
    #[doc(alias = "ZADD")]
    pub fn insert<'v>(&mut self, member: impl Into<Value<'v>>, score: f64) -> Result<bool, Error> {
        self.put(member.into(), score, Quota::UNLIMITED).map(|outcome| outcome == Outcome::Added)
    }

    /// Gives `member` a score if `condition` holds.
    pub fn insert_if<'v>(
        &mut self,
        member: impl Into<Value<'v>>,
        score: f64,
        condition: Condition,
    ) -> Result<Outcome, Error> {
        self.put_if(member.into(), score, condition, Quota::UNLIMITED)
    }

    /// Adds `by` to the score of `member`, which starts from 0, and returns the sum.
    #[doc(alias = "ZINCRBY")]
    pub fn increment<'v>(&mut self, member: impl Into<Value<'v>>, by: f64) -> Result<f64, Error> {
        self.increment_if(member.into(), by, Condition::Always).map(|sum| sum.unwrap_or(by))
    }

    /// As [`increment`](Self::increment) if `condition` holds for the sum, and otherwise `None`.
    pub fn increment_if<'v>(
        &mut self,
        member: impl Into<Value<'v>>,
        by: f64,
        condition: Condition,
    ) -> Result<Option<f64>, Error> {
        self.add_if(member.into(), by, condition, Quota::UNLIMITED)
    }

    /// Gives each member its score in turn, and stops at the first failure.
    ///
    /// It may convert before the first member, as [`Hash::try_extend`](crate::Hash::try_extend)
    /// may.
    pub fn try_extend<'v, M: Into<Value<'v>>>(
        &mut self,
        entries: impl IntoIterator<Item = (M, f64)>,
    ) -> Result<(), Partial> {
        let entries = entries.into_iter();
        self.convert_for_batch(entries.size_hint().0, 0, Quota::UNLIMITED);
        Partial::each(entries, |(member, score)| self.insert(member.into(), score).map(drop))
    }

    /// As [`try_extend`](Self::try_extend), for the members that meet `condition`. It calls
    /// `report` with the outcome for each.
    pub fn try_extend_if<'v, M: Into<Value<'v>>>(
        &mut self,
        entries: impl IntoIterator<Item = (M, f64), IntoIter: Clone>,
        condition: Condition,
        report: impl FnMut(Outcome),
    ) -> Result<(), Partial> {
        self.put_all_if(entries.into_iter(), condition, report, Quota::UNLIMITED)
    }

    #[inline(always)]
    pub(crate) fn put(
        &mut self,
        member: Value<'_>,
        score: f64,
        quota: Quota<'_>,
    ) -> Result<Outcome, Error> {
        match &mut self.0 {
            Repr::Skip(list) => put::in_skiplist::<P>(list, &member, score, quota),
            Repr::Packed(packed) => {
                if let Some(outcome) = put::in_packed::<P>(packed, &member, score, quota)? {
                    return Ok(outcome);
                }
                quota.admit_element(member)?;
                // The packed form is replaced last, so that a failure leaves it unchanged.
                let mut list = put::unpack::<P>(packed)?;
                let outcome = put::in_skiplist::<P>(&mut list, &member, score, Quota::UNLIMITED)?;
                quota.require_swap(packed.heap_bytes(), || put::heap_bytes::<P>(&list))?;
                self.0 = Repr::Skip(list);
                Ok(outcome)
            }
        }
    }

    pub(crate) fn put_if(
        &mut self,
        member: Value<'_>,
        score: f64,
        condition: Condition,
        quota: Quota<'_>,
    ) -> Result<Outcome, Error> {
        if condition == Condition::Always
            || condition.allows(self.score(member), reject_nan(score)?)
        {
            self.put(member, score, quota)
        } else {
            Ok(Outcome::Unchanged)
        }
    }

    pub(crate) fn put_all_if<'v>(
        &mut self,
        entries: impl Iterator<Item = (impl Into<Value<'v>>, f64)> + Clone,
        condition: Condition,
        mut report: impl FnMut(Outcome),
        quota: Quota<'_>,
    ) -> Result<(), Partial> {
        let (start, count) = (self.heap_bytes(), entries.size_hint().0);
        let lengths = entries.clone().map(|(member, _)| member.into().len());
        let longest = if rules::<P>().converts_for_long_member { lengths.max() } else { None };
        self.convert_for_batch(count, longest.unwrap_or(0), quota);
        Partial::each(entries, |(member, score)| {
            let put = |set: &mut Self, quota: Quota<'_>| {
                set.put_if(member.into(), score, condition, quota)
            };
            quota.step(start, self.heap_bytes(), |quota| put(self, quota)).map(&mut report)
        })
    }

    pub(crate) fn add_if(
        &mut self,
        member: Value<'_>,
        by: f64,
        condition: Condition,
        quota: Quota<'_>,
    ) -> Result<Option<f64>, Error> {
        let (start, old) = (self.heap_bytes(), self.score(member));
        let sum = old.map_or(reject_nan(by)?, |old| old + by);
        let is_stored = (old.is_none() || condition != Condition::Absent)
            && condition.allows(old, reject_nan(sum)?);
        if is_stored {
            self.put(member, sum, quota)?;
        }
        if rules::<P>().converts_for_long_member {
            // Converting comes last, so that it cannot use up the quota that the sum needs.
            quota.step(start, self.heap_bytes(), |quota| {
                self.convert_for_batch(1, member.len(), quota);
                Ok(())
            })?;
        }
        Ok(is_stored.then_some(sum))
    }

    /// Converts if a packed set cannot hold `count` members, or one of `longest` bytes, as a
    /// server does before a `ZADD`. No result depends on that, so a failure is ignored.
    fn convert_for_batch(&mut self, count: usize, longest: usize, quota: Quota<'_>) {
        let limits = P::limits();
        if let Repr::Packed(packed) = &self.0
            && (longest > limits.sorted_set_value
                || converts_before_batch::<P>(count, limits.sorted_set_entries))
            && let Ok(list) = put::unpack::<P>(packed)
            && quota.covers_swap(packed.heap_bytes(), put::heap_bytes::<P>(&list))
        {
            self.0 = Repr::Skip(list);
        }
    }
}
