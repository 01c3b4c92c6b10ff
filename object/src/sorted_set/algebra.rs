use core::fmt;

use either::Either::{self, Left, Right};
use redlet_base::{Error, Value};

use super::draft::Draft;
use crate::{Embedded, Profile, Set, SortedSet};

/// How a member's scores in several operands become one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Aggregate {
    /// Their sum. Opposite infinities make 0.
    #[default]
    Sum,
    /// The lowest.
    Min,
    /// The highest.
    Max,
}

impl Aggregate {
    fn apply(self, so_far: f64, score: f64) -> f64 {
        match self {
            Self::Sum => zero_if_nan(so_far + score),
            Self::Min if score < so_far => score,
            Self::Max if score > so_far => score,
            Self::Min | Self::Max => so_far,
        }
    }
}

fn zero_if_nan(score: f64) -> f64 {
    if score.is_nan() { 0.0 } else { score }
}

/// An input of sorted-set algebra: a `&SortedSet`, or a `&Set` whose members all score 1. Either
/// may be paired with a weight that multiplies its scores.
pub struct Operand<'a, P: Profile = Embedded> {
    members: Either<&'a SortedSet<P>, &'a Set<P>>,
    weight: f64,
}

impl<'a, P: Profile> Operand<'a, P> {
    fn len(self) -> usize {
        self.members.either(SortedSet::len, Set::len)
    }

    fn score(self, member: Value<'_>) -> Option<f64> {
        self.members.either(|set| set.score(member), |set| set.contains(member).then_some(1.0))
    }

    fn weighted_score(self, member: Value<'_>) -> f64 {
        self.score(member).unwrap_or(0.0) * self.weight
    }

    fn entries(self) -> impl Iterator<Item = (Value<'a>, f64)> + Clone {
        self.members.map_either(SortedSet::iter, |set| set.iter().map(|member| (member, 1.0)))
    }
}

impl<'a, P: Profile> From<&'a SortedSet<P>> for Operand<'a, P> {
    fn from(set: &'a SortedSet<P>) -> Self {
        Self { members: Left(set), weight: 1.0 }
    }
}

impl<'a, P: Profile> From<&'a Set<P>> for Operand<'a, P> {
    fn from(set: &'a Set<P>) -> Self {
        Self { members: Right(set), weight: 1.0 }
    }
}

impl<P: Profile, T: Into<Self>> From<(T, f64)> for Operand<'_, P> {
    fn from((members, weight): (T, f64)) -> Self {
        Self { weight, ..members.into() }
    }
}

impl<P: Profile> Clone for Operand<'_, P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P: Profile> Copy for Operand<'_, P> {}

impl<P: Profile> fmt::Debug for Operand<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let members: &dyn fmt::Debug = either::for_both!(self.members, set => set);
        f.debug_struct("Operand").field("members", members).field("weight", &self.weight).finish()
    }
}

/// Visits the operands from smallest to largest. Redis adds scores in that order, which affects
/// their rounding.
fn visit_by_size<'a, P: Profile>(
    operands: &(impl Iterator<Item = Operand<'a, P>> + Clone),
    mut visit: impl FnMut(Operand<'a, P>) -> Result<(), Error>,
) -> Result<(), Error> {
    // One pass for each distinct size needs no memory, and n members make only O(√n) sizes.
    let mut least = 0;
    while let Some(size) = smallest(operands, least).map(Operand::len) {
        operands.clone().filter(|operand| operand.len() == size).try_for_each(&mut visit)?;
        least = size + 1;
    }
    Ok(())
}

/// The first of the smallest operands that have at least `least` members.
fn smallest<'a, P: Profile>(
    operands: &(impl Iterator<Item = Operand<'a, P>> + Clone),
    least: usize,
) -> Option<Operand<'a, P>> {
    operands.clone().filter(|operand| operand.len() >= least).min_by_key(|operand| operand.len())
}

type Scorer<'a, P> = &'a dyn Fn(&Draft<P>, Value<'_>, f64) -> Option<f64>;

/// Set algebra. Each method takes an array of [`Operand`]s, or any iterator of them, and costs
/// O(n log n) in the members that it looks at.
///
/// ```
/// use redlet_object::{Aggregate, SortedSet};
///
/// let (mut today, mut before) = (SortedSet::new(), SortedSet::new());
/// today.insert("hall", -50.0)?;
/// before.insert("hall", -70.0)?;
/// let smoothed = SortedSet::union([(&today, 0.25), (&before, 0.75)], Aggregate::Sum)?;
/// assert_eq!(smoothed.score("hall"), Some(-65.0));
/// # Ok::<(), redlet_object::Error>(())
/// ```
impl<P: Profile> SortedSet<P> {
    /// A new set of the members of any of `operands`.
    #[doc(alias("ZUNION", "ZUNIONSTORE"))]
    pub fn union<'a>(
        operands: impl IntoIterator<Item: Into<Operand<'a, P>>, IntoIter: Clone>,
        aggregate: Aggregate,
    ) -> Result<Self, Error> {
        let mut union = Draft::<P>::new();
        visit_by_size(&operands.into_iter().map(Into::into), |operand| {
            union.insert_from(operand, &|union, member, score| {
                let score = zero_if_nan(score);
                Some(union.score(member).map_or(score, |so_far| aggregate.apply(so_far, score)))
            })
        })?;
        union.finish()
    }

    /// A new set of the members of all of `operands`.
    #[doc(alias("ZINTER", "ZINTERSTORE"))]
    pub fn intersection<'a>(
        operands: impl IntoIterator<Item: Into<Operand<'a, P>>, IntoIter: Clone>,
        aggregate: Aggregate,
    ) -> Result<Self, Error> {
        let operands = operands.into_iter().map(Into::into);
        let mut intersection = Draft::<P>::new();
        let Some(smallest) = smallest(&operands, 0) else { return intersection.finish() };
        let mut is_first = true;
        visit_by_size(&operands, |operand| {
            intersection.insert_from(smallest, &|intersection, member, score| {
                if is_first {
                    let is_common = operands.clone().all(|other| other.score(member).is_some());
                    return is_common.then(|| zero_if_nan(score));
                }
                Some(aggregate.apply(intersection.score(member)?, operand.weighted_score(member)))
            })?;
            is_first = false;
            Ok(())
        })?;
        intersection.finish()
    }

    /// The members of all of `operands`, found one at a time with no allocation.
    #[doc(alias = "ZINTERCARD")]
    pub fn common<'a>(
        operands: impl IntoIterator<Item: Into<Operand<'a, P>>, IntoIter: Clone>,
    ) -> impl Iterator<Item = Value<'a>> + Clone {
        let operands = operands.into_iter().map(Into::into);
        let smallest = smallest(&operands, 0).into_iter().flat_map(Operand::entries);
        smallest
            .map(|(member, _)| member)
            .filter(move |&member| operands.clone().all(|other| other.score(member).is_some()))
    }

    /// A new set of the members of the first of `operands` that are in none of the others.
    #[doc(alias("ZDIFF", "ZDIFFSTORE"))]
    pub fn difference<'a>(
        operands: impl IntoIterator<Item: Into<Operand<'a, P>>, IntoIter: Clone>,
    ) -> Result<Self, Error> {
        let mut others = operands.into_iter().map(Into::into);
        let mut difference = Draft::<P>::new();
        let Some(first) = others.next() else { return difference.finish() };
        difference.insert_from(first, &|_, member, score| {
            others.clone().all(|other| other.score(member).is_none()).then(|| zero_if_nan(score))
        })?;
        difference.finish()
    }
}

impl<P: Profile> Draft<P> {
    /// Inserts the members of `source` for which `new_score` returns a score. It is called with
    /// this set, a member, and that member's weighted score in `source`.
    fn insert_from(
        &mut self,
        source: Operand<'_, P>,
        new_score: Scorer<'_, P>,
    ) -> Result<(), Error> {
        for (member, score) in source.entries() {
            if let Some(score) = new_score(self, member, score * source.weight) {
                self.put(member, score)?;
            }
        }
        Ok(())
    }
}
