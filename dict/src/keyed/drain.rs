//! Moving values out of a [`KeyDict`].
//!
//! A key is freed with its record, so these iterators yield values, and lend keys to a closure.

use core::{iter, mem};

use redlet_pool::{self as pool, Sweep};

use super::KeyDict;

impl<V, S> KeyDict<V, S> {
    /// The values, in no particular order. [`with_keys`](IntoValues::with_keys) adds their keys.
    pub fn into_values(self) -> IntoValues<V> {
        IntoValues(pool::IntoIter::new(self.table))
    }

    /// Empties the map at once, and returns its values. Their memory is freed as they are yielded.
    ///
    /// ```
    /// let mut pending = redlet_dict::KeyDict::try_from_iter([("pump", vec![1, 2])])?;
    /// let sent: Vec<_> = pending.drain().with_keys(<[u8]>::to_vec).collect();
    /// assert_eq!(sent, [(b"pump".to_vec(), vec![1, 2])]);
    /// assert!(pending.is_empty());
    /// # Ok::<(), redlet_dict::Error>(())
    /// ```
    pub fn drain(&mut self) -> IntoValues<V> {
        IntoValues(pool::IntoIter::new(mem::take(&mut self.table)))
    }

    /// Removes the entries for which `select` returns true, and yields their values. Entries that
    /// the iterator has not reached when it is dropped stay in the map.
    pub fn extract_if<F: FnMut(&[u8], &mut V) -> bool>(
        &mut self,
        select: F,
    ) -> ExtractIf<'_, V, F> {
        ExtractIf { sweep: Sweep::new(&mut self.table), select }
    }
}

iterator! {
    /// The values of a [`KeyDict`], moved out of it.
    IntoValues<V>(pool::IntoIter<V>) -> V, |value| value
}

impl<V> IntoValues<V> {
    /// Pairs each value with the result of `convert` on its key.
    pub fn with_keys<K>(
        mut self,
        mut convert: impl FnMut(&[u8]) -> K,
    ) -> impl Iterator<Item = (K, V)> {
        iter::from_fn(move || Some((convert(self.0.peek_key()?), self.0.next()?)))
    }
}

extract_if! {
    /// The values that [`KeyDict::extract_if`] removes.
    ExtractIf<V>(V), FnMut(&[u8], &mut V), |select, value, key| select(key, value)
}

impl<V, F: FnMut(&[u8], &mut V) -> bool> ExtractIf<'_, V, F> {
    /// Pairs each value with the result of `convert` on its key.
    pub fn with_keys<K>(self, mut convert: impl FnMut(&[u8]) -> K) -> impl Iterator<Item = (K, V)> {
        let Self { mut sweep, mut select } = self;
        iter::from_fn(move || {
            sweep.remove_next(|value, key, _| select(key, value).then(|| convert(key)))
        })
    }
}
