//! Members ranked by score: [`SortedSet`].

mod algebra;
mod condition;
pub(crate) mod draft;
mod packed;
mod put;
mod ranges;
mod search;
mod write;

use core::fmt;

use redlet_base::{Error, Random, TryBox, Value, random_below};
use redlet_skiplist::SkipList;

pub use self::algebra::{Aggregate, Operand};
pub use self::condition::{Condition, Outcome};
use self::put::skiplist_of;
pub use self::ranges::Iter;
use crate::Encoding;
use crate::iter::sample;
use crate::packing::{remove_at, retain_pairs};
use crate::profile::{Embedded, PackedOf, Profile};
use crate::rules::rules;

/// A set of byte strings, ordered by score. Members with equal scores are ordered by their bytes.
///
/// It is packed while small. Past the profile's limits it becomes a skiplist, in O(n log n), and
/// stays one. A NaN score is [`Error::NotANumber`]. `-0.0` ties with `0.0`, and a listpack drops
/// its sign.
///
/// ```
/// use redlet_object::SortedSet;
///
/// let mut signal = SortedSet::new();
/// signal.try_extend([("attic", -81.0), ("hall", -48.5), ("shed", -97.0)])?;
/// assert_eq!(signal.rank("attic"), Some(1));
///
/// let (strongest, _) = signal.iter().next_back().unwrap();
/// assert_eq!(strongest, "hall");
/// assert_eq!(signal.range_by_score(..-80.0).len(), 2);
/// # Ok::<(), redlet_object::Error>(())
/// ```
#[doc(alias = "zset")]
pub struct SortedSet<P: Profile = Embedded>(Repr<P>);

enum Repr<P: Profile> {
    Packed(PackedOf<P>),
    Skip(SkipOf<P>),
}

type SkipOf<P> = TryBox<SkipList<<P as Profile>::Hasher>>;

constructors!(SortedSet, SortedSet(Repr::Packed(PackedOf::<P>::new())));

impl<P: Profile> SortedSet<P> {
    /// The number of members.
    #[doc(alias = "ZCARD")]
    pub fn len(&self) -> usize {
        match &self.0 {
            Repr::Packed(packed) => packed.len() / 2,
            Repr::Skip(list) => list.len(),
        }
    }

    /// Whether there are no members.
    pub fn is_empty(&self) -> bool {
        match &self.0 {
            Repr::Packed(packed) => packed.is_empty(),
            Repr::Skip(list) => list.is_empty(),
        }
    }

    /// `Listpack` or `Ziplist`, or `Skiplist`.
    pub fn encoding(&self) -> Encoding {
        match self.0 {
            Repr::Packed(_) => rules::<P>().packed,
            Repr::Skip(_) => Encoding::Skiplist,
        }
    }

    /// The bytes requested from the allocator.
    pub fn heap_bytes(&self) -> usize {
        match &self.0 {
            Repr::Packed(packed) => packed.heap_bytes(),
            Repr::Skip(list) => put::heap_bytes::<P>(list),
        }
    }

    pub(crate) fn most_growth(&self, bytes: usize) -> Option<usize> {
        let Repr::Skip(list) = &self.0 else { return None };
        Some(list.most_to_insert(bytes))
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        if let Repr::Packed(packed) = &mut self.0 {
            packed.shrink_to_fit();
        }
    }

    /// The listpack or ziplist, while there is one.
    pub(crate) fn block(&self) -> Option<&[u8]> {
        let Repr::Packed(packed) = &self.0 else { return None };
        Some(packed.as_bytes())
    }

    /// The listpack or ziplist, while there is one and it holds only what Redis would write.
    pub(crate) fn packed_bytes(&self) -> Option<&[u8]> {
        match &self.0 {
            Repr::Packed(packed) if !packed::holds_binary_score::<P>(packed) => {
                Some(packed.as_bytes())
            }
            _ => None,
        }
    }

    /// A copy with the same encoding.
    pub fn try_clone(&self) -> Result<Self, Error> {
        Ok(Self(match &self.0 {
            Repr::Packed(packed) => Repr::Packed(packed.try_clone()?),
            Repr::Skip(list) => Repr::Skip(skiplist_of::<P>(list.iter())?),
        }))
    }

    /// The score of `member`.
    #[doc(alias("ZSCORE", "ZMSCORE"))]
    pub fn score<'v>(&self, member: impl Into<Value<'v>>) -> Option<f64> {
        match &self.0 {
            Repr::Packed(packed) => packed::find::<P>(packed, member.into()).map(|found| found.0),
            Repr::Skip(list) => list.score(member),
        }
    }

    /// Whether `member` is in the set.
    pub fn contains<'v>(&self, member: impl Into<Value<'v>>) -> bool {
        self.score(member.into()).is_some()
    }

    /// How many members come before `member`.
    #[doc(alias("ZRANK", "ZREVRANK"))]
    pub fn rank<'v>(&self, member: impl Into<Value<'v>>) -> Option<usize> {
        match &self.0 {
            Repr::Packed(packed) => packed.find(member, 2).map(|cursor| cursor.index() / 2),
            Repr::Skip(list) => list.rank(member),
        }
    }

    /// Removes `member`, and returns whether it was there.
    #[doc(alias = "ZREM")]
    pub fn remove<'v>(&mut self, member: impl Into<Value<'v>>) -> bool {
        match &mut self.0 {
            Repr::Packed(packed) => {
                packed.find_mut(member, 2).map(|mut at| remove_at::<P>(&mut at, 2)).is_some()
            }
            Repr::Skip(list) => list.remove(member).is_some(),
        }
    }

    /// Removes the members for which `keep` is false.
    pub fn retain(&mut self, mut keep: impl FnMut(Value<'_>, f64) -> bool) {
        match &mut self.0 {
            Repr::Packed(packed) => retain_pairs::<P>(packed, &mut |member, score| {
                keep(member, packed::score_of::<P>(score))
            }),
            Repr::Skip(list) => list.retain(|member, score| keep(member.into(), score)),
        }
    }

    /// Removes every member, frees the memory, and goes back to the packed encoding.
    pub fn clear(&mut self) {
        *self = Self::default();
    }

    /// Visits a few members, as [`Hash::scan`](crate::Hash::scan) does.
    #[doc(alias = "ZSCAN")]
    pub fn scan<'a>(&'a self, cursor: u64, mut visit: impl FnMut(Value<'a>, f64)) -> u64 {
        if let Repr::Skip(list) = &self.0 {
            return list.scan(cursor, |member, score| visit(member.into(), score));
        }
        self.iter().for_each(|(member, score)| visit(member, score));
        0
    }

    /// A member and its score, chosen uniformly at random.
    #[doc(alias = "ZRANDMEMBER")]
    pub fn random(&self, random: &mut impl Random) -> Option<(Value<'_>, f64)> {
        self.iter().nth(random_below(random, self.len()))
    }

    /// Up to `count` distinct members with their scores, chosen uniformly at random.
    ///
    /// A skiplist does not walk the members that it skips.
    pub fn sample(
        &self,
        count: usize,
        random: &mut impl Random,
    ) -> impl Iterator<Item = (Value<'_>, f64)> {
        sample(self.iter(), count, random)
    }
}

impl<P: Profile> PartialEq for SortedSet<P> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().eq(other)
    }
}

// No score is NaN.
impl<P: Profile> Eq for SortedSet<P> {}

impl<P: Profile> fmt::Debug for SortedSet<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self).finish()
    }
}
