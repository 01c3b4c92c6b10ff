//! [`Dict`], its entries and its iterators.

mod entry;

use core::borrow::Borrow;
use core::hash::{BuildHasher, Hash};
use core::{fmt, mem};

use redlet_base::{DefaultHashBuilder, Error, Partial, Random, Rejected};
use redlet_pool::{self as pool, Occupied, Sweep, Table};

pub use self::entry::{Entry, OccupiedEntry, VacantEntry};

/// A map from keys of any type to values of any type.
///
/// For keys that are strings, [`KeyDict`](crate::KeyDict) saves an allocation on each.
///
/// ```
/// use redlet_dict::Dict;
///
/// let mut last_seen = Dict::new();
/// last_seen.insert([0x02, 0x42, 0xac, 0x11, 0x00, 0x02], 1500_u32)?;
/// last_seen.retain(|_, &mut time| time > 2000);
/// assert!(last_seen.is_empty());
/// # Ok::<(), redlet_dict::Error>(())
/// ```
pub struct Dict<K, V, S = DefaultHashBuilder> {
    table: Table<(K, V)>,
    hasher: S,
}

container!(Dict, K, V);

impl<K: Hash + Eq, V> Dict<K, V> {
    /// A map of `entries`, as [`try_extend`](Self::try_extend) would insert them.
    #[doc(alias = "collect", alias = "from_iter")]
    pub fn try_from_iter(entries: impl IntoIterator<Item = (K, V)>) -> Result<Self, Error> {
        let mut map = Self::new();
        map.try_extend(entries)?;
        Ok(map)
    }
}

impl<K, V, S> Dict<K, V, S> {
    /// The keys and values, in no particular order.
    #[doc(alias = "dictGetIterator")]
    pub fn iter(&self) -> Iter<'_, K, V> {
        Iter(pool::Iter::new(&self.table))
    }

    /// The keys, each with its value to change.
    pub fn iter_mut(&mut self) -> IterMut<'_, K, V> {
        IterMut(pool::IterMut::new(&mut self.table))
    }

    /// The keys, in no particular order.
    pub fn keys(&self) -> impl ExactSizeIterator<Item = &K> + Clone {
        self.iter().map(|(key, _)| key)
    }

    /// The values, in no particular order.
    pub fn values(&self) -> impl ExactSizeIterator<Item = &V> + Clone {
        self.iter().map(|(_, value)| value)
    }

    /// The values, to change.
    pub fn values_mut(&mut self) -> impl ExactSizeIterator<Item = &mut V> {
        self.iter_mut().map(|(_, value)| value)
    }

    /// The keys, moved out of the map.
    pub fn into_keys(self) -> impl ExactSizeIterator<Item = K> {
        self.into_iter().map(|(key, _)| key)
    }

    /// The values, moved out of the map.
    pub fn into_values(self) -> impl ExactSizeIterator<Item = V> {
        self.into_iter().map(|(_, value)| value)
    }

    /// Empties the map at once, and returns its entries. Their memory is freed as they are yielded.
    pub fn drain(&mut self) -> IntoIter<K, V> {
        IntoIter(pool::IntoIter::new(mem::take(&mut self.table)))
    }

    /// Removes and yields the entries for which `select` returns true. Entries that the iterator
    /// has not reached when it is dropped stay in the map.
    pub fn extract_if<F: FnMut(&K, &mut V) -> bool>(
        &mut self,
        select: F,
    ) -> ExtractIf<'_, K, V, F> {
        ExtractIf { sweep: Sweep::new(&mut self.table), select }
    }

    /// Calls `visit` on a few entries, and returns the cursor for the next call.
    /// See [scanning](crate#scanning).
    #[doc(alias = "dictScan")]
    pub fn scan<'a>(&'a self, cursor: u64, mut visit: impl FnMut(&'a K, &'a V)) -> u64 {
        self.table.scan(cursor, |entry| visit(&entry.item.0, &entry.item.1))
    }

    /// As [`scan`](Self::scan), but removes the entries for which `keep` returns false. This does
    /// the work of [`retain`](Self::retain) in steps of O(1).
    pub fn scan_retain(&mut self, cursor: u64, mut keep: impl FnMut(&K, &mut V) -> bool) -> u64 {
        self.table.scan_retain(cursor, |(key, value), _, _| keep(key, value))
    }

    /// Removes the entries for which `keep` returns false. O(n).
    pub fn retain(&mut self, mut keep: impl FnMut(&K, &mut V) -> bool) {
        self.table.retain(|(key, value), _, _| keep(key, value));
    }

    /// An entry chosen uniformly at random.
    #[doc(alias = "dictGetFairRandomKey")]
    pub fn random(&self, random: &mut impl Random) -> Option<(&K, &V)> {
        self.table.random(random).map(|entry| (&entry.item.0, &entry.item.1))
    }

    /// Removes a random entry.
    pub fn pop_random(&mut self, random: &mut impl Random) -> Option<(K, V)> {
        self.table.best_sample(random, 1, |_| Some(())).map(Occupied::remove)
    }
}

impl<K: Hash + Eq, V, S: BuildHasher> Dict<K, V, S> {
    /// The value of `key`.
    #[doc(alias = "dictFetchValue")]
    pub fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        self.get_key_value(key).map(|(_, value)| value)
    }

    /// The stored key that equals `key`, and its value.
    pub fn get_key_value<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<(&K, &V)>
    where
        K: Borrow<Q>,
    {
        let (key, value) = self.table.get_by(hash(&self.hasher, key), has_key(key))?;
        Some((key, value))
    }

    /// The value of `key`, to change.
    pub fn get_mut<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Option<&mut V>
    where
        K: Borrow<Q>,
    {
        let found = self.table.occupied_by(hash(&self.hasher, key), has_key(key)).ok()?;
        Some(&mut found.into_item().1)
    }

    /// Whether `key` has an entry.
    #[doc(alias = "dictFind")]
    pub fn contains_key<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.get_key_value(key).is_some()
    }

    /// Gives `key` this `value`, and returns the old value. A stored key is kept.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfMemory`], with both arguments. Replacing a value cannot fail.
    #[doc(alias = "dictAdd", alias = "dictReplace")]
    pub fn insert(&mut self, key: K, value: V) -> Result<Option<V>, Rejected<(K, V)>> {
        let hash = hash(&self.hasher, &key);
        match self.table.occupied_by(hash, has_key(&key)) {
            Ok(found) => Ok(Some(mem::replace(&mut found.into_item().1, value))),
            Err(table) => add(table, &self.hasher, hash, (key, value)).map(|_| None),
        }
    }

    /// The value of `key`, which `make` supplies if there is none. Fails as
    /// [`insert`](Self::insert) does.
    #[doc(alias = "dictAddOrFind")]
    pub fn get_or_insert_with(
        &mut self,
        key: K,
        make: impl FnOnce() -> V,
    ) -> Result<&mut V, Rejected<(K, V)>> {
        self.entry(key).or_insert_with(make)
    }

    /// Removes `key`, and returns its value.
    #[doc(alias = "dictDelete")]
    pub fn remove<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
    {
        self.remove_entry(key).map(|(_, value)| value)
    }

    /// Removes `key`, and returns the stored key and its value.
    #[doc(alias = "dictUnlink")]
    pub fn remove_entry<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Option<(K, V)>
    where
        K: Borrow<Q>,
    {
        self.table.occupied_by(hash(&self.hasher, key), has_key(key)).ok().map(Occupied::remove)
    }

    /// Inserts each pair in turn, until one fails. That one is dropped.
    pub fn try_extend(&mut self, entries: impl IntoIterator<Item = (K, V)>) -> Result<(), Partial> {
        Partial::each(entries, |(key, value)| Ok(self.insert(key, value).map(drop)?))
    }

    /// Adds the buckets for `additional` more entries, so that inserting those is faster.
    /// Each record is still allocated when it is inserted.
    #[doc(alias = "dictTryExpand")]
    pub fn try_reserve(&mut self, additional: usize) -> Result<(), Error> {
        self.table.reserve(additional, |entry| hash(&self.hasher, &entry.item.0))
    }

    /// A copy, which cannot abort unless `K::clone` or `V::clone` can. O(n).
    pub fn try_clone(&self) -> Result<Self, Error>
    where
        K: Clone,
        V: Clone,
        S: Clone,
    {
        let mut copy = Self::with_hasher(self.hasher.clone());
        copy.try_reserve(self.len())?;
        copy.try_extend(self.iter().map(|(key, value)| (key.clone(), value.clone())))?;
        Ok(copy)
    }
}

pub(crate) fn hash<Q: Hash + ?Sized>(hasher: &impl BuildHasher, key: &Q) -> u32 {
    hasher.hash_one(key) as u32
}

fn has_key<K: Borrow<Q>, V, Q: Eq + ?Sized>(key: &Q) -> impl Fn(&(K, V)) -> bool {
    move |(stored, _)| stored.borrow() == key
}

fn add<'a, K: Hash, V>(
    table: &'a mut Table<(K, V)>,
    hasher: &impl BuildHasher,
    key_hash: u32,
    pair: (K, V),
) -> Result<&'a mut V, Rejected<(K, V)>> {
    let stored = table.insert(key_hash, (pair, &[], &[]), |entry| hash(hasher, &entry.item.0))?;
    Ok(&mut stored.1)
}

impl<K: Hash + Eq, V: PartialEq, S: BuildHasher> PartialEq for Dict<K, V, S> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().all(|(key, value)| other.get(key) == Some(value))
    }
}

impl<K: Hash + Eq, V: Eq, S: BuildHasher> Eq for Dict<K, V, S> {}

impl<K: fmt::Debug, V: fmt::Debug, S> fmt::Debug for Dict<K, V, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self).finish()
    }
}

impl<'a, K, V, S> IntoIterator for &'a Dict<K, V, S> {
    type Item = (&'a K, &'a V);
    type IntoIter = Iter<'a, K, V>;

    fn into_iter(self) -> Iter<'a, K, V> {
        self.iter()
    }
}

impl<'a, K, V, S> IntoIterator for &'a mut Dict<K, V, S> {
    type Item = (&'a K, &'a mut V);
    type IntoIter = IterMut<'a, K, V>;

    fn into_iter(self) -> IterMut<'a, K, V> {
        self.iter_mut()
    }
}

impl<K, V, S> IntoIterator for Dict<K, V, S> {
    type Item = (K, V);
    type IntoIter = IntoIter<K, V>;

    fn into_iter(self) -> IntoIter<K, V> {
        IntoIter(pool::IntoIter::new(self.table))
    }
}

iterator! {
    /// The keys and values of a [`Dict`].
    Iter<'a, K, V>(pool::Iter<'a, (K, V)>) -> (&'a K, &'a V), |entry| (&entry.item.0, &entry.item.1)
}

impl<K, V> Clone for Iter<'_, K, V> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

iterator! {
    /// The keys of a [`Dict`], each with its value to change.
    IterMut<'a, K, V>(pool::IterMut<'a, (K, V)>) -> (&'a K, &'a mut V),
        |(_, (key, value), _)| (&*key, value)
}

iterator! {
    /// The keys and values of a [`Dict`], by value.
    IntoIter<K, V>(pool::IntoIter<(K, V)>) -> (K, V), |pair| pair
}

extract_if! {
    /// The keys and values that [`Dict::extract_if`] removes.
    ExtractIf<K, V>((K, V)), FnMut(&K, &mut V), |select, (key, value), _| select(key, value)
}
