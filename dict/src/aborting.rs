//! The traits of std's collections that cannot return an error.

use core::borrow::Borrow;
use core::hash::{BuildHasher, Hash};
use core::ops::Index;

use redlet_base::{Value, aborting_impls};

use crate::{BytesDict, Dict, DictSet, KeyDict};

aborting_impls! {
    impl[K: Hash + Eq + Clone, V: Clone, S: BuildHasher + Clone] Clone for Dict<K, V, S>;
    impl[K: Hash + Eq, V, S: BuildHasher] Extend<(K, V)> for Dict<K, V, S>;
    impl[K: Hash + Eq, V, S: BuildHasher + Default] FromIterator<(K, V)> for Dict<K, V, S>;

    impl[T: Hash + Eq + Clone, S: BuildHasher + Clone] Clone for DictSet<T, S>;
    impl[T: Hash + Eq, S: BuildHasher] Extend<T> for DictSet<T, S>;
    impl[T: Hash + Eq, S: BuildHasher + Default] FromIterator<T> for DictSet<T, S>;

    impl[V: Clone, S: BuildHasher + Clone] Clone for KeyDict<V, S>;
    impl['k, K: Into<Value<'k>>, V, S: BuildHasher] Extend<(K, V)> for KeyDict<V, S>;
    impl['k, K: Into<Value<'k>>, V, S: BuildHasher + Default]
        FromIterator<(K, V)> for KeyDict<V, S>;

    impl[S: BuildHasher + Clone] Clone for BytesDict<S>;
    impl['k, 'v, K: Into<Value<'k>>, V: Into<Value<'v>>, S: BuildHasher]
        Extend<(K, V)> for BytesDict<S>;
    impl['k, 'v, K: Into<Value<'k>>, V: Into<Value<'v>>, S: BuildHasher + Default]
        FromIterator<(K, V)> for BytesDict<S>;
}

const MISSING: &str = "the key is not in the map";

/// Aborts when memory runs out.
impl<'a, K: Hash + Eq + Copy, V: Copy, S: BuildHasher> Extend<(&'a K, &'a V)> for Dict<K, V, S> {
    fn extend<I: IntoIterator<Item = (&'a K, &'a V)>>(&mut self, entries: I) {
        self.extend(entries.into_iter().map(|(&key, &value)| (key, value)));
    }
}

/// Aborts when memory runs out.
impl<'a, T: Hash + Eq + Copy, S: BuildHasher> Extend<&'a T> for DictSet<T, S> {
    fn extend<I: IntoIterator<Item = &'a T>>(&mut self, members: I) {
        self.extend(members.into_iter().copied());
    }
}

/// Panics if the key is absent.
impl<K, Q, V, S> Index<&Q> for Dict<K, V, S>
where
    K: Hash + Eq + Borrow<Q>,
    Q: Hash + Eq + ?Sized,
    S: BuildHasher,
{
    type Output = V;

    fn index(&self, key: &Q) -> &V {
        self.get(key).expect(MISSING)
    }
}

/// Panics if the key is absent.
impl<'k, K: Into<Value<'k>>, V, S: BuildHasher> Index<K> for KeyDict<V, S> {
    type Output = V;

    fn index(&self, key: K) -> &V {
        self.get(key).expect(MISSING)
    }
}

/// Panics if the key is absent.
impl<'k, K: Into<Value<'k>>, S: BuildHasher> Index<K> for BytesDict<S> {
    type Output = [u8];

    fn index(&self, key: K) -> &[u8] {
        self.get(key).expect(MISSING)
    }
}
