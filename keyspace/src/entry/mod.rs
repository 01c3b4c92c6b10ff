//! Typed writes to one key.

mod describe;
mod extend;
mod hash;
mod list;
mod set;
mod sorted_set;
mod string;

use core::convert::identity;
use core::fmt;
use core::marker::PhantomData;

use redlet_object::budget::{Headroom, Within};

use self::sealed::Cast;
use crate::eviction::Spared;
use crate::tables::Key;
use crate::write::{Change, Target};
use crate::{
    Error, Expiry, Hash, Keyspace, List, Object, Profile, Set, SortedSet, Str, Text, Value,
};

/// A key that is absent or holds a `T`, opened for writing by [`Keyspace::hash_mut`] or its like.
///
/// It has each method that changes a `T`, under the same name. Those that add create the key if
/// need be, keep its deadline, and evict other keys if they must; on an error the key is as it was.
/// Those that remove delete a collection that they leave empty. They need no memory, apart from the
/// copy that `pop_front` and `pop_back` return.
///
/// ```
/// use redlet_keyspace::Keyspace;
///
/// let mut keys = Keyspace::new();
/// let mut readings = keys.list_mut("readings")?;
/// readings.try_extend([215, 217, 216])?;
/// readings.trim(-2, -1);
/// assert_eq!(readings.len(), 2);
/// # Ok::<(), redlet_keyspace::Error>(())
/// ```
#[must_use = "opening a key does not create it"]
pub struct Entry<'a, T: Typed> {
    keyspace: &'a mut Keyspace<T::Profile>,
    key: Text<'a>,
    hash: u32,
    initial_expiry: Expiry,
    kind: PhantomData<T>,
}

/// One of the five types. The trait is sealed.
pub trait Typed: Cast<Self::Profile> + Default + Into<Object<Self::Profile>> {
    /// Its profile.
    type Profile: Profile;
}

mod sealed {
    use crate::{Error, Object, Profile};

    pub trait Cast<P: Profile> {
        fn of(object: &Object<P>) -> Result<&Self, Error>;
        fn of_mut(object: &mut Object<P>) -> Result<&mut Self, Error>;
        fn to_object(&self) -> Result<Object<P>, Error>;
        fn length(&self) -> usize;
    }
}

macro_rules! typed {
    ($type:ident, $noun:literal, $open:ident, $as_ref:ident, $as_mut:ident) => {
        impl<P: Profile> Typed for $type<P> {
            type Profile = P;
        }

        impl<P: Profile> Cast<P> for $type<P> {
            fn of(object: &Object<P>) -> Result<&Self, Error> {
                object.$as_ref()
            }

            fn of_mut(object: &mut Object<P>) -> Result<&mut Self, Error> {
                object.$as_mut()
            }

            fn to_object(&self) -> Result<Object<P>, Error> {
                self.try_clone().map(Object::from)
            }

            fn length(&self) -> usize {
                self.len()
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
    #[inline]
    fn open(keyspace: &'a mut Keyspace<T::Profile>, text: Text<'a>) -> Result<Self, Error> {
        let key = keyspace.tables.key_to_write(&text);
        keyspace.visit(key).map(|stored| T::of(stored.item())).transpose()?;
        Ok(Self {
            keyspace,
            hash: key.hash,
            key: text,
            initial_expiry: Expiry::Never,
            kind: PhantomData,
        })
    }

    /// Gives the key this deadline if a write creates it. A key that exists keeps its own.
    ///
    /// The key and its deadline are stored together, so a failure leaves neither.
    ///
    /// ```
    /// use redlet_keyspace::{Expiry, Keyspace};
    ///
    /// let mut keys = Keyspace::new();
    /// let mut attempts = keys.string_mut("logins")?.with_initial_expiry(Expiry::After(60_000));
    /// assert_eq!(attempts.increment(1)?, 1);
    /// assert_eq!(keys.time_to_live("logins"), Some(60_000));
    /// # Ok::<(), redlet_keyspace::Error>(())
    /// ```
    pub fn with_initial_expiry(self, expiry: Expiry) -> Self {
        Self { initial_expiry: expiry, ..self }
    }

    /// The value, if the key exists.
    pub fn get(&self) -> Option<&T> {
        T::of(self.object()?).ok()
    }

    /// The elements of the collection or the bytes of the string: 0 if the key is absent.
    pub fn len(&self) -> usize {
        self.get().map_or(0, T::length)
    }

    /// Whether [`len`](Self::len) is 0.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Lends the value to `remove`, if the key exists, and deletes a collection that is left empty.
    ///
    /// It works on a full heap and over the budget, and evicts nothing. So `remove` should add
    /// nothing: that would be counted, but not held to the budget. A journal notes the whole key,
    /// where the named methods note one element.
    pub fn remove_with<R>(&mut self, remove: impl FnOnce(&mut T) -> R) -> Option<R> {
        let key = Key { bytes: &self.key, hash: self.hash };
        self.keyspace.tables.change_object(key, |object| T::of_mut(object).ok().map(remove))?
    }

    /// Applies `change` to the value, or to an empty one if the key is absent.
    ///
    /// `change` may add one element, whose text is at most `bytes` long, and remove any number.
    /// Adding more may overrun the budget. It is called again if it runs out of memory and some can
    /// be freed, so when it fails it should have changed nothing.
    ///
    /// Under a budget it is given a copy, in O(n), unless the most that one element can take is free
    /// or could be evicted. The named methods make no such copy. A journal notes the whole key.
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
        let (mut result, (keyspace, target)) =
            (Err(Error::OutOfMemory), self.target(bytes, empty::<T>));
        keyspace.write_unchecked(&target, &mut |object, _| {
            result = Ok(change(T::of_mut(object)?)?);
            Ok(())
        })?;
        result
    }

    fn object(&self) -> Option<&Object<T::Profile>> {
        Some(self.keyspace.tables.get(Key { bytes: &self.key, hash: self.hash })?.item())
    }

    #[inline]
    fn target(
        &mut self,
        bytes: usize,
        empty: fn() -> Object<T::Profile>,
    ) -> (&mut Keyspace<T::Profile>, Target<'_, T::Profile>) {
        let spared = Spared::only(Key { bytes: &self.key, hash: self.hash });
        (self.keyspace, Target { spared, empty, expiry: &self.initial_expiry, bytes })
    }

    /// Applies `write`, which adds about `bytes`, to the value or to an empty one.
    #[inline]
    fn write<R>(
        &mut self,
        bytes: usize,
        mut write: impl FnMut(Within<'_, T>) -> Result<R, Error>,
    ) -> Result<R, Error> {
        self.write_from(empty::<T>, bytes, |value, headroom| write(Within::new(value, headroom)))
    }

    /// As [`write`](Self::write), where an absent key starts as what `start` makes.
    #[inline]
    fn write_from<R>(
        &mut self,
        start: fn() -> Object<T::Profile>,
        bytes: usize,
        mut write: impl FnMut(&mut T, &Headroom) -> Result<R, Error>,
    ) -> Result<R, Error> {
        let mut result = Err(Error::OutOfMemory);
        // If it were inlined, the vtable would get a second copy of it for `FnOnce`.
        let change = &mut identity(
            #[inline(never)]
            |object: &mut Object<T::Profile>, headroom: &Headroom| {
                result = Ok(write(T::of_mut(object)?, headroom)?);
                Ok(())
            },
        );
        if !self.keyspace.write_in_place(Key { bytes: &self.key, hash: self.hash }, change) {
            self.write_making_room(start, bytes, change)?;
        }
        result
    }

    #[inline(never)]
    fn write_making_room(
        &mut self,
        start: fn() -> Object<T::Profile>,
        bytes: usize,
        change: Change<'_, T::Profile>,
    ) -> Result<(), Error> {
        let (keyspace, target) = self.target(bytes, start);
        keyspace.write(&target, change)
    }
}

impl<T: Typed + fmt::Debug> fmt::Debug for Entry<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Entry").field("key", &self.key).field("value", &self.get()).finish()
    }
}
