use core::ops::{Deref, DerefMut};

use redlet_base::{Error, Quota, TryBox, Value};
use redlet_dict::BytesDict;

use crate::Profile;

/// The `hashtable` encoding of a hash or a set. A set's values are empty.
pub(crate) struct Table<P: Profile>(TryBox<BytesDict<P::Hasher>>);

impl<P: Profile> Table<P> {
    #[inline(never)]
    fn new() -> Result<Self, Error> {
        let hasher = P::hasher();
        TryBox::new_with(|| BytesDict::with_hasher(hasher)).map(Self)
    }

    #[inline]
    pub(crate) fn of<'v>(
        entries: impl Iterator<Item = (Value<'v>, Value<'v>)>,
    ) -> Result<Self, Error> {
        let mut table = Self::new()?;
        for (key, value) in entries {
            table.insert(key, value)?;
        }
        Ok(table)
    }

    #[inline]
    pub(crate) fn put(&mut self, entry: &[Value<'_>; 2], quota: Quota<'_>) -> Result<bool, Error> {
        match *entry {
            [Value::Bytes(key), Value::Bytes(value)] => self.insert_within(key, value, quota),
            _ => self.put_integers(entry, quota),
        }
    }

    /// Not inlined, so that its buffers for digits are off the stack while a hash converts.
    #[inline(never)]
    fn put_integers(
        &mut self,
        &[key, value]: &[Value<'_>; 2],
        quota: Quota<'_>,
    ) -> Result<bool, Error> {
        self.insert_within(key, value, quota)
    }

    /// Adds the entry that caused a conversion. Fails unless `quota` lets the table replace the
    /// packed form, which has `old_bytes`.
    pub(crate) fn finish_with(
        &mut self,
        entry: &[Value<'_>; 2],
        old_bytes: usize,
        quota: Quota<'_>,
    ) -> Result<bool, Error> {
        let is_new = self.put(entry, Quota::UNLIMITED)?;
        quota.require_swap(old_bytes, || self.heap_bytes()).map(|()| is_new)
    }

    /// Whether to sample `count` entries by shuffling. A walk costs a twelfth as much per entry.
    pub(crate) fn is_worth_shuffling(&self, count: usize) -> bool {
        count <= self.len() / 12
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        size_of::<BytesDict<P::Hasher>>() + self.0.heap_bytes()
    }

    /// The copy is filled in its box, to spare the stack.
    pub(crate) fn try_clone(&self) -> Result<Self, Error> {
        let mut copy = Self::new()?;
        copy.try_reserve(self.len())?;
        copy.try_extend(&**self)?;
        Ok(copy)
    }
}

impl<P: Profile> Deref for Table<P> {
    type Target = BytesDict<P::Hasher>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<P: Profile> DerefMut for Table<P> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}
