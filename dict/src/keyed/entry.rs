//! One key's place in a [`KeyDict`], found with a single lookup.

use core::hash::BuildHasher;
use core::{fmt, mem};

use redlet_base::{DefaultHashBuilder, Rejected, Text, Value};
use redlet_pool::{Occupied, Table, hash_bytes};

use super::{KeyDict, rehash};

impl<V, S: BuildHasher> KeyDict<V, S> {
    /// The entry for `key`, to read, change, insert or remove. The key is copied only if it is
    /// inserted.
    ///
    /// ```
    /// let mut peaks = redlet_dict::KeyDict::new();
    /// for (sensor, reading) in [("oven", 180), ("fridge", 4), ("oven", 150)] {
    ///     peaks.entry(sensor).and_modify(|peak| *peak = reading.max(*peak)).or_insert(reading)?;
    /// }
    /// assert_eq!(peaks.get("oven"), Some(&180));
    /// # Ok::<(), redlet_dict::Error>(())
    /// ```
    pub fn entry<'k>(&mut self, key: impl Into<Value<'k>>) -> Entry<'_, 'k, V, S> {
        let key = key.into().text();
        let (hash, hasher) = (hash_bytes(&self.hasher, &key), &self.hasher);
        match self.table.occupied(hash, &key) {
            Ok(found) => Entry::Occupied(OccupiedEntry(found)),
            Err(table) => Entry::Vacant(VacantEntry { table, hasher, hash, key }),
        }
    }
}

/// The result of [`KeyDict::entry`].
pub enum Entry<'a, 'k, V, S = DefaultHashBuilder> {
    /// The key is in the map.
    Occupied(OccupiedEntry<'a, V>),
    /// The key is not in the map.
    Vacant(VacantEntry<'a, 'k, V, S>),
}

impl<'a, V, S: BuildHasher> Entry<'a, '_, V, S> {
    entry_methods!('a, key: [u8], rejected: V);
}

/// An entry of a [`KeyDict`] whose key is present.
pub struct OccupiedEntry<'a, V>(Occupied<'a, V>);

impl<'a, V> OccupiedEntry<'a, V> {
    /// The stored key.
    pub fn key(&self) -> &[u8] {
        self.0.entry().key
    }

    /// The value.
    pub fn get(&self) -> &V {
        self.0.entry().item
    }

    /// The value, to change.
    pub fn get_mut(&mut self) -> &mut V {
        self.0.item_mut()
    }

    /// The value, to change for as long as the map is borrowed.
    pub fn into_mut(self) -> &'a mut V {
        self.0.into_item()
    }

    /// Replaces the value, and returns the old one.
    pub fn insert(&mut self, value: V) -> V {
        mem::replace(self.get_mut(), value)
    }

    /// Removes the entry, and returns its value.
    pub fn remove(self) -> V {
        self.0.remove()
    }
}

/// An entry of a [`KeyDict`] whose key is absent.
pub struct VacantEntry<'a, 'k, V, S = DefaultHashBuilder> {
    table: &'a mut Table<V>,
    hasher: &'a S,
    hash: u32,
    key: Text<'k>,
}

impl<'a, V, S> VacantEntry<'a, '_, V, S> {
    /// The key that would be inserted.
    pub fn key(&self) -> &[u8] {
        &self.key
    }

    /// Inserts the key with `value`. Fails as [`KeyDict::insert`] does.
    pub fn insert(self, value: V) -> Result<&'a mut V, Rejected<V>>
    where
        S: BuildHasher,
    {
        self.table.insert(self.hash, (value, &self.key, &[]), rehash(self.hasher))
    }
}

impl<V: fmt::Debug, S> fmt::Debug for Entry<'_, '_, V, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Occupied(entry) => entry.fmt(f),
            Self::Vacant(entry) => entry.fmt(f),
        }
    }
}

impl<V: fmt::Debug> fmt::Debug for OccupiedEntry<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("OccupiedEntry").field(&Value::Bytes(self.key())).field(self.get()).finish()
    }
}

impl<V, S> fmt::Debug for VacantEntry<'_, '_, V, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("VacantEntry").field(&Value::Bytes(self.key())).finish()
    }
}
