//! Members ranked by score: [`SortedSet`].

mod algebra;
mod condition;
mod draft;
mod packed;
mod put;
mod ranges;

use core::fmt;

use redlet_base::{Error, Partial, Random, TryBox, Value, random_below};
use redlet_skiplist::SkipList;

pub use self::algebra::{Aggregate, Operand};
pub use self::condition::{Condition, Outcome};
use self::put::{a_number, skiplist_of};
pub use self::ranges::Iter;
use crate::Encoding;
use crate::iter::sample;
use crate::packing::{converts_ahead, retain_pairs};
use crate::profile::{Embedded, PackedOf, Profile, Style, packed_encoding, style};

/// Distinct members, each any bytes, in order of a score. Ties are in order of their bytes.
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
        self.len() == 0
    }

    /// `Listpack` or `Ziplist`, or `Skiplist`.
    pub fn encoding(&self) -> Encoding {
        match self.0 {
            Repr::Packed(_) => packed_encoding::<P>(),
            Repr::Skip(_) => Encoding::Skiplist,
        }
    }

    /// The bytes asked of the allocator.
    pub fn heap_bytes(&self) -> usize {
        match &self.0 {
            Repr::Packed(packed) => packed.heap_bytes(),
            Repr::Skip(list) => size_of::<SkipList<P::Hasher>>() + list.heap_bytes(),
        }
    }

    /// The listpack or ziplist, while there is one and it holds only what Redis would write.
    #[doc(hidden)]
    pub fn packed_bytes(&self) -> Option<&[u8]> {
        match &self.0 {
            Repr::Packed(packed) if !packed::has_binary_score::<P>(packed) => {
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
            Repr::Packed(packed) => packed::find::<P>(packed, member.into()).map(|found| found.1),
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

    /// Gives `member` a score, and tells whether the member is new.
    #[doc(alias = "ZADD")]
    pub fn insert<'v>(&mut self, member: impl Into<Value<'v>>, score: f64) -> Result<bool, Error> {
        self.put(member.into(), score).map(|outcome| outcome == Outcome::Added)
    }

    /// Gives `member` a score if `condition` holds.
    pub fn insert_if<'v>(
        &mut self,
        member: impl Into<Value<'v>>,
        score: f64,
        condition: Condition,
    ) -> Result<Outcome, Error> {
        let member = member.into();
        if condition.allows(self.score(member), a_number(score)?) {
            self.put(member, score)
        } else {
            Ok(Outcome::Unchanged)
        }
    }

    /// Adds `by` to the score of `member`, which starts from 0, and returns the sum.
    #[doc(alias = "ZINCRBY")]
    pub fn increment<'v>(&mut self, member: impl Into<Value<'v>>, by: f64) -> Result<f64, Error> {
        self.increment_if(member.into(), by, Condition::Always).map(|sum| sum.unwrap_or(by))
    }

    /// As [`increment`](Self::increment) if `condition` holds for the sum, and else `None`.
    pub fn increment_if<'v>(
        &mut self,
        member: impl Into<Value<'v>>,
        by: f64,
        condition: Condition,
    ) -> Result<Option<f64>, Error> {
        let (member, by) = (member.into(), a_number(by)?);
        let old = self.score(member);
        if old.is_some() && condition == Condition::Absent {
            return Ok(None);
        }
        let sum = a_number(old.map_or(by, |old| old + by))?;
        condition.allows(old, sum).then(|| self.put(member, sum).map(|_| sum)).transpose()
    }

    #[inline(always)]
    fn put(&mut self, member: Value<'_>, score: f64) -> Result<Outcome, Error> {
        match &mut self.0 {
            Repr::Skip(list) => put::in_skiplist::<P>(list, &member, score),
            Repr::Packed(packed) => {
                if let Some(outcome) = put::in_packed::<P>(packed, &member, score)? {
                    return Ok(outcome);
                }
                // The skiplist is built aside, so that a failure leaves the packed form in place.
                let mut list = put::unpack::<P>(packed)?;
                let outcome = put::in_skiplist::<P>(&mut list, &member, score)?;
                self.0 = Repr::Skip(list);
                Ok(outcome)
            }
        }
    }

    /// Converts now if a packed set cannot hold `count` members or one of `longest` bytes, as
    /// Valkey does before a `ZADD`. It is only a shortcut, so a failure is ignored.
    #[doc(hidden)]
    pub fn prepare_for(&mut self, count: usize, longest: usize) {
        let is_too_long = style::<P>() == Style::Modern && longest > P::limits().sorted_set_value;
        if let Repr::Packed(packed) = &self.0
            && (is_too_long || converts_ahead::<P>(count, P::limits().sorted_set_entries))
            && let Ok(list) = put::unpack::<P>(packed)
        {
            self.0 = Repr::Skip(list);
        }
    }

    /// Gives each member its score in turn, and stops at the first failure.
    ///
    /// Given more members than a packed set holds, it converts first, as Redis 7.2 does.
    pub fn try_extend<'v, M: Into<Value<'v>>>(
        &mut self,
        entries: impl IntoIterator<Item = (M, f64)>,
    ) -> Result<(), Partial> {
        let entries = entries.into_iter();
        self.prepare_for(entries.size_hint().0, 0);
        Partial::each(entries, |(member, score)| self.put(member.into(), score).map(drop))
    }

    /// Removes `member`, and tells whether it was there.
    #[doc(alias = "ZREM")]
    pub fn remove<'v>(&mut self, member: impl Into<Value<'v>>) -> bool {
        match &mut self.0 {
            Repr::Packed(packed) => packed.find_mut(member, 2).map(|mut at| at.remove(2)).is_some(),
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

    /// A member and its score, each as likely as another.
    #[doc(alias = "ZRANDMEMBER")]
    pub fn random(&self, random: &mut impl Random) -> Option<(Value<'_>, f64)> {
        self.iter().nth(random_below(random, self.len()))
    }

    /// Up to `count` distinct members with their scores, chosen fairly in O(n).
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
