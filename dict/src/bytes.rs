//! [`BytesDict`] and its iterators.

use core::fmt;
use core::hash::BuildHasher;

use redlet_base::{DefaultHashBuilder, Error, Partial, Quota, Random, Value};
use redlet_pool::{self as pool, Occupied, Table, hash_bytes, with_bytes};

use crate::keyed::rehash;

/// A map from byte strings to byte strings, each pair copied into one record.
///
/// Keys and values may be text, bytes or integers, which are stored as their decimal text. With
/// empty values it is a set, at no extra cost.
///
/// ```
/// use redlet_dict::BytesDict;
///
/// let mut settings = BytesDict::new();
/// settings.insert("ssid", "workshop")?;
/// settings.insert("channel", 11)?;
/// assert_eq!(settings.get("channel"), Some(&b"11"[..]));
/// # Ok::<(), redlet_dict::Error>(())
/// ```
pub struct BytesDict<S = DefaultHashBuilder> {
    table: Table<()>,
    hasher: S,
}

container!(BytesDict);

impl BytesDict {
    /// A map of `entries`, as [`try_extend`](Self::try_extend) would insert them.
    #[doc(alias = "collect", alias = "from_iter")]
    pub fn try_from_iter<'k, 'v>(
        entries: impl IntoIterator<Item = (impl Into<Value<'k>>, impl Into<Value<'v>>)>,
    ) -> Result<Self, Error> {
        let mut map = Self::new();
        map.try_extend(entries)?;
        Ok(map)
    }
}

impl<S> BytesDict<S> {
    /// The keys and values, in no particular order.
    #[doc(alias = "dictGetIterator")]
    pub fn iter(&self) -> Iter<'_> {
        Iter(pool::Iter::new(&self.table))
    }

    /// The keys, each with the bytes of its value to change.
    pub fn iter_mut(&mut self) -> IterMut<'_> {
        IterMut(pool::IterMut::new(&mut self.table))
    }

    /// The keys, in no particular order.
    pub fn keys(&self) -> impl ExactSizeIterator<Item = &[u8]> + Clone {
        self.iter().map(|(key, _)| key)
    }

    /// The values, in no particular order.
    pub fn values(&self) -> impl ExactSizeIterator<Item = &[u8]> + Clone {
        self.iter().map(|(_, value)| value)
    }

    /// The values, to change.
    pub fn values_mut(&mut self) -> impl ExactSizeIterator<Item = &mut [u8]> {
        self.iter_mut().map(|(_, value)| value)
    }

    /// Calls `visit` on a few entries, and returns the cursor for the next call.
    /// See [scanning](crate#scanning).
    #[doc(alias = "dictScan")]
    pub fn scan<'a>(&'a self, cursor: u64, mut visit: impl FnMut(&'a [u8], &'a [u8])) -> u64 {
        self.table.scan(cursor, |entry| visit(entry.key, entry.value))
    }

    /// An entry chosen uniformly at random.
    #[doc(alias = "dictGetFairRandomKey")]
    pub fn random(&self, random: &mut impl Random) -> Option<(&[u8], &[u8])> {
        self.table.random(random).map(|entry| (entry.key, entry.value))
    }

    /// Every entry once, in a random order. The first few cost O(1) each.
    #[doc(hidden)]
    pub fn shuffled<R: Random>(
        &self,
        random: &mut R,
    ) -> impl Iterator<Item = (&[u8], &[u8])> + use<'_, S, R> {
        pool::Shuffled::new(&self.table, random).map(|entry| (entry.key, entry.value))
    }

    /// Lends a random entry to `take`, then removes it.
    pub fn pop_random_with<R>(
        &mut self,
        random: &mut impl Random,
        take: impl FnOnce(&[u8], &[u8]) -> R,
    ) -> Option<R> {
        let chosen = self.table.best_sample(random, 1, |_| Some(()))?;
        let result = take(chosen.entry().key, chosen.entry().value);
        chosen.remove();
        Some(result)
    }

    /// Removes the entries for which `keep` returns false. O(n).
    pub fn retain(&mut self, mut keep: impl FnMut(&[u8], &[u8]) -> bool) {
        self.table.retain(|(), key, value| keep(key, value));
    }

    /// The entries in the form that is printed and serialized.
    pub(crate) fn as_values(&self) -> impl Iterator<Item = (Value<'_>, Value<'_>)> {
        self.iter().map(|(key, value)| (Value::Bytes(key), Value::Bytes(value)))
    }
}

impl<S: BuildHasher> BytesDict<S> {
    /// The value of `key`.
    #[doc(alias = "dictFetchValue")]
    #[inline]
    pub fn get<'k>(&self, key: impl Into<Value<'k>>) -> Option<&[u8]> {
        with_bytes(key, |key| self.get_bytes(key))
    }

    /// The bytes of the value of `key`, to change in place. [`insert`](Self::insert) changes its
    /// length.
    ///
    /// ```
    /// let mut frames = redlet_dict::BytesDict::try_from_iter([("status", &[0_u8, 0])])?;
    /// if let Some([flags, ..]) = frames.get_mut("status") {
    ///     *flags |= 0x80;
    /// }
    /// assert_eq!(frames.get("status"), Some(&[0x80, 0][..]));
    /// # Ok::<(), redlet_dict::Error>(())
    /// ```
    #[inline]
    pub fn get_mut<'k>(&mut self, key: impl Into<Value<'k>>) -> Option<&mut [u8]> {
        with_bytes(key, |key| self.occupied(key)).map(Occupied::into_value)
    }

    /// Frees the vacant slots of pages, as far as the allocator allows.
    #[doc(hidden)]
    pub fn trim_pages(&mut self) {
        self.table.trim_pages();
    }

    /// Whether `key` has an entry.
    #[doc(alias = "dictFind")]
    #[inline]
    pub fn contains_key<'k>(&self, key: impl Into<Value<'k>>) -> bool {
        self.get(key).is_some()
    }

    /// Gives `key` this `value`, and returns whether the key is new.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfMemory`], or [`Error::TooLarge`] for an entry of over 1 GiB. The key keeps
    /// any value that it had. Replacing a value by one of the same length cannot fail.
    #[doc(alias = "dictAdd", alias = "dictReplace")]
    #[inline]
    pub fn insert<'k, 'v>(
        &mut self,
        key: impl Into<Value<'k>>,
        value: impl Into<Value<'v>>,
    ) -> Result<bool, Error> {
        self.insert_within(key, value, Quota::UNLIMITED)
    }

    /// As [`insert`](Self::insert), adding no more bytes than `quota` allows.
    #[doc(hidden)]
    #[inline]
    pub fn insert_within<'k, 'v>(
        &mut self,
        key: impl Into<Value<'k>>,
        value: impl Into<Value<'v>>,
        quota: Quota<'_>,
    ) -> Result<bool, Error> {
        with_bytes(key, |key| with_bytes(value, |value| self.insert_bytes(key, value, quota)))
    }

    /// The most bytes that one insertion can add, if its key and value have up to `bytes` together.
    #[doc(hidden)]
    pub fn most_to_insert(&self, bytes: usize) -> usize {
        self.table.most_to_insert(bytes)
    }

    /// Shrinks the index as removing `key` would, and returns the bytes that the removal then frees.
    #[doc(hidden)]
    pub fn prepare_removal(&mut self, key: &[u8]) -> usize {
        self.table.prepare_removal(hash_bytes(&self.hasher, key), key)
    }

    /// Removes `key`, and returns whether it was there.
    #[doc(alias = "dictDelete")]
    #[inline]
    pub fn remove<'k>(&mut self, key: impl Into<Value<'k>>) -> bool {
        with_bytes(key, |key| self.remove_bytes(key))
    }

    /// Inserts each pair in turn, until one fails.
    pub fn try_extend<'k, 'v>(
        &mut self,
        entries: impl IntoIterator<Item = (impl Into<Value<'k>>, impl Into<Value<'v>>)>,
    ) -> Result<(), Partial> {
        Partial::each(entries, |(key, value)| self.insert(key, value).map(drop))
    }

    /// Adds the buckets for `additional` more entries, so that inserting those is faster.
    /// Each record is still allocated when it is inserted.
    #[doc(alias = "dictTryExpand")]
    pub fn try_reserve(&mut self, additional: usize) -> Result<(), Error> {
        self.table.reserve(additional, rehash(&self.hasher))
    }

    /// A copy. O(n).
    pub fn try_clone(&self) -> Result<Self, Error>
    where
        S: Clone,
    {
        let mut copy = Self::with_hasher(self.hasher.clone());
        copy.try_reserve(self.len())?;
        copy.try_extend(self)?;
        Ok(copy)
    }

    fn get_bytes(&self, key: &[u8]) -> Option<&[u8]> {
        self.table.get(hash_bytes(&self.hasher, key), key).map(|entry| entry.value)
    }

    fn insert_bytes(&mut self, key: &[u8], value: &[u8], quota: Quota<'_>) -> Result<bool, Error> {
        let Self { table, hasher } = self;
        table.set(hash_bytes(hasher, key), key, value, quota, rehash(hasher))
    }

    fn occupied(&mut self, key: &[u8]) -> Option<Occupied<'_, ()>> {
        self.table.occupied(hash_bytes(&self.hasher, key), key).ok()
    }

    fn remove_bytes(&mut self, key: &[u8]) -> bool {
        self.occupied(key).map(Occupied::remove).is_some()
    }
}

impl<S: BuildHasher> PartialEq for BytesDict<S> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().all(|(key, value)| other.get(key) == Some(value))
    }
}

impl<S: BuildHasher> Eq for BytesDict<S> {}

impl<S> fmt::Debug for BytesDict<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.as_values()).finish()
    }
}

impl<'a, S> IntoIterator for &'a BytesDict<S> {
    type Item = (&'a [u8], &'a [u8]);
    type IntoIter = Iter<'a>;

    fn into_iter(self) -> Iter<'a> {
        self.iter()
    }
}

impl<'a, S> IntoIterator for &'a mut BytesDict<S> {
    type Item = (&'a [u8], &'a mut [u8]);
    type IntoIter = IterMut<'a>;

    fn into_iter(self) -> IterMut<'a> {
        self.iter_mut()
    }
}

iterator! {
    /// The keys and values of a [`BytesDict`].
    #[derive(Clone)]
    Iter<'a,>(pool::Iter<'a, ()>) -> (&'a [u8], &'a [u8]), |entry| (entry.key, entry.value)
}

iterator! {
    /// The keys of a [`BytesDict`], each with the bytes of its value to change.
    IterMut<'a,>(pool::IterMut<'a, ()>) -> (&'a [u8], &'a mut [u8]), |(key, (), value)| (key, value)
}
