use redlet_base::{Error, Value};

use crate::{Profile, Set};

/// Set algebra. Each method takes an array of references, or any iterator of them, and costs O(n)
/// in the members that it looks at.
///
/// ```
/// use redlet_object::Set;
///
/// let (mut known, mut online) = (Set::new(), Set::new());
/// known.try_extend([1, 2, 3])?;
/// online.try_extend([2, 3, 4])?;
/// assert_eq!(Set::union([&known, &online])?.len(), 4);
/// assert!(Set::difference([&known, &online])?.iter().eq([1]));
/// assert_eq!(Set::common([&known, &online]).count(), 2);
/// # Ok::<(), redlet_object::Error>(())
/// ```
impl<P: Profile> Set<P> {
    /// A new set of the members of any of `sets`.
    #[doc(alias("SUNION", "SUNIONSTORE"))]
    pub fn union<'a>(sets: impl IntoIterator<Item = &'a Self>) -> Result<Self, Error> {
        let mut union = Self::default();
        sets.into_iter().try_for_each(|set| union.insert_from(set, &|_| true)).map(|()| union)
    }

    /// A new set of the members of all of `sets`.
    #[doc(alias = "SINTERSTORE")]
    pub fn intersection<'a>(
        sets: impl IntoIterator<Item = &'a Self, IntoIter: Clone>,
    ) -> Result<Self, Error> {
        let sets = sets.into_iter();
        let smallest = sets.clone().min_by_key(|set| set.len());
        Self::subset(smallest, &|member| sets.clone().all(|set| set.contains(member)))
    }

    /// The members of all of `sets`, found one at a time with no allocation.
    #[doc(alias("SINTER", "SINTERCARD"))]
    pub fn common<'a>(
        sets: impl IntoIterator<Item = &'a Self, IntoIter: Clone>,
    ) -> impl Iterator<Item = Value<'a>> + Clone {
        let sets = sets.into_iter();
        let smallest = sets.clone().min_by_key(|set| set.len()).into_iter().flatten();
        smallest.filter(move |&member| sets.clone().all(|set| set.contains(member)))
    }

    /// A new set of the members of the first of `sets` that are in none of the others.
    #[doc(alias("SDIFF", "SDIFFSTORE"))]
    pub fn difference<'a>(
        sets: impl IntoIterator<Item = &'a Self, IntoIter: Clone>,
    ) -> Result<Self, Error> {
        let mut sets = sets.into_iter();
        let first = sets.next();
        Self::subset(first, &|member| !sets.clone().any(|set| set.contains(member)))
    }

    fn subset(source: Option<&Self>, is_wanted: &dyn Fn(Value<'_>) -> bool) -> Result<Self, Error> {
        let mut part = Self::default();
        source.map_or(Ok(()), |source| part.insert_from(source, is_wanted)).map(|()| part)
    }

    fn insert_from(
        &mut self,
        source: &Self,
        is_wanted: &dyn Fn(Value<'_>) -> bool,
    ) -> Result<(), Error> {
        for member in source {
            if is_wanted(member) {
                self.insert(member)?;
            }
        }
        Ok(())
    }
}
