//! Fields and their values: [`Hash`](struct@Hash).

mod write;

use core::fmt;

use either::Either::{self, Left, Right};
use redlet_base::{Error, Quota, Random, Value, packed, random_below};

use crate::Encoding;
use crate::iter::{Pairs, sample};
use crate::packing::{remove_at, retain_pairs};
use crate::profile::{Embedded, FormatOf, PackedOf, Profile};
use crate::rules::rules;
use crate::table::Table;

/// A map from fields to values, which are both byte strings.
///
/// It is packed while small, and keeps its fields in insertion order. Past the profile's
/// limits it becomes a hash table, in O(n), and stays one.
///
/// ```
/// use redlet_object::Hash;
///
/// let mut device = Hash::new();
/// device.insert("name", "boiler")?;
/// device.increment("packets", 3)?;
/// assert_eq!(device.get("packets").and_then(|count| count.to_int()), Some(3));
/// assert!(device.remove("name"));
/// # Ok::<(), redlet_object::Error>(())
/// ```
pub struct Hash<P: Profile = Embedded>(Repr<P>);

enum Repr<P: Profile> {
    /// Field, value, field, value.
    Packed(PackedOf<P>),
    Table(Table<P>),
}

constructors!(Hash, Hash(Repr::Packed(PackedOf::<P>::new())));

impl<P: Profile> Hash<P> {
    /// The number of fields.
    #[doc(alias = "HLEN")]
    pub fn len(&self) -> usize {
        match &self.0 {
            Repr::Packed(packed) => packed.len() / 2,
            Repr::Table(table) => table.len(),
        }
    }

    /// Whether there are no fields.
    pub fn is_empty(&self) -> bool {
        match &self.0 {
            Repr::Packed(packed) => packed.is_empty(),
            Repr::Table(table) => table.is_empty(),
        }
    }

    /// `Listpack` or `Ziplist`, or `Hashtable`.
    pub fn encoding(&self) -> Encoding {
        match self.0 {
            Repr::Packed(_) => rules::<P>().packed,
            Repr::Table(_) => Encoding::Hashtable,
        }
    }

    /// The bytes requested from the allocator.
    pub fn heap_bytes(&self) -> usize {
        match &self.0 {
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
            Repr::Packed(packed) => packed.shrink_to_fit(),
            Repr::Table(table) => table.trim_pages(),
        }
    }

    /// The listpack or ziplist, while there is one.
    pub(crate) fn packed_bytes(&self) -> Option<&[u8]> {
        match &self.0 {
            Repr::Packed(packed) => Some(packed.as_bytes()),
            Repr::Table(_) => None,
        }
    }

    /// A copy with the same encoding.
    pub fn try_clone(&self) -> Result<Self, Error> {
        Ok(Self(match &self.0 {
            Repr::Packed(packed) => Repr::Packed(packed.try_clone()?),
            Repr::Table(table) => Repr::Table(table.try_clone()?),
        }))
    }

    /// The value of `field`.
    #[doc(alias = "HGET")]
    #[inline]
    pub fn get<'v>(&self, field: impl Into<Value<'v>>) -> Option<Value<'_>> {
        match &self.0 {
            Repr::Packed(packed) => packed.find(field, 2)?.peek_next(),
            Repr::Table(table) => table.get(field).map(Value::Bytes),
        }
    }

    /// Whether there is such a field.
    #[doc(alias = "HEXISTS")]
    pub fn contains_key<'v>(&self, field: impl Into<Value<'v>>) -> bool {
        self.get(field.into()).is_some()
    }

    /// Removes `field`, and returns whether it was there.
    #[doc(alias = "HDEL")]
    pub fn remove<'v>(&mut self, field: impl Into<Value<'v>>) -> bool {
        match &mut self.0 {
            Repr::Packed(packed) => {
                // Writes use this storage too, so a firmware links one `splice`.
                let mut packed = packed.within(Quota::UNLIMITED);
                packed.find_mut(field, 2).map(|mut at| remove_at::<P>(&mut at, 2)).is_some()
            }
            Repr::Table(table) => table.remove(field),
        }
    }

    /// Removes the fields for which `keep` is false.
    pub fn retain(&mut self, mut keep: impl FnMut(Value<'_>, Value<'_>) -> bool) {
        match &mut self.0 {
            Repr::Packed(packed) => retain_pairs::<P>(packed, &mut keep),
            Repr::Table(table) => table.retain(|field, value| keep(field.into(), value.into())),
        }
    }

    /// Removes every field, frees the memory, and goes back to the packed encoding.
    pub fn clear(&mut self) {
        *self = Self::default();
    }

    /// Every field with its value.
    #[doc(alias = "HGETALL")]
    pub fn iter(&self) -> Iter<'_, P> {
        Iter(Entries(match &self.0 {
            Repr::Packed(packed) => Left(Pairs(packed.iter())),
            Repr::Table(table) => Right(table.iter()),
        }))
    }

    /// Every field, in the order of [`iter`](Self::iter).
    #[doc(alias = "HKEYS")]
    pub fn keys(&self) -> impl ExactSizeIterator<Item = Value<'_>> + Clone {
        self.iter().map(|(field, _)| field)
    }

    /// Every value, in the order of [`iter`](Self::iter).
    #[doc(alias = "HVALS")]
    pub fn values(&self) -> impl ExactSizeIterator<Item = Value<'_>> + Clone {
        self.iter().map(|(_, value)| value)
    }

    /// Visits a few fields, and returns the cursor for the next call. 0 starts and ends a scan.
    ///
    /// A field that is present for the whole scan is visited at least once, whatever else changes.
    #[doc(alias = "HSCAN")]
    pub fn scan<'a>(&'a self, cursor: u64, mut visit: impl FnMut(Value<'a>, Value<'a>)) -> u64 {
        match &self.0 {
            Repr::Packed(packed) => {
                Pairs(packed.iter()).for_each(|(field, value)| visit(field, value));
                0
            }
            Repr::Table(table) => {
                table.scan(cursor, |field, value| visit(field.into(), value.into()))
            }
        }
    }

    /// A field and its value, chosen uniformly at random.
    #[doc(alias = "HRANDFIELD")]
    pub fn random(&self, random: &mut impl Random) -> Option<(Value<'_>, Value<'_>)> {
        match &self.0 {
            Repr::Packed(packed) => Pairs(packed.iter()).nth(random_below(random, self.len())),
            Repr::Table(table) => table.random(random).map(as_values),
        }
    }

    /// Up to `count` distinct fields with their values, chosen uniformly at random.
    ///
    /// In a hash table it takes O(`count`).
    pub fn sample(
        &self,
        count: usize,
        random: &mut impl Random,
    ) -> impl Iterator<Item = (Value<'_>, Value<'_>)> {
        match &self.0 {
            Repr::Table(table) if table.is_worth_shuffling(count) => {
                Left(table.shuffled(random).take(count).map(as_values))
            }
            _ => Right(sample(self.iter(), count, random)),
        }
    }
}

fn as_values<'a>((field, value): (&'a [u8], &'a [u8])) -> (Value<'a>, Value<'a>) {
    (Value::Bytes(field), Value::Bytes(value))
}

#[derive(Clone)]
struct Entries<'a, F>(Either<Pairs<packed::Iter<'a, F>>, redlet_dict::bytes::Iter<'a>>);

impl<'a, F: packed::Format> Iterator for Entries<'a, F> {
    type Item = (Value<'a>, Value<'a>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        match &mut self.0 {
            Left(pairs) => pairs.next(),
            Right(entries) => entries.next().map(as_values),
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        either::for_both!(&self.0, entries => entries.size_hint())
    }
}

iterator! {
    /// The fields of a [`Hash`](struct@Hash), each with its value.
    Hash, Entries<'a, FormatOf<P>>, (Value<'a>, Value<'a>)
}

impl<P: Profile> PartialEq for Hash<P> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len()
            && self.iter().all(|(field, value)| other.get(field) == Some(value))
    }
}

impl<P: Profile> Eq for Hash<P> {}

impl<P: Profile> fmt::Debug for Hash<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self).finish()
    }
}
