//! [`SkipList`]: a [`SkipMap`] with `f64` scores and no values.

mod iter;
mod ranges;

use core::fmt;
use core::hash::BuildHasher;

use redlet_base::{DefaultHashBuilder, Error, Partial, Quota, Random, Value};
use redlet_pool::with_bytes;

pub use self::iter::Iter;
use crate::SkipMap;

/// Unique byte strings, each with a score, in order of score and then of bytes.
///
/// Members may be text, bytes or integers, which are stored as their decimal text. Ranks count
/// from 0 at the lowest score. -0 ties with 0, but keeps its sign.
///
/// An `f64` holds every integer only up to 2^53. Larger ones are rounded, so timestamps in
/// nanoseconds can tie. [`SkipMap`] has exact `i64` and `u64` scores.
///
/// ```
/// let now_ns: u64 = 1_700_000_000_000_000_000;
/// let mut events = redlet_skiplist::SkipList::new();
/// events.try_extend([("open", now_ns as f64), ("close", (now_ns + 100) as f64)])?;
/// assert_eq!(events.score("open"), events.score("close"));
/// # Ok::<(), redlet_skiplist::Error>(())
/// ```
pub struct SkipList<S = DefaultHashBuilder> {
    map: SkipMap<f64, (), S>,
}

impl SkipList {
    /// An empty list. It allocates nothing.
    #[doc(alias = "zslCreate")]
    pub const fn new() -> Self {
        Self::with_hasher(DefaultHashBuilder::new())
    }

    /// A list of `members`, as [`try_extend`](Self::try_extend) would insert them.
    #[doc(alias = "collect", alias = "from_iter")]
    pub fn try_from_iter<'m>(
        members: impl IntoIterator<Item = (impl Into<Value<'m>>, f64)>,
    ) -> Result<Self, Error> {
        let mut list = Self::new();
        list.try_extend(members)?;
        Ok(list)
    }
}

impl<S> SkipList<S> {
    /// An empty list that hashes members with `hasher`. It allocates nothing.
    pub const fn with_hasher(hasher: S) -> Self {
        Self { map: SkipMap::with_hasher(hasher) }
    }

    /// Seeds the generator that picks the heights of new nodes.
    ///
    /// The seed affects speed only. Someone who chooses the scores and can predict the heights
    /// could make the list slow.
    #[must_use]
    pub const fn with_seed(mut self, seed: u32) -> Self {
        self.map.set_seed(seed);
        self
    }

    /// The hasher.
    pub const fn hasher(&self) -> &S {
        self.map.hasher()
    }

    /// The number of members.
    #[doc(alias = "ZCARD")]
    pub const fn len(&self) -> usize {
        self.map.len()
    }

    /// Whether there are no members.
    pub const fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The bytes requested from the allocator.
    pub const fn heap_bytes(&self) -> usize {
        self.map.heap_bytes()
    }

    /// Removes every member and frees all memory. O(n).
    pub fn clear(&mut self) {
        self.map.clear();
    }

    /// Frees the buckets that [`try_reserve`](Self::try_reserve) added and no member needs.
    /// Removals free memory without this.
    pub fn shrink_to_fit(&mut self) {
        self.map.shrink_to_fit();
    }

    /// The members with their scores, lowest first.
    pub fn iter(&self) -> Iter<'_> {
        Iter { entries: self.map.iter() }
    }

    /// The member at `rank`, where -1 is the highest, and its score.
    #[doc(alias = "zslGetElementByRank")]
    pub fn get(&self, rank: i64) -> Option<(&[u8], f64)> {
        self.map.get(rank).map(without_value)
    }

    /// The lowest member, and its score.
    pub fn first(&self) -> Option<(&[u8], f64)> {
        self.map.first().map(without_value)
    }

    /// The highest member, and its score.
    pub fn last(&self) -> Option<(&[u8], f64)> {
        self.map.last().map(without_value)
    }

    /// A member chosen uniformly at random, and its score.
    #[doc(alias = "ZRANDMEMBER")]
    pub fn random(&self, random: &mut impl Random) -> Option<(&[u8], f64)> {
        self.map.random(random).map(without_value)
    }

    /// Calls `visit` on a few members, and returns the cursor for the next call.
    ///
    /// Start with 0, and stop when 0 comes back. Each member that is present throughout is visited,
    /// whatever changes between calls. If the list shrinks, a member may be visited twice.
    #[doc(alias = "ZSCAN")]
    pub fn scan<'a>(&'a self, cursor: u64, mut visit: impl FnMut(&'a [u8], f64)) -> u64 {
        self.map.scan(cursor, |member, score, ()| visit(member, score))
    }

    /// Lends the lowest member to `take`, then removes it.
    #[doc(alias = "ZPOPMIN")]
    pub fn pop_min_with<R>(&mut self, take: impl FnOnce(&[u8], f64) -> R) -> Option<R> {
        self.map.pop_min_with(take).map(|(result, ())| result)
    }

    /// Lends the highest member to `take`, then removes it.
    #[doc(alias = "ZPOPMAX")]
    pub fn pop_max_with<R>(&mut self, take: impl FnOnce(&[u8], f64) -> R) -> Option<R> {
        self.map.pop_max_with(take).map(|(result, ())| result)
    }

    /// Visits the members in order, and removes those for which `keep` returns false.
    pub fn retain(&mut self, mut keep: impl FnMut(&[u8], f64) -> bool) {
        self.map.retain(|member, score, ()| keep(member, score));
    }
}

impl<S: BuildHasher> SkipList<S> {
    /// The score of `member`.
    #[doc(alias = "ZSCORE")]
    #[inline]
    pub fn score<'m>(&self, member: impl Into<Value<'m>>) -> Option<f64> {
        self.map.score(member)
    }

    /// Whether `member` is in the list.
    #[inline]
    pub fn contains<'m>(&self, member: impl Into<Value<'m>>) -> bool {
        self.map.contains(member)
    }

    /// How many members come before `member`.
    #[doc(alias = "ZRANK", alias = "zslGetRank")]
    #[inline]
    pub fn rank<'m>(&self, member: impl Into<Value<'m>>) -> Option<usize> {
        self.map.rank(member)
    }

    /// How many members come after `member`.
    #[doc(alias = "ZREVRANK")]
    #[inline]
    pub fn rev_rank<'m>(&self, member: impl Into<Value<'m>>) -> Option<usize> {
        self.map.rev_rank(member)
    }

    /// Gives `member` this `score`, and returns the one that it had.
    ///
    /// # Errors
    ///
    /// [`Error::NotANumber`] if `score` is NaN. For a new member, [`Error::OutOfMemory`], or
    /// [`Error::TooLarge`] if it is over 1 GiB. Changing a score allocates nothing.
    #[doc(alias = "ZADD", alias = "zslInsert", alias = "zslUpdateScore")]
    #[inline]
    pub fn insert<'m>(
        &mut self,
        member: impl Into<Value<'m>>,
        score: f64,
    ) -> Result<Option<f64>, Error> {
        self.insert_within(member, score, Quota::UNLIMITED)
    }

    /// Adds `by` to the score of `member`, and returns the sum. An absent member is inserted with
    /// the score `by`.
    ///
    /// # Errors
    ///
    /// Those of [`insert`](Self::insert). The sum of two opposite infinities is NaN.
    #[doc(alias = "ZINCRBY")]
    pub fn increment<'m>(&mut self, member: impl Into<Value<'m>>, by: f64) -> Result<f64, Error> {
        self.map.increment(member, by)
    }

    /// Removes `member`, and returns its score.
    #[doc(alias = "ZREM", alias = "zslDelete")]
    #[inline]
    pub fn remove<'m>(&mut self, member: impl Into<Value<'m>>) -> Option<f64> {
        self.map.remove(member).map(|(score, ())| score)
    }

    /// Inserts each member in turn, until one fails.
    pub fn try_extend<'m>(
        &mut self,
        members: impl IntoIterator<Item = (impl Into<Value<'m>>, f64)>,
    ) -> Result<(), Partial> {
        Partial::each(members, |(member, score)| self.insert(member, score).map(drop))
    }

    /// Adds the buckets for `additional` more members, so that inserting those is faster.
    /// Each node is still allocated when it is inserted.
    pub fn try_reserve(&mut self, additional: usize) -> Result<(), Error> {
        self.map.try_reserve(additional)
    }

    /// A copy. O(n log n).
    #[doc(alias = "zsetDup")]
    pub fn try_clone(&self) -> Result<Self, Error>
    where
        S: Clone,
    {
        Ok(Self { map: self.map.try_clone()? })
    }
}

/// For `redlet-object`, which writes within a memory budget.
#[doc(hidden)]
impl<S: BuildHasher> SkipList<S> {
    /// As [`insert`](Self::insert), adding no more bytes than `quota` allows.
    #[inline]
    pub fn insert_within<'m>(
        &mut self,
        member: impl Into<Value<'m>>,
        score: f64,
        quota: Quota<'_>,
    ) -> Result<Option<f64>, Error> {
        let old = with_bytes(member, |member| self.map.insert_bytes(member, score, (), quota))?;
        Ok(old.map(|(score, ())| score))
    }

    /// The most bytes that a new member of up to `len` bytes can add.
    pub fn most_to_insert(&self, len: usize) -> usize {
        self.map.most_to_insert(len)
    }
}

#[inline(always)]
fn without_value<'a>((member, score, ()): (&'a [u8], f64, &())) -> (&'a [u8], f64) {
    (member, score)
}

impl<S: Default> Default for SkipList<S> {
    fn default() -> Self {
        Self::with_hasher(S::default())
    }
}

/// Lists are equal if they have the same members with equal scores.
impl<S> PartialEq for SkipList<S> {
    fn eq(&self, other: &Self) -> bool {
        self.map == other.map
    }
}

impl<S> Eq for SkipList<S> {}

impl<S> fmt::Debug for SkipList<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entries = self.iter().map(|(member, score)| (Value::Bytes(member), score));
        f.debug_map().entries(entries).finish()
    }
}

impl<'a, S> IntoIterator for &'a SkipList<S> {
    type Item = (&'a [u8], f64);
    type IntoIter = Iter<'a>;

    fn into_iter(self) -> Iter<'a> {
        self.iter()
    }
}
