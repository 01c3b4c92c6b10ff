//! The operations that look a member up by its hash.

use core::hash::BuildHasher;
use core::mem;

use redlet_base::{Error, Partial, Quota, Rejected, Value};
use redlet_pool::{hash_bytes, with_bytes};

use super::{SkipMap, score_of};
use crate::Score;
use crate::nodes::{Key, Member, MemberMut};

impl<N: Score, V> SkipMap<N, V> {
    /// A map of `entries`, as [`try_extend`](Self::try_extend) would insert them.
    #[doc(alias = "collect", alias = "from_iter")]
    pub fn try_from_iter<'m>(
        entries: impl IntoIterator<Item = (impl Into<Value<'m>>, N, V)>,
    ) -> Result<Self, Error> {
        let mut map = Self::new();
        map.try_extend(entries)?;
        Ok(map)
    }
}

impl<N: Score, V, S: BuildHasher> SkipMap<N, V, S> {
    /// The score of `member`.
    #[inline]
    pub fn score<'m>(&self, member: impl Into<Value<'m>>) -> Option<N> {
        with_bytes(member, |member| self.find(member)).map(|found| score_of(found.node()))
    }

    /// The value of `member`.
    #[inline]
    pub fn value<'m>(&self, member: impl Into<Value<'m>>) -> Option<&V> {
        with_bytes(member, |member| self.find(member)).map(Member::value)
    }

    /// The value of `member`, to change.
    #[inline]
    pub fn value_mut<'m>(&mut self, member: impl Into<Value<'m>>) -> Option<&mut V> {
        with_bytes(member, |member| self.find_mut(member)).map(MemberMut::into_value)
    }

    /// Whether `member` is in the map.
    #[inline]
    pub fn contains<'m>(&self, member: impl Into<Value<'m>>) -> bool {
        self.value(member).is_some()
    }

    /// How many members come before `member`.
    #[inline]
    pub fn rank<'m>(&self, member: impl Into<Value<'m>>) -> Option<usize> {
        let found = with_bytes(member, |member| self.find(member))?;
        Some(self.nodes.raw().rank(found.node()))
    }

    /// How many members come after `member`.
    #[inline]
    pub fn rev_rank<'m>(&self, member: impl Into<Value<'m>>) -> Option<usize> {
        self.rank(member).map(|rank| self.len() - 1 - rank)
    }

    /// Gives `member` this `score` and `value`, and returns those that it had.
    ///
    /// # Errors
    ///
    /// Those of [`SkipList::insert`](crate::SkipList::insert), with `value`.
    #[inline]
    pub fn insert<'m>(
        &mut self,
        member: impl Into<Value<'m>>,
        score: N,
        value: V,
    ) -> Result<Option<(N, V)>, Rejected<V>> {
        with_bytes(member, |member| self.insert_bytes(member, score, value, Quota::UNLIMITED))
    }

    /// Changes the score of `member`, and returns the old one. It keeps the value and allocates
    /// nothing. If `member` is absent, the result is `None` and nothing is inserted.
    ///
    /// # Errors
    ///
    /// [`Error::NotANumber`] if `score` is NaN.
    pub fn set_score<'m>(
        &mut self,
        member: impl Into<Value<'m>>,
        score: N,
    ) -> Result<Option<N>, Error> {
        let score = N::check_score(score)?;
        let found = with_bytes(member, |member| self.find_mut(member));
        Ok(found.map(|mut found| replace_score(&mut found, score)))
    }

    /// Adds `by` to the score of `member`, and returns the sum. An absent member is inserted with
    /// the score `by` and the default value.
    ///
    /// # Errors
    ///
    /// [`Error::Overflow`] if an integer sum does not fit `N`, and [`Error::NotANumber`] if a
    /// float sum is NaN. For a new member, those of [`insert`](Self::insert).
    pub fn increment<'m>(&mut self, member: impl Into<Value<'m>>, by: N) -> Result<N, Error>
    where
        V: Default,
    {
        with_bytes(member, |member| {
            let Some(mut found) = self.find_mut(member) else {
                self.insert_bytes(member, by, V::default(), Quota::UNLIMITED)?;
                return Ok(by);
            };
            let sum = N::add_scores(score_of(found.node()), by)?;
            found.set_key(key_of(sum));
            Ok(sum)
        })
    }

    /// Removes `member`, and returns its score and value.
    #[inline]
    pub fn remove<'m>(&mut self, member: impl Into<Value<'m>>) -> Option<(N, V)> {
        let found = with_bytes(member, |member| self.find_mut(member))?;
        Some((score_of(found.node()), found.remove()))
    }

    /// Inserts each entry in turn, until one fails. That one is dropped.
    pub fn try_extend<'m>(
        &mut self,
        entries: impl IntoIterator<Item = (impl Into<Value<'m>>, N, V)>,
    ) -> Result<(), Partial> {
        Partial::each(entries, |(member, score, value)| {
            Ok(self.insert(member, score, value).map(drop)?)
        })
    }

    /// Adds the buckets for `additional` more members, but not their nodes.
    pub fn try_reserve(&mut self, additional: usize) -> Result<(), Error> {
        self.nodes.reserve(additional, &|record| hash_bytes(&self.hasher, record.key()))
    }

    /// A copy, which cannot abort unless `V::clone` can. O(n log n).
    pub fn try_clone(&self) -> Result<Self, Error>
    where
        V: Clone,
        S: Clone,
    {
        let mut copy = Self::with_hasher(self.hasher.clone());
        copy.nodes.set_heights(self.nodes.raw().heights.clone());
        copy.try_reserve(self.len())?;
        // Inserting from the highest down ends each search at its first comparison in every lane.
        copy.try_extend(
            self.iter().rev().map(|(member, score, value)| (member, score, value.clone())),
        )?;
        Ok(copy)
    }

    /// As [`insert`](Self::insert), adding no more bytes than `quota` allows.
    pub(crate) fn insert_bytes(
        &mut self,
        member: &[u8],
        score: N,
        value: V,
        quota: Quota<'_>,
    ) -> Result<Option<(N, V)>, Rejected<V>> {
        if let Err(error) = N::check_score(score) {
            return Err(Rejected::new(error, value));
        }
        let (hash, hasher) = (hash_bytes(&self.hasher, member), &self.hasher);
        if let Some(mut found) = self.nodes.find_mut(hash, member) {
            let old = replace_score(&mut found, score);
            return Ok(Some((old, mem::replace(found.into_value(), value))));
        }
        self.nodes.add((hash, member), (key_of(score), value), quota, &move |record| {
            hash_bytes(hasher, record.key())
        })?;
        Ok(None)
    }

    /// The most bytes that a new member of up to `len` bytes can add.
    pub(crate) fn most_to_insert(&self, len: usize) -> usize {
        self.nodes.most_to_insert(len)
    }

    fn find(&self, member: &[u8]) -> Option<Member<'_, V>> {
        self.nodes.find(hash_bytes(&self.hasher, member), member)
    }

    fn find_mut(&mut self, member: &[u8]) -> Option<MemberMut<'_, V>> {
        self.nodes.find_mut(hash_bytes(&self.hasher, member), member)
    }
}

#[inline(always)]
fn key_of<N: Score>(score: N) -> Key {
    Key { bits: N::to_key(score), has_two_zeros: N::HAS_TWO_ZEROS }
}

#[inline]
fn replace_score<N: Score, V>(member: &mut MemberMut<'_, V>, score: N) -> N {
    let old = score_of(member.node());
    member.set_key(key_of(score));
    old
}
