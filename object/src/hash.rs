//! Fields and their values: [`Hash`](struct@Hash).

use core::fmt;

use either::Either::{self, Left, Right};
use redlet_base::{Error, Partial, Random, Value, packed, random_below};

use crate::iter::{Pairs, sample};
use crate::packing::{converts_ahead, has_room, is_short, retain_pairs};
use crate::profile::{Embedded, FormatOf, PackedOf, Profile, is_classic, packed_encoding};
use crate::string::add_integer;
use crate::table::Table;
use crate::{Encoding, float};

/// A map from fields to values, both any bytes.
///
/// It is packed while small, and keeps its fields in the order they came. Past the profile's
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
        self.len() == 0
    }

    /// `Listpack` or `Ziplist`, or `Hashtable`.
    pub fn encoding(&self) -> Encoding {
        match self.0 {
            Repr::Packed(_) => packed_encoding::<P>(),
            Repr::Table(_) => Encoding::Hashtable,
        }
    }

    /// The bytes asked of the allocator.
    pub fn heap_bytes(&self) -> usize {
        match &self.0 {
            Repr::Packed(packed) => packed.heap_bytes(),
            Repr::Table(table) => table.heap_bytes(),
        }
    }

    /// The listpack or ziplist, while there is one.
    #[doc(hidden)]
    pub fn packed_bytes(&self) -> Option<&[u8]> {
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

    /// Sets `field` to `value`, and tells whether the field is new.
    #[doc(alias = "HSET")]
    #[inline]
    pub fn insert<'f, 'v>(
        &mut self,
        field: impl Into<Value<'f>>,
        value: impl Into<Value<'v>>,
    ) -> Result<bool, Error> {
        self.put::<true>(field.into(), value.into())
    }

    /// Stores the result of an increment, whose length Redis 6.2 does not hold to the limit.
    fn insert_sum(&mut self, field: Value<'_>, sum: Value<'_>) -> Result<bool, Error> {
        if const { is_classic::<P>() } {
            self.put::<false>(field, sum)
        } else {
            self.insert(field, sum)
        }
    }

    #[inline]
    fn put<const LIMITS_LENGTH: bool>(
        &mut self,
        field: Value<'_>,
        value: Value<'_>,
    ) -> Result<bool, Error> {
        match &mut self.0 {
            Repr::Table(table) => table.insert(field, value),
            Repr::Packed(packed) => {
                let entry = &[field, value];
                if let Some(result) = insert_packed::<P, LIMITS_LENGTH>(packed, entry) {
                    return result;
                }
                let (table, is_new) = convert_and_insert::<P>(packed, entry)?;
                self.0 = Repr::Table(table);
                Ok(is_new)
            }
        }
    }

    /// Sets `field` only if it is new, and tells whether it was.
    #[doc(alias = "HSETNX")]
    pub fn insert_if_absent<'f, 'v>(
        &mut self,
        field: impl Into<Value<'f>>,
        value: impl Into<Value<'v>>,
    ) -> Result<bool, Error> {
        let field = field.into();
        if self.contains_key(field) { Ok(false) } else { self.insert(field, value.into()) }
    }

    /// Sets each field in turn, and stops at the first failure.
    ///
    /// Given more entries than a packed hash holds, it converts first, as Redis 7.2 does.
    #[doc(alias = "HMSET")]
    pub fn try_extend<'f, 'v, F: Into<Value<'f>>, V: Into<Value<'v>>>(
        &mut self,
        entries: impl IntoIterator<Item = (F, V)>,
    ) -> Result<(), Partial> {
        let entries = entries.into_iter();
        if let Repr::Packed(packed) = &self.0
            && converts_ahead::<P>(entries.size_hint().0, P::limits().hash_entries)
            && let Ok(table) = Table::of(Pairs(packed.iter()))
        {
            self.0 = Repr::Table(table);
        }
        Partial::each(entries, |(field, value)| self.insert(field.into(), value.into()).map(drop))
    }

    /// Adds `by` to the integer in `field`, which starts from 0, and returns the sum.
    #[doc(alias = "HINCRBY")]
    pub fn increment<'v>(&mut self, field: impl Into<Value<'v>>, by: i64) -> Result<i64, Error> {
        let field = field.into();
        let sum = add_integer(self.get(field).unwrap_or(Value::Int(0)), by)?;
        self.insert_sum(field, Value::Int(sum)).map(|_| sum)
    }

    /// Adds `by` to the number in `field`, which starts from 0, as
    /// [`Str::increment_float`](crate::Str::increment_float) does.
    #[doc(alias = "HINCRBYFLOAT")]
    pub fn increment_float<'v>(
        &mut self,
        field: impl Into<Value<'v>>,
        by: f64,
    ) -> Result<f64, Error> {
        let field = field.into();
        let (sum, text) = float::add(self.get(field).unwrap_or(Value::Int(0)), by)?;
        self.insert_sum(field, Value::Bytes(&text)).map(|_| sum)
    }

    /// Removes `field`, and tells whether it was there.
    #[doc(alias = "HDEL")]
    pub fn remove<'v>(&mut self, field: impl Into<Value<'v>>) -> bool {
        match &mut self.0 {
            Repr::Packed(packed) => packed.find_mut(field, 2).map(|mut at| at.remove(2)).is_some(),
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
    #[doc(alias("HGETALL", "HKEYS", "HVALS"))]
    pub fn iter(&self) -> Iter<'_, P> {
        Iter(Entries(match &self.0 {
            Repr::Packed(packed) => Left(Pairs(packed.iter())),
            Repr::Table(table) => Right(table.iter()),
        }))
    }

    /// Visits a few fields, and returns the cursor for the next call. 0 starts and ends a scan.
    ///
    /// A field that is there throughout is visited at least once, whatever changes between calls.
    #[doc(alias = "HSCAN")]
    pub fn scan<'a>(&'a self, cursor: u64, mut visit: impl FnMut(Value<'a>, Value<'a>)) -> u64 {
        if let Repr::Table(table) = &self.0 {
            return table.scan(cursor, |field, value| visit(field.into(), value.into()));
        }
        self.iter().for_each(|(field, value)| visit(field, value));
        0
    }

    /// A field and its value, each as likely as another.
    #[doc(alias = "HRANDFIELD")]
    pub fn random(&self, random: &mut impl Random) -> Option<(Value<'_>, Value<'_>)> {
        match &self.0 {
            Repr::Packed(_) => self.iter().nth(random_below(random, self.len())),
            Repr::Table(table) => table.random(random).map(as_values),
        }
    }

    /// Up to `count` distinct fields with their values, chosen fairly in O(n).
    pub fn sample(
        &self,
        count: usize,
        random: &mut impl Random,
    ) -> impl Iterator<Item = (Value<'_>, Value<'_>)> {
        sample(self.iter(), count, random)
    }
}

/// Gives `None`, and changes nothing, if the hash has to convert. It is not inlined, so that the
/// conversion is not stacked on its frame.
#[inline(never)]
fn insert_packed<P: Profile, const LIMITS_LENGTH: bool>(
    packed: &mut PackedOf<P>,
    entry @ &[field, value]: &[Value<'_>; 2],
) -> Option<Result<bool, Error>> {
    let (limits, len) = (P::limits(), packed.len() / 2);
    let longest = if LIMITS_LENGTH { limits.hash_value } else { usize::MAX };
    let fits = is_short::<P>(field, longest)
        && is_short::<P>(value, longest)
        && has_room::<P>(packed, entry);
    if !fits {
        return None;
    }
    match packed.find_mut(field, 2) {
        Some(mut cursor) if len <= limits.hash_entries => {
            cursor.move_next();
            Some(cursor.replace(value).map(|()| false))
        }
        None if len < limits.hash_entries => Some(packed.push_all_back(entry).map(|()| true)),
        _ => None,
    }
}

/// The table is built aside, so that a failure leaves the packed form in place.
#[cold]
#[inline(never)]
fn convert_and_insert<P: Profile>(
    packed: &PackedOf<P>,
    [field, value]: &[Value<'_>; 2],
) -> Result<(Table<P>, bool), Error> {
    let mut table = Table::of(Pairs(packed.iter()))?;
    table.insert(*field, *value).map(|is_new| (table, is_new))
}

fn as_values<'a>((field, value): (&'a [u8], &'a [u8])) -> (Value<'a>, Value<'a>) {
    (Value::Bytes(field), Value::Bytes(value))
}

#[derive(Clone)]
struct Entries<'a, F>(Either<Pairs<packed::Iter<'a, F>>, redlet_dict::bytes::Iter<'a>>);

impl<'a, F: packed::Format> Iterator for Entries<'a, F> {
    type Item = (Value<'a>, Value<'a>);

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
