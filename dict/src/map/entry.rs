//! One key's place in a [`Dict`], found with a single lookup.

use core::hash::{BuildHasher, Hash};
use core::{fmt, mem};

use redlet_base::{DefaultHashBuilder, Rejected};
use redlet_pool::{Occupied, Table};

use super::{Dict, add, has_key, hash};

impl<K: Hash + Eq, V, S: BuildHasher> Dict<K, V, S> {
    /// The entry for `key`, to read, change, insert or remove. It allocates nothing.
    ///
    /// ```
    /// let mut packets = redlet_dict::Dict::new();
    /// for device in [7, 9, 7] {
    ///     *packets.entry(device).or_insert(0)? += 1;
    /// }
    /// assert_eq!(packets.get(&7), Some(&2));
    /// # Ok::<(), redlet_dict::Error>(())
    /// ```
    pub fn entry(&mut self, key: K) -> Entry<'_, K, V, S> {
        let (hash, hasher) = (hash(&self.hasher, &key), &self.hasher);
        match self.table.occupied_by(hash, has_key(&key)) {
            Ok(found) => Entry::Occupied(OccupiedEntry(found)),
            Err(table) => Entry::Vacant(VacantEntry { table, hasher, hash, key }),
        }
    }
}

/// The result of [`Dict::entry`].
pub enum Entry<'a, K, V, S = DefaultHashBuilder> {
    /// The key is in the map.
    Occupied(OccupiedEntry<'a, K, V>),
    /// The key is not in the map.
    Vacant(VacantEntry<'a, K, V, S>),
}

impl<'a, K: Hash, V, S: BuildHasher> Entry<'a, K, V, S> {
    entry_methods!('a, key: K, rejected: (K, V));
}

/// An entry of a [`Dict`] whose key is present.
pub struct OccupiedEntry<'a, K, V>(Occupied<'a, (K, V)>);

impl<'a, K, V> OccupiedEntry<'a, K, V> {
    /// The stored key.
    pub fn key(&self) -> &K {
        &self.0.entry().item.0
    }

    /// The value.
    pub fn get(&self) -> &V {
        &self.0.entry().item.1
    }

    /// The value, to change.
    pub fn get_mut(&mut self) -> &mut V {
        &mut self.0.item_mut().1
    }

    /// The value, to change for as long as the map is borrowed.
    pub fn into_mut(self) -> &'a mut V {
        &mut self.0.into_item().1
    }

    /// Replaces the value, and returns the old one.
    pub fn insert(&mut self, value: V) -> V {
        mem::replace(self.get_mut(), value)
    }

    /// Removes the entry, and returns its value.
    pub fn remove(self) -> V {
        self.remove_entry().1
    }

    /// Removes the entry, and returns the stored key and its value.
    pub fn remove_entry(self) -> (K, V) {
        self.0.remove()
    }
}

/// An entry of a [`Dict`] whose key is absent.
pub struct VacantEntry<'a, K, V, S = DefaultHashBuilder> {
    table: &'a mut Table<(K, V)>,
    hasher: &'a S,
    hash: u32,
    key: K,
}

impl<'a, K, V, S> VacantEntry<'a, K, V, S> {
    /// The key that would be inserted.
    pub fn key(&self) -> &K {
        &self.key
    }

    /// Returns the key without inserting it.
    pub fn into_key(self) -> K {
        self.key
    }

    /// Inserts the key with `value`. Fails as [`Dict::insert`] does.
    pub fn insert(self, value: V) -> Result<&'a mut V, Rejected<(K, V)>>
    where
        K: Hash,
        S: BuildHasher,
    {
        add(self.table, self.hasher, self.hash, (self.key, value))
    }
}

impl<K: fmt::Debug, V: fmt::Debug, S> fmt::Debug for Entry<'_, K, V, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Occupied(entry) => entry.fmt(f),
            Self::Vacant(entry) => entry.fmt(f),
        }
    }
}

impl<K: fmt::Debug, V: fmt::Debug> fmt::Debug for OccupiedEntry<'_, K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("OccupiedEntry").field(self.key()).field(self.get()).finish()
    }
}

impl<K: fmt::Debug, V, S> fmt::Debug for VacantEntry<'_, K, V, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("VacantEntry").field(self.key()).finish()
    }
}
