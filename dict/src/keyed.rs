//! [`KeyDict`], its entries and its iterators.

mod drain;
mod entry;

use core::hash::BuildHasher;
use core::{fmt, mem};

use redlet_base::{DefaultHashBuilder, Error, Partial, Random, Rejected, Value};
use redlet_pool::{self as pool, Occupied, Table, hash_bytes, with_bytes};

pub use self::drain::{ExtractIf, IntoValues};
pub use self::entry::{Entry, OccupiedEntry, VacantEntry};

/// A map from byte strings to values of any type, each key copied into one record with its value.
///
/// Keys may be text, bytes or integers, which are stored as their decimal text.
///
/// ```
/// use redlet_dict::KeyDict;
///
/// let mut counts = KeyDict::new();
/// for word in ["tick", "tock", "tick"] {
///     *counts.get_or_insert_with(word, || 0)? += 1;
/// }
/// assert_eq!(counts.get("tick"), Some(&2));
/// # Ok::<(), redlet_dict::Error>(())
/// ```
pub struct KeyDict<V, S = DefaultHashBuilder> {
    table: Table<V>,
    hasher: S,
}

container!(KeyDict, V);

impl<V> KeyDict<V> {
    /// A map of `entries`, as [`try_extend`](Self::try_extend) would insert them.
    #[doc(alias = "collect", alias = "from_iter")]
    pub fn try_from_iter<'k>(
        entries: impl IntoIterator<Item = (impl Into<Value<'k>>, V)>,
    ) -> Result<Self, Error> {
        let mut map = Self::new();
        map.try_extend(entries)?;
        Ok(map)
    }
}

impl<V, S> KeyDict<V, S> {
    /// The keys and values, in no particular order.
    #[doc(alias = "dictGetIterator")]
    pub fn iter(&self) -> Iter<'_, V> {
        Iter(pool::Iter::new(&self.table))
    }

    /// The keys, each with its value to change.
    pub fn iter_mut(&mut self) -> IterMut<'_, V> {
        IterMut(pool::IterMut::new(&mut self.table))
    }

    /// The keys, in no particular order.
    pub fn keys(&self) -> impl ExactSizeIterator<Item = &[u8]> + Clone {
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

    /// Calls `visit` on a few entries, and returns the cursor for the next call.
    /// See [scanning](crate#scanning).
    #[doc(alias = "dictScan")]
    pub fn scan<'a>(&'a self, cursor: u64, mut visit: impl FnMut(&'a [u8], &'a V)) -> u64 {
        self.table.scan(cursor, |entry| visit(entry.key, entry.item))
    }

    /// As [`scan`](Self::scan), but removes the entries for which `keep` returns false. This does
    /// the work of [`retain`](Self::retain) in steps of O(1).
    pub fn scan_retain(&mut self, cursor: u64, mut keep: impl FnMut(&[u8], &mut V) -> bool) -> u64 {
        self.table.scan_retain(cursor, |value, key, _| keep(key, value))
    }

    /// Removes the entries for which `keep` returns false. O(n).
    pub fn retain(&mut self, mut keep: impl FnMut(&[u8], &mut V) -> bool) {
        self.table.retain(|value, key, _| keep(key, value));
    }

    /// An entry chosen uniformly at random.
    #[doc(alias = "dictGetFairRandomKey")]
    pub fn random(&self, random: &mut impl Random) -> Option<(&[u8], &V)> {
        self.table.random(random).map(|entry| (entry.key, entry.item))
    }

    /// Lends a random entry to `take`, then removes it.
    pub fn pop_random_with<R>(
        &mut self,
        random: &mut impl Random,
        take: impl FnOnce(&[u8], &V) -> R,
    ) -> Option<R> {
        self.pop_sampled_with(random, 1, |_, _| Some(()), take)
    }

    /// Draws `samples` random entries, lends the one of greatest `priority` to `take`, then
    /// removes it. An entry whose priority is `None` is skipped, so there may be no result.
    ///
    /// This is how a cache evicts, and it works on a full heap.
    ///
    /// ```
    /// use redlet_dict::{KeyDict, Prng};
    ///
    /// let mut idle_seconds = KeyDict::new();
    /// idle_seconds.try_extend([("busy", 0), ("stale", 900)])?;
    /// let priority = |_: &[u8], &idle: &u32| (idle > 60).then_some(idle);
    /// idle_seconds.pop_sampled_with(&mut Prng::new(1), 20, priority, |key, _| {
    ///     assert_eq!(key, b"stale");
    /// });
    /// assert_eq!(idle_seconds.len(), 1);
    /// # Ok::<(), redlet_dict::Error>(())
    /// ```
    #[doc(alias = "dictGetSomeKeys")]
    pub fn pop_sampled_with<P: Ord, R>(
        &mut self,
        random: &mut impl Random,
        samples: usize,
        mut priority: impl FnMut(&[u8], &V) -> Option<P>,
        take: impl FnOnce(&[u8], &V) -> R,
    ) -> Option<R> {
        let best =
            self.table.best_sample(random, samples, |entry| priority(entry.key, entry.item))?;
        let result = take(best.entry().key, best.entry().item);
        best.remove();
        Some(result)
    }
}

impl<V, S: BuildHasher> KeyDict<V, S> {
    /// The value of `key`.
    #[doc(alias = "dictFetchValue")]
    #[inline]
    pub fn get<'k>(&self, key: impl Into<Value<'k>>) -> Option<&V> {
        with_bytes(key, |key| self.get_bytes(key))
    }

    /// The value of `key`, to change.
    #[inline]
    pub fn get_mut<'k>(&mut self, key: impl Into<Value<'k>>) -> Option<&mut V> {
        with_bytes(key, |key| self.occupied(key)).map(Occupied::into_item)
    }

    /// Whether `key` has an entry.
    #[doc(alias = "dictFind")]
    #[inline]
    pub fn contains_key<'k>(&self, key: impl Into<Value<'k>>) -> bool {
        self.get(key).is_some()
    }

    /// Gives `key` this `value`, and returns the old value.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfMemory`], or [`Error::TooLarge`] for an entry of over 1 GiB, with `value`.
    /// Replacing a value cannot fail.
    #[doc(alias = "dictAdd", alias = "dictReplace")]
    #[inline]
    pub fn insert<'k>(
        &mut self,
        key: impl Into<Value<'k>>,
        value: V,
    ) -> Result<Option<V>, Rejected<V>> {
        with_bytes(key, |key| self.insert_bytes(key, value))
    }

    /// The value of `key`, which `make` supplies if there is none. Fails as
    /// [`insert`](Self::insert) does.
    #[doc(alias = "dictAddOrFind")]
    pub fn get_or_insert_with<'k>(
        &mut self,
        key: impl Into<Value<'k>>,
        make: impl FnOnce() -> V,
    ) -> Result<&mut V, Rejected<V>> {
        self.entry(key).or_insert_with(make)
    }

    /// Removes `key`, and returns its value.
    #[doc(alias = "dictDelete")]
    #[inline]
    pub fn remove<'k>(&mut self, key: impl Into<Value<'k>>) -> Option<V> {
        with_bytes(key, |key| self.occupied(key)).map(Occupied::remove)
    }

    /// Inserts each pair in turn, until one fails. That one is dropped.
    pub fn try_extend<'k>(
        &mut self,
        entries: impl IntoIterator<Item = (impl Into<Value<'k>>, V)>,
    ) -> Result<(), Partial> {
        Partial::each(entries, |(key, value)| Ok(self.insert(key, value).map(drop)?))
    }

    /// Adds the buckets for `additional` more entries, so that inserting those is faster.
    /// Each record is still allocated when it is inserted.
    #[doc(alias = "dictTryExpand")]
    pub fn try_reserve(&mut self, additional: usize) -> Result<(), Error> {
        self.table.reserve(additional, rehash(&self.hasher))
    }

    /// A copy, which cannot abort unless `V::clone` can. O(n).
    pub fn try_clone(&self) -> Result<Self, Error>
    where
        V: Clone,
        S: Clone,
    {
        let mut copy = Self::with_hasher(self.hasher.clone());
        copy.try_reserve(self.len())?;
        copy.try_extend(self.iter().map(|(key, value)| (key, value.clone())))?;
        Ok(copy)
    }

    fn get_bytes(&self, key: &[u8]) -> Option<&V> {
        self.table.get(hash_bytes(&self.hasher, key), key).map(|entry| entry.item)
    }

    fn occupied(&mut self, key: &[u8]) -> Option<Occupied<'_, V>> {
        self.table.occupied(hash_bytes(&self.hasher, key), key).ok()
    }

    fn insert_bytes(&mut self, key: &[u8], value: V) -> Result<Option<V>, Rejected<V>> {
        let hash = hash_bytes(&self.hasher, key);
        match self.table.occupied(hash, key) {
            Ok(found) => Ok(Some(mem::replace(found.into_item(), value))),
            Err(table) => table.insert(hash, (value, key, &[]), rehash(&self.hasher)).map(|_| None),
        }
    }
}

pub(crate) fn rehash<V>(hasher: &impl BuildHasher) -> impl Fn(pool::Entry<'_, V>) -> u32 {
    move |entry| hash_bytes(hasher, entry.key)
}

impl<V: PartialEq, S: BuildHasher> PartialEq for KeyDict<V, S> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().all(|(key, value)| other.get(key) == Some(value))
    }
}

impl<V: Eq, S: BuildHasher> Eq for KeyDict<V, S> {}

impl<V: fmt::Debug, S> fmt::Debug for KeyDict<V, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter().map(|(key, value)| (Value::Bytes(key), value))).finish()
    }
}

impl<'a, V, S> IntoIterator for &'a KeyDict<V, S> {
    type Item = (&'a [u8], &'a V);
    type IntoIter = Iter<'a, V>;

    fn into_iter(self) -> Iter<'a, V> {
        self.iter()
    }
}

impl<'a, V, S> IntoIterator for &'a mut KeyDict<V, S> {
    type Item = (&'a [u8], &'a mut V);
    type IntoIter = IterMut<'a, V>;

    fn into_iter(self) -> IterMut<'a, V> {
        self.iter_mut()
    }
}

iterator! {
    /// The keys and values of a [`KeyDict`].
    Iter<'a, V>(pool::Iter<'a, V>) -> (&'a [u8], &'a V), |entry| (entry.key, entry.item)
}

impl<V> Clone for Iter<'_, V> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

iterator! {
    /// The keys of a [`KeyDict`], each with its value to change.
    IterMut<'a, V>(pool::IterMut<'a, V>) -> (&'a [u8], &'a mut V), |(key, value, _)| (key, value)
}
