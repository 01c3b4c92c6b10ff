use core::ops::{Deref, DerefMut};

use redlet_base::{Error, TryBox, Value};
use redlet_dict::BytesDict;

use crate::Profile;

/// The `hashtable` encoding of a hash, and with empty values of a set.
pub(crate) struct Table<P: Profile>(TryBox<BytesDict<P::Hasher>>);

impl<P: Profile> Table<P> {
    #[cold]
    pub(crate) fn of<'v>(
        entries: &mut dyn Iterator<Item = (Value<'v>, Value<'v>)>,
    ) -> Result<Self, Error> {
        let mut table = Self::empty()?;
        for (key, value) in entries {
            table.insert(key, value)?;
        }
        Ok(table)
    }

    /// Apart, so that the copies on their way to the heap are off the stack before any insertion.
    #[inline(never)]
    fn empty() -> Result<Self, Error> {
        Ok(Self(TryBox::new(BytesDict::with_hasher(P::hasher()))?))
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        size_of::<BytesDict<P::Hasher>>() + self.0.heap_bytes()
    }

    pub(crate) fn try_clone(&self) -> Result<Self, Error> {
        Ok(Self(TryBox::new(self.0.try_clone()?)?))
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
