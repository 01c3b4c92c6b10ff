//! [`SkipMap`] and its iterator.

mod iter;
mod members;
mod ranges;

use core::fmt;
use core::marker::PhantomData;

use redlet_base::{DefaultHashBuilder, Prng, Random, Value, index, random_below};

pub use self::iter::Iter;
use crate::Score;
use crate::nodes::{Member, MembersMut, Node, Nodes};

/// A [`SkipList`](crate::SkipList) whose scores are of type `N`, with a value for each member.
///
/// `i64` and `u64` scores are exact. The value is stored in the member's node, so one insertion
/// adds both or neither. For no value, use `()`, which takes no space.
///
/// ```
/// use redlet_skiplist::SkipMap;
///
/// let now_ns: u64 = 1_700_000_000_000_000_000;
/// let mut timers = SkipMap::new();
/// timers.insert("close", now_ns + 100, [0x02, 0x00])?;
/// timers.insert("open", now_ns, [0x02, 0xff])?;
///
/// assert_eq!(timers.range_by_score(..=now_ns).len(), 1);
/// assert_eq!(timers.pop_min_with(|_name, due| due), Some((now_ns, [0x02, 0xff])));
/// assert_eq!(timers.value("close"), Some(&[0x02, 0x00]));
/// # Ok::<(), redlet_skiplist::Error>(())
/// ```
///
/// It can be sent to another thread only if its values can:
///
/// ```compile_fail,E0277
/// fn send(map: redlet_skiplist::SkipMap<u64, std::rc::Rc<u8>>) -> impl Send { map }
/// ```
pub struct SkipMap<N, V, S = DefaultHashBuilder> {
    nodes: Nodes<V>,
    hasher: S,
    scores: PhantomData<N>,
}

impl<N, V> SkipMap<N, V> {
    /// An empty map. It allocates nothing.
    pub const fn new() -> Self {
        Self::with_hasher(DefaultHashBuilder::new())
    }
}

impl<N, V, S> SkipMap<N, V, S> {
    /// An empty map that hashes members with `hasher`. It allocates nothing.
    pub const fn with_hasher(hasher: S) -> Self {
        Self { nodes: Nodes::new(), hasher, scores: PhantomData }
    }

    /// Seeds the heights of new nodes, as [`SkipList::with_seed`](crate::SkipList::with_seed) does.
    #[must_use]
    pub const fn with_seed(mut self, seed: u32) -> Self {
        self.set_seed(seed);
        self
    }

    pub(crate) const fn set_seed(&mut self, seed: u32) {
        self.nodes.set_heights(Prng::new(seed));
    }

    /// The hasher.
    pub const fn hasher(&self) -> &S {
        &self.hasher
    }

    /// The number of members.
    pub const fn len(&self) -> usize {
        self.nodes.raw().len()
    }

    /// Whether there are no members.
    pub const fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The bytes requested from the allocator, apart from any that the values own.
    pub const fn heap_bytes(&self) -> usize {
        self.nodes.raw().heap_bytes()
    }

    /// Removes every member and frees all memory. O(n).
    pub fn clear(&mut self) {
        self.nodes.clear();
    }

    /// Frees the unused buckets of a [`try_reserve`](Self::try_reserve).
    pub fn shrink_to_fit(&mut self) {
        self.nodes.shrink_to_fit();
    }
}

impl<N: Score, V, S> SkipMap<N, V, S> {
    /// The members with their scores and values, lowest first.
    pub fn iter(&self) -> Iter<'_, N, V> {
        self.iter_ranks(0..self.len())
    }

    /// The values, in the order of their scores.
    pub fn values(&self) -> impl DoubleEndedIterator<Item = &V> + ExactSizeIterator + Clone {
        self.iter().map(|(_, _, value)| value)
    }

    /// As [`iter`](Self::iter), with each value to change.
    ///
    /// Like a `&mut V`, it can be sent to another thread only if `V` is `Send`:
    ///
    /// ```compile_fail,E0277
    /// type Map = redlet_skiplist::SkipMap<u64, std::sync::MutexGuard<'static, u8>>;
    /// fn send(map: &mut Map) -> impl Send { map.iter_mut() }
    /// ```
    pub fn iter_mut(&mut self) -> impl ExactSizeIterator<Item = (&[u8], N, &mut V)> {
        MembersMut::new(&mut self.nodes).map(|(node, value)| (node.member(), score_of(node), value))
    }

    /// The entry at `rank`, where -1 is the highest. [`value`](Self::value) looks up a member.
    pub fn get(&self, rank: i64) -> Option<(&[u8], N, &V)> {
        self.nodes.get(index::position(rank, self.len())?).map(entry)
    }

    /// The lowest entry.
    pub fn first(&self) -> Option<(&[u8], N, &V)> {
        self.nodes.first().map(entry)
    }

    /// The highest entry.
    pub fn last(&self) -> Option<(&[u8], N, &V)> {
        self.nodes.last().map(entry)
    }

    /// An entry chosen uniformly at random.
    pub fn random(&self, random: &mut impl Random) -> Option<(&[u8], N, &V)> {
        self.nodes.get(random_below(random, self.len())).map(entry)
    }

    /// Calls `visit` on a few entries, as [`SkipList::scan`](crate::SkipList::scan) does.
    pub fn scan<'a>(&'a self, cursor: u64, mut visit: impl FnMut(&'a [u8], N, &'a V)) -> u64 {
        let (members, next) = self.nodes.scan(cursor);
        members.map(entry).for_each(|(member, score, value)| visit(member, score, value));
        next
    }

    /// Lends the lowest member to `take`, then removes it. Returns the result and the value.
    pub fn pop_min_with<R>(&mut self, take: impl FnOnce(&[u8], N) -> R) -> Option<(R, V)> {
        self.pop_with(0, take)
    }

    /// Lends the highest member to `take`, then removes it. Returns the result and the value.
    pub fn pop_max_with<R>(&mut self, take: impl FnOnce(&[u8], N) -> R) -> Option<(R, V)> {
        self.pop_with(self.len().checked_sub(1)?, take)
    }

    /// Visits the entries in order, and removes those for which `keep` returns false.
    pub fn retain(&mut self, mut keep: impl FnMut(&[u8], N, &mut V) -> bool) {
        let len = self.len();
        self.nodes.retain(0, len, &mut |node, value| keep(node.member(), score_of(node), value));
    }

    /// The entries in the form that is printed and serialized.
    pub(crate) fn as_pairs(&self) -> impl Iterator<Item = (Value<'_>, (N, &V))> {
        self.iter().map(|(member, score, value)| (Value::Bytes(member), (score, value)))
    }

    fn pop_with<R>(&mut self, rank: usize, take: impl FnOnce(&[u8], N) -> R) -> Option<(R, V)> {
        let found = self.nodes.get_mut(rank)?;
        Some((take(found.node().member(), score_of(found.node())), found.remove()))
    }
}

#[inline(always)]
fn score_of<N: Score>(node: Node<'_>) -> N {
    N::from_key(node.key())
}

#[inline]
fn entry<N: Score, V>(member: Member<'_, V>) -> (&[u8], N, &V) {
    (member.node().member(), score_of(member.node()), member.value())
}

impl<N, V, S: Default> Default for SkipMap<N, V, S> {
    fn default() -> Self {
        Self::with_hasher(S::default())
    }
}

/// Maps are equal if they have the same members, with equal scores and values.
impl<N: Score, V: PartialEq, S> PartialEq for SkipMap<N, V, S> {
    fn eq(&self, other: &Self) -> bool {
        let comparable = |(member, score, value)| (member, N::to_order_key(score), value);
        self.len() == other.len() && self.iter().map(comparable).eq(other.iter().map(comparable))
    }
}

impl<N: Score, V: Eq, S> Eq for SkipMap<N, V, S> {}

impl<N: Score + fmt::Debug, V: fmt::Debug, S> fmt::Debug for SkipMap<N, V, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.as_pairs()).finish()
    }
}

impl<'a, N: Score, V, S> IntoIterator for &'a SkipMap<N, V, S> {
    type Item = (&'a [u8], N, &'a V);
    type IntoIter = Iter<'a, N, V>;

    fn into_iter(self) -> Iter<'a, N, V> {
        self.iter()
    }
}
