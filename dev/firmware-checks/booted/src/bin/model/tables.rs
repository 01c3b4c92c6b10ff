//! Maps, sets and sorted sets, beside an array with a slot for each possible key.

use fastrand::Rng;
use redlet_dict::{BytesDict, Dict, DictSet, KeyDict};
use redlet_intset::Intset;
use redlet_object::{Encoding, Error, Hash, Profile, Set, SortedSet, Value};
use redlet_skiplist::SkipList;

use crate::STEPS_PER_ROUND;
use crate::inputs::{self, ELEMENTS};

type Key = Value<'static>;

/// A container seen as a map from keys to integers.
pub trait Table: Default {
    /// How many of [`ELEMENTS`] it can take as keys.
    const KEYS: usize = ELEMENTS.len();
    /// The integers that it can hold. A set holds only 0.
    const NUMBERS: &[i64] = &[0, 1, -7, 300, 1 << 40];
    /// Whether it is in order of number, then key, and if so the rank of `key`.
    const RANK: Option<fn(&Self, Key) -> Option<usize>> = None;

    /// Says whether the key is new.
    fn insert(&mut self, key: Key, number: i64) -> Result<bool, Error>;
    fn remove(&mut self, key: Key) -> bool;
    fn get(&self, key: Key) -> Option<i64>;
    fn entries(&self) -> impl ExactSizeIterator<Item = (Value<'_>, i64)>;

    fn encoding(&self) -> Option<Encoding> {
        None
    }
}

pub fn round<T: Table>(rng: &mut Rng) -> Result<Option<Encoding>, Error> {
    let keys = inputs::for_round(rng).len().min(T::KEYS);
    let (mut table, mut model) = (T::default(), [None; ELEMENTS.len()]);
    for step in 0..STEPS_PER_ROUND {
        let (slot, number) = (rng.usize(..keys), inputs::pick(rng, T::NUMBERS));
        let (key, growing) = (ELEMENTS[slot], step < STEPS_PER_ROUND / 2);
        assert_eq!(table.get(key), model[slot]);
        if rng.u8(..4) < if growing { 3 } else { 1 } {
            assert_eq!(table.insert(key, number)?, model[slot].replace(number).is_none());
        } else {
            assert_eq!(table.remove(key), model[slot].take().is_some());
        }
        compare(&table, model);
    }
    Ok(table.encoding())
}

fn compare<T: Table>(table: &T, mut unseen: [Option<i64>; ELEMENTS.len()]) {
    assert_eq!(table.entries().len(), unseen.iter().flatten().count());
    for (position, (key, number)) in table.entries().enumerate() {
        let slot = ELEMENTS.iter().position(|element| *element == key).unwrap();
        assert_eq!(unseen[slot].take(), Some(number));
        if let Some(rank) = T::RANK {
            assert_eq!(rank(table, ELEMENTS[slot]), Some(position));
        }
    }
    assert!(unseen.iter().all(Option::is_none));
    assert!(T::RANK.is_none() || table.entries().map(|(key, number)| (number, key)).is_sorted());
}

fn integer<'v>(value: impl Into<Value<'v>>) -> i64 {
    value.into().to_int().unwrap()
}

/// Odd numbers become scores that are not whole.
fn score(number: i64) -> f64 {
    number as f64 / 2.0
}

fn number(score: f64) -> i64 {
    (score * 2.0) as i64
}

/// Implements [`Table`] from the bodies of its four operations, and any other items.
macro_rules! table {
    (
        $(<$profile:ident>)? for $type:ty, |$table:ident, $key:ident, $number:pat_param|
        insert: $insert:expr, remove: $remove:expr, get: $get:expr, entries: $entries:expr,
        $($item:item)*
    ) => {
        impl<$($profile: Profile)?> Table for $type {
            $($item)*

            fn insert(&mut self, $key: Key, $number: i64) -> Result<bool, Error> {
                let $table = self;
                Ok($insert)
            }

            fn remove(&mut self, $key: Key) -> bool {
                let $table = self;
                $remove
            }

            fn get(&self, $key: Key) -> Option<i64> {
                let $table = self;
                $get
            }

            fn entries(&self) -> impl ExactSizeIterator<Item = (Value<'_>, i64)> {
                let $table = self;
                $entries
            }

            $(fn encoding(&self) -> Option<Encoding> {
                let _: $profile;
                Some(self.encoding())
            })?
        }
    };
}

table! {
    for Intset, |set, key, _|
    insert: set.insert(integer(key))?,
    remove: set.remove(integer(key)),
    get: set.contains(integer(key)).then_some(0),
    entries: set.iter().map(|member| (member.into(), 0)),
    const KEYS: usize = inputs::INTEGERS;
    const NUMBERS: &[i64] = &[0];
}

table! {
    for Dict<Key, i64>, |map, key, number|
    insert: map.insert(key, number)?.is_none(),
    remove: map.remove(&key).is_some(),
    get: map.get(&key).copied(),
    entries: map.iter().map(|(&key, &number)| (key, number)),
}

table! {
    for DictSet<Key>, |set, key, _|
    insert: set.insert(key)?,
    remove: set.remove(&key),
    get: set.contains(&key).then_some(0),
    entries: set.iter().map(|&member| (member, 0)),
    const NUMBERS: &[i64] = &[0];
}

table! {
    for BytesDict, |map, key, number|
    insert: map.insert(key, number)?,
    remove: map.remove(key),
    get: map.get(key).map(integer),
    entries: map.iter().map(|(key, value)| (key.into(), integer(value))),
}

table! {
    for KeyDict<i64>, |map, key, number|
    insert: map.insert(key, number)?.is_none(),
    remove: map.remove(key).is_some(),
    get: map.get(key).copied(),
    entries: map.iter().map(|(key, &number)| (key.into(), number)),
}

table! {
    for SkipList, |list, key, halves|
    insert: list.insert(key, score(halves))?.is_none(),
    remove: list.remove(key).is_some(),
    get: list.score(key).map(number),
    entries: list.iter().map(|(member, score)| (member.into(), number(score))),
    const RANK: Option<fn(&Self, Key) -> Option<usize>> = Some(Self::rank);
}

table! {
    <P> for Hash<P>, |hash, key, number|
    insert: hash.insert(key, number)?,
    remove: hash.remove(key),
    get: hash.get(key).map(integer),
    entries: hash.iter().map(|(field, value)| (field, integer(value))),
}

table! {
    <P> for Set<P>, |set, key, _|
    insert: set.insert(key)?,
    remove: set.remove(key),
    get: set.contains(key).then_some(0),
    entries: set.iter().map(|member| (member, 0)),
    const NUMBERS: &[i64] = &[0];
}

table! {
    <P> for SortedSet<P>, |set, key, halves|
    insert: set.insert(key, score(halves))?,
    remove: set.remove(key),
    get: set.score(key).map(number),
    entries: set.iter().map(|(member, score)| (member, number(score))),
    const RANK: Option<fn(&Self, Key) -> Option<usize>> = Some(Self::rank);
}
