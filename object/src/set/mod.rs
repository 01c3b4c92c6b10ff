//! Distinct members in no order: [`Set`].

mod algebra;
pub(crate) mod removal;
mod write;

use core::fmt;

use either::Either::{Left, Right};
use redlet_base::{Error, Random, Value, packed, random_below};
use redlet_intset::Intset;

use crate::Encoding;
use crate::iter::sample;
use crate::packing::{self, remove_at};
use crate::profile::{Embedded, FormatOf, PackedOf, Profile};
use crate::table::Table;

/// A set of byte strings.
///
/// It is an intset while its members are few and all integers, a listpack while they are few and
/// short, and otherwise a hash table. A conversion is O(n), and is not undone by removals.
///
/// ```
/// use redlet_object::{Encoding, Set};
///
/// let mut online = Set::new();
/// online.try_extend([7, 12, 7])?;
/// assert_eq!((online.len(), online.encoding()), (2, Encoding::Intset));
///
/// online.insert("gateway")?;
/// assert_eq!(online.encoding(), Encoding::Listpack);
/// assert!(online.contains("12"));
/// # Ok::<(), redlet_object::Error>(())
/// ```
pub struct Set<P: Profile = Embedded>(Repr<P>);

enum Repr<P: Profile> {
    Ints(Intset),
    Packed(PackedOf<P>),
    Table(Table<P>),
}

constructors!(Set, Set(Repr::Ints(Intset::new())));

impl<P: Profile> Set<P> {
    /// An empty set that keeps its members in insertion order, even integers.
    pub(crate) const fn empty_listpack() -> Self {
        Self(Repr::Packed(PackedOf::<P>::new()))
    }

    /// The number of members.
    #[doc(alias = "SCARD")]
    pub fn len(&self) -> usize {
        match &self.0 {
            Repr::Ints(ints) => ints.len(),
            Repr::Packed(packed) => packed.len(),
            Repr::Table(table) => table.len(),
        }
    }

    /// Whether there are no members.
    pub fn is_empty(&self) -> bool {
        match &self.0 {
            Repr::Ints(ints) => ints.is_empty(),
            Repr::Packed(packed) => packed.is_empty(),
            Repr::Table(table) => table.is_empty(),
        }
    }

    /// `Intset`, `Listpack` or `Hashtable`.
    pub fn encoding(&self) -> Encoding {
        match self.0 {
            Repr::Ints(_) => Encoding::Intset,
            Repr::Packed(_) => Encoding::Listpack,
            Repr::Table(_) => Encoding::Hashtable,
        }
    }

    /// The bytes requested from the allocator.
    pub fn heap_bytes(&self) -> usize {
        match &self.0 {
            Repr::Ints(ints) => ints.heap_bytes(),
            Repr::Packed(packed) => packed.heap_bytes(),
            Repr::Table(table) => table.heap_bytes(),
        }
    }

    pub(crate) fn most_growth(&self, bytes: usize) -> Option<usize> {
        let Repr::Table(table) = &self.0 else { return None };
        Some(table.most_to_insert(bytes))
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        match &mut self.0 {
            Repr::Ints(ints) => ints.shrink_to_fit(),
            Repr::Packed(packed) => packed.shrink_to_fit(),
            Repr::Table(table) => table.trim_pages(),
        }
    }

    /// The block of the intset or listpack, while there is one.
    pub(crate) fn block(&self) -> Option<&[u8]> {
        match &self.0 {
            Repr::Ints(ints) => Some(ints.block()),
            Repr::Packed(packed) => Some(packed.as_bytes()),
            Repr::Table(_) => None,
        }
    }

    /// The intset or listpack, while there is one.
    pub(crate) fn packed_bytes(&self) -> Option<&[u8]> {
        match &self.0 {
            Repr::Ints(ints) => Some(ints.as_bytes()),
            Repr::Packed(packed) => Some(packed.as_bytes()),
            Repr::Table(_) => None,
        }
    }

    /// A copy with the same encoding.
    pub fn try_clone(&self) -> Result<Self, Error> {
        Ok(Self(match &self.0 {
            Repr::Ints(ints) => Repr::Ints(ints.try_clone()?),
            Repr::Packed(packed) => Repr::Packed(packed.try_clone()?),
            Repr::Table(table) => Repr::Table(table.try_clone()?),
        }))
    }

    /// Whether `member` is in the set.
    #[doc(alias("SISMEMBER", "SMISMEMBER"))]
    pub fn contains<'v>(&self, member: impl Into<Value<'v>>) -> bool {
        let member = member.into();
        match &self.0 {
            Repr::Ints(ints) => member.to_int().is_some_and(|integer| ints.contains(integer)),
            Repr::Packed(packed) => packed.find(member, 1).is_some(),
            Repr::Table(table) => table.contains_key(member),
        }
    }

    /// Removes `member`, and returns whether it was there.
    #[doc(alias = "SREM")]
    pub fn remove<'v>(&mut self, member: impl Into<Value<'v>>) -> bool {
        let member = member.into();
        match &mut self.0 {
            Repr::Ints(ints) => member.to_int().is_some_and(|integer| ints.remove(integer)),
            Repr::Packed(packed) => {
                packed.find_mut(member, 1).map(|mut at| remove_at::<P>(&mut at, 1)).is_some()
            }
            Repr::Table(table) => table.remove(member),
        }
    }

    /// Removes a random member, after passing it to `take`. It allocates nothing.
    #[doc(alias = "SPOP")]
    pub fn pop_random_with<R>(
        &mut self,
        random: &mut impl Random,
        take: impl FnOnce(Value<'_>) -> R,
    ) -> Option<R> {
        match &mut self.0 {
            Repr::Ints(ints) => {
                let integer = ints.random(random)?;
                let taken = take(Value::Int(integer));
                ints.remove(integer);
                Some(taken)
            }
            Repr::Packed(packed) => {
                let mut cursor = packed.cursor_mut(random_below(random, packed.len()) as i64)?;
                let taken = take(cursor.current()?);
                remove_at::<P>(&mut cursor, 1);
                Some(taken)
            }
            Repr::Table(table) => table.pop_random_with(random, |member, _| take(member.into())),
        }
    }

    /// Removes the members for which `keep` is false.
    pub fn retain(&mut self, mut keep: impl FnMut(Value<'_>) -> bool) {
        match &mut self.0 {
            Repr::Ints(ints) => ints.retain(|integer| keep(Value::Int(integer))),
            Repr::Packed(packed) => packing::retain::<P>(packed, keep),
            Repr::Table(table) => table.retain(|member, _| keep(member.into())),
        }
    }

    /// Removes every member, frees the memory, and goes back to an intset.
    pub fn clear(&mut self) {
        *self = Self::default();
    }

    /// Every member.
    #[doc(alias = "SMEMBERS")]
    pub fn iter(&self) -> Iter<'_, P> {
        Iter(match &self.0 {
            Repr::Ints(ints) => Members::Ints(ints.iter()),
            Repr::Packed(packed) => Members::Packed(packed.iter()),
            Repr::Table(table) => Members::Table(table.iter()),
        })
    }

    /// Visits a few members, as [`Hash::scan`](crate::Hash::scan) does.
    #[doc(alias = "SSCAN")]
    pub fn scan<'a>(&'a self, cursor: u64, mut visit: impl FnMut(Value<'a>)) -> u64 {
        if let Repr::Table(table) = &self.0 {
            return table.scan(cursor, |member, _| visit(member.into()));
        }
        self.iter().for_each(visit);
        0
    }

    /// A member, chosen uniformly at random.
    #[doc(alias = "SRANDMEMBER")]
    pub fn random(&self, random: &mut impl Random) -> Option<Value<'_>> {
        match &self.0 {
            Repr::Ints(ints) => ints.random(random).map(Value::Int),
            Repr::Packed(packed) => packed.get(random_below(random, packed.len()) as i64),
            Repr::Table(table) => table.random(random).map(|(member, _)| member.into()),
        }
    }

    /// Up to `count` distinct members, chosen uniformly at random.
    ///
    /// In a hash table it takes O(`count`).
    pub fn sample(
        &self,
        count: usize,
        random: &mut impl Random,
    ) -> impl Iterator<Item = Value<'_>> {
        match &self.0 {
            Repr::Table(table) if table.is_worth_shuffling(count) => {
                Left(table.shuffled(random).take(count).map(|(member, _)| member.into()))
            }
            _ => Right(sample(self.iter(), count, random)),
        }
    }
}

#[derive(Clone)]
enum Members<'a, F> {
    Ints(redlet_intset::Iter<'a>),
    Packed(packed::Iter<'a, F>),
    Table(redlet_dict::bytes::Iter<'a>),
}

impl<'a, F: packed::Format> Iterator for Members<'a, F> {
    type Item = Value<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Value<'a>> {
        match self {
            Self::Ints(ints) => ints.next().map(Value::Int),
            Self::Packed(entries) => entries.next(),
            Self::Table(entries) => entries.next().map(|(member, _)| member.into()),
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        match self {
            Self::Ints(ints) => ints.size_hint(),
            Self::Packed(entries) => entries.size_hint(),
            Self::Table(entries) => entries.size_hint(),
        }
    }
}

iterator! {
    /// The members of a [`Set`].
    Set, Members<'a, FormatOf<P>>, Value<'a>
}

impl<P: Profile> PartialEq for Set<P> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().all(|member| other.contains(member))
    }
}

impl<P: Profile> Eq for Set<P> {}

impl<P: Profile> fmt::Debug for Set<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self).finish()
    }
}
