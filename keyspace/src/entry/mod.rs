//! Typed writes to one key.

mod collections;
mod string;

use core::fmt;
use core::marker::PhantomData;

use crate::eviction::Spared;
use crate::{
    Error, Hash, Keyspace, List, Object, Partial, Profile, Set, SortedSet, Str, Text, Value,
};

/// A key that is absent or holds a `T`, opened for writing by [`Keyspace::hash_mut`] or its like.
///
/// It has each method of `T` that can take memory, under the same name. Those create the key if
/// need be, keep its deadline, and evict other keys to make room; on an error the key is as it was.
/// Whatever only removes goes through [`remove_with`](Self::remove_with).
///
/// ```
/// use redlet_keyspace::Keyspace;
///
/// let mut keys = Keyspace::new();
/// let mut readings = keys.list_mut("readings")?;
/// readings.push_back(215)?;
/// readings.remove_with(|list| list.trim(-100, -1));
/// assert_eq!(readings.len(), 1);
/// # Ok::<(), redlet_keyspace::Error>(())
/// ```
#[must_use = "opening a key does not create it"]
pub struct Entry<'a, T: Typed> {
    keyspace: &'a mut Keyspace<T::Profile>,
    key: Text<'a>,
    kind: PhantomData<T>,
}

/// One of the five types. The trait is sealed.
pub trait Typed: sealed::Sealed + Default + Into<Object<Self::Profile>> {
    /// Its profile.
    type Profile: Profile;

    #[doc(hidden)]
    fn of(object: &Object<Self::Profile>) -> Result<&Self, Error>;
    #[doc(hidden)]
    fn of_mut(object: &mut Object<Self::Profile>) -> Result<&mut Self, Error>;
}

mod sealed {
    pub trait Sealed {}
}

macro_rules! typed {
    ($type:ident, $noun:literal, $open:ident, $as_ref:ident, $as_mut:ident) => {
        impl<P: Profile> sealed::Sealed for $type<P> {}

        impl<P: Profile> Typed for $type<P> {
            type Profile = P;

            fn of(object: &Object<P>) -> Result<&Self, Error> {
                object.$as_ref()
            }

            fn of_mut(object: &mut Object<P>) -> Result<&mut Self, Error> {
                object.$as_mut()
            }
        }

        impl<P: Profile> Keyspace<P> {
            #[doc = concat!("Opens `key` for writing as a ", $noun, ", which counts as a use,")]
            /// or fails with [`Error::WrongType`].
            pub fn $open<'a>(
                &'a mut self,
                key: impl Into<Value<'a>>,
            ) -> Result<Entry<'a, $type<P>>, Error> {
                Entry::open(self, key.into().text())
            }
        }
    };
}

typed!(Str, "string", string_mut, as_string, as_string_mut);
typed!(List, "list", list_mut, as_list, as_list_mut);
typed!(Hash, "hash", hash_mut, as_hash, as_hash_mut);
typed!(Set, "set", set_mut, as_set, as_set_mut);
typed!(SortedSet, "sorted set", sorted_set_mut, as_sorted_set, as_sorted_set_mut);

pub(crate) fn empty<T: Typed>() -> Object<T::Profile> {
    T::default().into()
}

impl<'a, T: Typed> Entry<'a, T> {
    fn open(keyspace: &'a mut Keyspace<T::Profile>, key: Text<'a>) -> Result<Self, Error> {
        keyspace.visit(&key).map(T::of).transpose()?;
        Ok(Self { keyspace, key, kind: PhantomData })
    }

    /// The value, if the key exists.
    pub fn get(&self) -> Option<&T> {
        T::of(self.keyspace.tables.get(&self.key)?).ok()
    }

    /// The elements of the collection or the bytes of the string: 0 if the key is absent.
    pub fn len(&self) -> usize {
        self.keyspace.tables.get(&self.key).map_or(0, Object::len)
    }

    /// Whether [`len`](Self::len) is 0.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Lends the value to `remove`, if the key exists, and deletes a collection that is left empty.
    ///
    /// It works on a full heap and over the budget, and evicts nothing. So `remove` should add
    /// nothing: that would be counted, but not held to the budget.
    pub fn remove_with<R>(&mut self, remove: impl FnOnce(&mut T) -> R) -> Option<R> {
        let (mut remove, mut result) = (Some(remove), None);
        self.keyspace.tables.change(&self.key, &mut |object| {
            result = T::of_mut(object).ok().zip(remove.take()).map(|(value, call)| call(value));
        });
        result
    }

    /// Applies `change` to the value, or to an empty one if the key is absent. The other writes
    /// are made of this one.
    ///
    /// `change` may add one element, whose text is at most `bytes` long, and remove any number. It
    /// may be given a copy, and is called again if it runs out of memory and some can be freed, so
    /// when it fails it should have changed nothing. Adding more may overrun the budget.
    ///
    /// ```
    /// use redlet_keyspace::Keyspace;
    ///
    /// let mut keys = Keyspace::new();
    /// let line = "pump started";
    /// keys.list_mut("log")?.update(line.len(), |log| {
    ///     log.push_back(line)?;
    ///     log.trim(-20, -1);
    ///     Ok(())
    /// })?;
    /// # Ok::<(), redlet_keyspace::Error>(())
    /// ```
    pub fn update<R>(
        &mut self,
        bytes: usize,
        mut change: impl FnMut(&mut T) -> Result<R, Error>,
    ) -> Result<R, Error> {
        let mut result = Err(Error::OutOfMemory);
        self.keyspace.write(Spared::only(&self.key), bytes, empty::<T>, &mut |object| {
            result = Ok(change(T::of_mut(object)?)?);
            Ok(())
        })?;
        result
    }

    fn add<'v, R>(
        &mut self,
        element: Value<'v>,
        add: impl Fn(&mut T, Value<'v>) -> Result<R, Error>,
    ) -> Result<R, Error> {
        self.update(element.len(), |value| add(value, element))
    }

    /// Adds `items` through `all` if there is plenty of room, since the encoding that Redis picks
    /// depends on the whole batch, and whatever is left through `one`.
    fn extend<I: Iterator<Item: Copy> + Clone>(
        &mut self,
        items: I,
        bytes_of: fn(I::Item) -> usize,
        all: impl Fn(&mut T, I) -> Result<(), Partial>,
        one: impl Fn(&mut Self, I::Item) -> Result<(), Error>,
    ) -> Result<(), Partial> {
        let count = items.clone().count();
        let bytes = items.clone().map(bytes_of).fold(0, usize::saturating_add);
        let (verdict, mut done) = (self.keyspace.check_size(bytes), 0);
        let stands =
            self.keyspace.write_many(&self.key, (count, bytes), empty::<T>, &mut |object| {
                done = all(T::of_mut(object)?, items.clone())
                    .map_or_else(|at| at.completed(), |()| count);
                Ok(())
            });
        let done = if stands { done } else { 0 };
        Partial::each(items.enumerate(), |(index, item)| {
            if index < done { Ok(()) } else { verdict.and_then(|()| one(self, item)) }
        })
    }
}

impl<T: Typed + fmt::Debug> fmt::Debug for Entry<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Entry").field("key", &self.key).field("value", &self.get()).finish()
    }
}
