//! [`SkipList`], and its operations on one member.

use core::fmt;
use core::hash::BuildHasher;

use redlet_base::{
    DefaultHashBuilder, Error, Partial, Prng, Quota, Random, Value, index, random_below, score,
};
use redlet_pool::{Record, hash_bytes, with_bytes};

use crate::iter::{Iter, entry};
use crate::nodes::{Node, Nodes};

/// Unique byte strings, each with a score, in order of score and then of bytes.
///
/// Members may be text, bytes or integers, which are stored as their decimal text. Ranks count
/// from 0 at the lowest score. -0 ties with 0, but keeps its sign.
pub struct SkipList<S = DefaultHashBuilder> {
    pub(crate) nodes: Nodes,
    hasher: S,
}

impl SkipList {
    /// An empty list. It allocates nothing.
    #[doc(alias = "zslCreate")]
    pub const fn new() -> Self {
        Self::with_hasher(DefaultHashBuilder::new())
    }
}

impl<S> SkipList<S> {
    /// An empty list that hashes members with `hasher`. It allocates nothing.
    pub const fn with_hasher(hasher: S) -> Self {
        Self { nodes: Nodes::new(), hasher }
    }

    /// Seeds the generator that picks the heights of new nodes.
    ///
    /// The seed changes no answer. It matters only if someone who chooses the scores and knows
    /// the heights might arrange a slow list.
    #[must_use]
    pub const fn with_seed(mut self, seed: u32) -> Self {
        self.nodes.coin = Prng::new(seed);
        self
    }

    /// The hasher.
    pub const fn hasher(&self) -> &S {
        &self.hasher
    }

    /// The number of members.
    #[doc(alias = "ZCARD")]
    pub const fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Whether there are no members.
    pub const fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The bytes requested from the allocator.
    pub const fn heap_bytes(&self) -> usize {
        self.nodes.heap_bytes()
    }

    /// Removes every member and frees all memory. O(n).
    pub fn clear(&mut self) {
        self.nodes.clear();
    }

    /// Gives back the buckets that [`try_reserve`](Self::try_reserve) added and no member needs.
    /// Removals free memory without this.
    pub fn shrink_to_fit(&mut self) {
        self.nodes.shrink_to_fit();
    }

    /// The members with their scores, lowest first.
    pub fn iter(&self) -> Iter<'_> {
        self.iter_ranks(..)
    }

    /// The member at `rank`, where -1 is the highest, and its score.
    #[doc(alias = "zslGetElementByRank")]
    pub fn get(&self, rank: i64) -> Option<(&[u8], f64)> {
        self.nodes.get(index::position(rank, self.len())?).map(entry)
    }

    /// The lowest member, and its score.
    pub fn first(&self) -> Option<(&[u8], f64)> {
        self.nodes.first().map(entry)
    }

    /// The highest member, and its score.
    pub fn last(&self) -> Option<(&[u8], f64)> {
        self.nodes.last().map(entry)
    }

    /// Any member, each as likely as the next.
    #[doc(alias = "ZRANDMEMBER")]
    pub fn random(&self, random: &mut impl Random) -> Option<(&[u8], f64)> {
        self.nodes.get(random_below(random, self.len())).map(entry)
    }

    /// Shows `visit` a few members, and returns the cursor for the next call.
    ///
    /// Start with 0, and stop when 0 comes back. Each member that is present throughout is visited,
    /// whatever changes between calls; one may be visited twice if the list shrinks.
    #[doc(alias = "ZSCAN")]
    pub fn scan<'a>(&'a self, cursor: u64, mut visit: impl FnMut(&'a [u8], f64)) -> u64 {
        let (nodes, next) = self.nodes.scan(cursor);
        nodes.for_each(|node| visit(node.member(), node.score()));
        next
    }

    /// Lends the lowest member to `take`, then removes it.
    #[doc(alias = "ZPOPMIN")]
    pub fn pop_min_with<R>(&mut self, take: impl FnOnce(&[u8], f64) -> R) -> Option<R> {
        self.pop_with(0, take)
    }

    /// Lends the highest member to `take`, then removes it.
    #[doc(alias = "ZPOPMAX")]
    pub fn pop_max_with<R>(&mut self, take: impl FnOnce(&[u8], f64) -> R) -> Option<R> {
        self.pop_with(self.len().checked_sub(1)?, take)
    }

    /// Removes the members that `keep` refuses. It sees them in order.
    pub fn retain(&mut self, mut keep: impl FnMut(&[u8], f64) -> bool) {
        self.nodes.retain(0, self.len(), &mut |node| keep(node.member(), node.score()));
    }

    fn pop_with<R>(&mut self, rank: usize, take: impl FnOnce(&[u8], f64) -> R) -> Option<R> {
        let result = self.nodes.get(rank).map(|node| take(node.member(), node.score()))?;
        self.remove_ranks(rank..rank + 1);
        Some(result)
    }
}

impl<S: BuildHasher> SkipList<S> {
    /// The score of `member`.
    #[doc(alias = "ZSCORE")]
    #[inline]
    pub fn score<'m>(&self, member: impl Into<Value<'m>>) -> Option<f64> {
        with_bytes(member, |member| self.find(member)).map(Node::score)
    }

    /// Whether `member` is in the list.
    #[inline]
    pub fn contains<'m>(&self, member: impl Into<Value<'m>>) -> bool {
        with_bytes(member, |member| self.find(member)).is_some()
    }

    /// How many members come before `member`.
    #[doc(alias = "ZRANK", alias = "zslGetRank")]
    #[inline]
    pub fn rank<'m>(&self, member: impl Into<Value<'m>>) -> Option<usize> {
        with_bytes(member, |member| self.find(member)).map(|node| self.nodes.rank(node))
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

    /// As [`insert`](Self::insert), adding no more than `quota` allows.
    #[doc(hidden)]
    #[inline]
    pub fn insert_within<'m>(
        &mut self,
        member: impl Into<Value<'m>>,
        score: f64,
        quota: Quota<'_>,
    ) -> Result<Option<f64>, Error> {
        with_bytes(member, |member| self.insert_bytes(member, score, quota))
    }

    /// The most that a new member of up to `len` bytes can add.
    #[doc(hidden)]
    pub fn most_to_insert(&self, len: usize) -> usize {
        self.nodes.most_to_insert(len)
    }

    /// Removes `member`, and returns its score.
    #[doc(alias = "ZREM", alias = "zslDelete")]
    #[inline]
    pub fn remove<'m>(&mut self, member: impl Into<Value<'m>>) -> Option<f64> {
        with_bytes(member, |member| self.nodes.remove(hash_bytes(&self.hasher, member), member))
    }

    /// Inserts each member in turn, until one fails.
    pub fn try_extend<'m>(
        &mut self,
        members: impl IntoIterator<Item = (impl Into<Value<'m>>, f64)>,
    ) -> Result<(), Partial> {
        Partial::each(members, |(member, score)| self.insert(member, score).map(drop))
    }

    /// Adds the buckets for `additional` more members, so that inserting those is faster.
    /// Their nodes are still allocated as they come.
    pub fn try_reserve(&mut self, additional: usize) -> Result<(), Error> {
        self.nodes.reserve(additional, &|record| hash_bytes(&self.hasher, record.key()))
    }

    /// A copy. O(n log n).
    #[doc(alias = "zsetDup")]
    pub fn try_clone(&self) -> Result<Self, Error>
    where
        S: Clone,
    {
        let mut copy = Self::with_hasher(self.hasher.clone());
        copy.nodes.coin = self.nodes.coin.clone();
        copy.try_reserve(self.len())?;
        // From the highest down, each search ends at its first comparison in every lane.
        copy.try_extend(self.iter().rev())?;
        Ok(copy)
    }

    fn find(&self, member: &[u8]) -> Option<Node<'_>> {
        self.nodes.find(hash_bytes(&self.hasher, member), member)
    }

    fn insert_bytes(
        &mut self,
        member: &[u8],
        score: f64,
        quota: Quota<'_>,
    ) -> Result<Option<f64>, Error> {
        if score::is_nan(score) {
            return Err(Error::NotANumber);
        }
        let hasher = &self.hasher;
        let rehash = move |record: Record<'_>| hash_bytes(hasher, record.key());
        self.nodes.insert(hash_bytes(hasher, member), member, score, quota, &rehash)
    }
}

impl<S: Default> Default for SkipList<S> {
    fn default() -> Self {
        Self::with_hasher(S::default())
    }
}

/// Lists are equal if they have the same members with equal scores.
impl<S> PartialEq for SkipList<S> {
    fn eq(&self, other: &Self) -> bool {
        let comparable = |(member, score)| (member, score::order_key(score));
        self.len() == other.len() && self.iter().map(comparable).eq(other.iter().map(comparable))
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
