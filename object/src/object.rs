use core::fmt;

use redlet_base::Error;

use crate::{Embedded, Encoding, Hash, Kind, List, Profile, Set, SortedSet, Str};

/// Any one of the five types, with 24 bits for an eviction policy, in 16 bytes.
///
/// ```
/// use redlet_object::{Error, Kind, List, Object};
///
/// let mut object = Object::from(List::new());
/// object.as_list_mut()?.push_back("first")?;
/// assert_eq!(object.kind(), Kind::List);
/// assert_eq!(object.as_hash().err(), Some(Error::WrongType));
/// # Ok::<(), Error>(())
/// ```
#[doc(alias = "robj")]
pub struct Object<P: Profile = Embedded>(pub(crate) Repr<P>);

/// Each variant holds the 24 bits itself, so that they share a word with the tag.
pub(crate) enum Repr<P: Profile> {
    String([u8; 3], Str<P>),
    List([u8; 3], List<P>),
    Hash([u8; 3], Hash<P>),
    Set([u8; 3], Set<P>),
    SortedSet([u8; 3], SortedSet<P>),
}

const _: () = assert!(size_of::<Object>() <= 16);

macro_rules! borrowed_object {
    ($(#[$doc:meta])* $name:ident $(, $mutability:tt)?) => {
        $(#[$doc])*
        #[derive(Debug)]
        #[non_exhaustive]
        pub enum $name<'a, P: Profile = Embedded> {
            /// A string.
            String(&'a $($mutability)? Str<P>),
            /// A list.
            List(&'a $($mutability)? List<P>),
            /// A hash.
            Hash(&'a $($mutability)? Hash<P>),
            /// A set.
            Set(&'a $($mutability)? Set<P>),
            /// A sorted set.
            SortedSet(&'a $($mutability)? SortedSet<P>),
        }
    };
}

borrowed_object! {
    /// What an [`Object`] holds, to `match` on.
    ObjectRef
}

borrowed_object! {
    /// What an [`Object`] holds, to `match` on and change.
    ObjectMut, mut
}

impl<P: Profile> Object<P> {
    /// The value, to `match` on its type.
    ///
    /// ```
    /// use redlet_object::{Object, ObjectRef, Str};
    ///
    /// let object = Object::from(Str::try_from_value("on")?);
    /// let first = match object.view() {
    ///     ObjectRef::String(string) => Some(string.get()),
    ///     ObjectRef::List(list) => list.front(),
    ///     _ => None,
    /// };
    /// assert_eq!(first.unwrap(), "on");
    /// # Ok::<(), redlet_object::Error>(())
    /// ```
    pub fn view(&self) -> ObjectRef<'_, P> {
        match &self.0 {
            Repr::String(_, value) => ObjectRef::String(value),
            Repr::List(_, value) => ObjectRef::List(value),
            Repr::Hash(_, value) => ObjectRef::Hash(value),
            Repr::Set(_, value) => ObjectRef::Set(value),
            Repr::SortedSet(_, value) => ObjectRef::SortedSet(value),
        }
    }

    /// As [`view`](Self::view), to change the value.
    pub fn view_mut(&mut self) -> ObjectMut<'_, P> {
        match &mut self.0 {
            Repr::String(_, value) => ObjectMut::String(value),
            Repr::List(_, value) => ObjectMut::List(value),
            Repr::Hash(_, value) => ObjectMut::Hash(value),
            Repr::Set(_, value) => ObjectMut::Set(value),
            Repr::SortedSet(_, value) => ObjectMut::SortedSet(value),
        }
    }

    /// Which type it holds.
    #[doc(alias = "TYPE")]
    pub fn kind(&self) -> Kind {
        match self.0 {
            Repr::String(..) => Kind::String,
            Repr::List(..) => Kind::List,
            Repr::Hash(..) => Kind::Hash,
            Repr::Set(..) => Kind::Set,
            Repr::SortedSet(..) => Kind::SortedSet,
        }
    }

    /// How the value is laid out now.
    pub fn encoding(&self) -> Encoding {
        for_any!(&self.0, |_, value| value.encoding())
    }

    /// The elements of a collection, or the bytes of a string.
    pub fn len(&self) -> usize {
        for_any!(&self.0, |_, value| value.len())
    }

    /// Whether [`len`](Self::len) is 0.
    pub fn is_empty(&self) -> bool {
        for_any!(&self.0, |_, value| value.is_empty())
    }

    /// The bytes requested from the allocator, without the object's own 16.
    pub fn heap_bytes(&self) -> usize {
        for_any!(&self.0, |_, value| value.heap_bytes())
    }

    /// Where the value's bytes are, or 0 if they are not in one block.
    #[doc(hidden)]
    pub fn block_address(&self) -> usize {
        let bytes = match &self.0 {
            Repr::String(_, string) => string.get().as_bytes(),
            Repr::List(_, list) => list.packed_bytes(),
            Repr::Hash(_, hash) => hash.packed_bytes(),
            Repr::Set(_, set) => set.block(),
            Repr::SortedSet(_, set) => set.block(),
        };
        bytes.map_or(0, |bytes| bytes.as_ptr().addr())
    }

    /// Frees spare capacity, as far as the allocator allows. O(n).
    #[inline]
    pub fn shrink_to_fit(&mut self) {
        for_any!(&mut self.0, |_, value| value.shrink_to_fit());
    }

    /// A copy with the same encoding and access state.
    pub fn try_clone(&self) -> Result<Self, Error> {
        let mut copy = for_any!(&self.0, |_, value| Self::from(value.try_clone()?));
        copy.set_access_state(self.access_state());
        Ok(copy)
    }

    /// The 24 bits kept for an eviction policy: an LRU clock, or an LFU time and count. They start
    /// as 0, and only [`set_access_state`](Self::set_access_state) changes them.
    #[doc(alias("lru", "lfu"))]
    pub fn access_state(&self) -> u32 {
        let [low, middle, high] = for_any!(self.0, |bits, _| bits);
        u32::from_le_bytes([low, middle, high, 0])
    }

    /// Keeps the low 24 bits of `state`.
    pub fn set_access_state(&mut self, state: u32) {
        let [low_bits @ .., _] = state.to_le_bytes();
        for_any!(&mut self.0, |bits, _| *bits = low_bits);
    }
}

macro_rules! typed_access {
    ($variant:ident, $type:ident, $as_ref:ident, $as_mut:ident, $noun:literal) => {
        impl<P: Profile> Object<P> {
            #[doc = concat!("The ", $noun, ", or [`Error::WrongType`].")]
            pub fn $as_ref(&self) -> Result<&$type<P>, Error> {
                let Repr::$variant(_, value) = &self.0 else { return Err(Error::WrongType) };
                Ok(value)
            }

            #[doc = concat!("The ", $noun, " to change, or [`Error::WrongType`].")]
            pub fn $as_mut(&mut self) -> Result<&mut $type<P>, Error> {
                let Repr::$variant(_, value) = &mut self.0 else { return Err(Error::WrongType) };
                Ok(value)
            }
        }

        impl<P: Profile> From<$type<P>> for Object<P> {
            fn from(value: $type<P>) -> Self {
                Self(Repr::$variant([0; 3], value))
            }
        }

        /// Fails with [`Error::WrongType`], and hands the object back.
        impl<P: Profile> TryFrom<Object<P>> for $type<P> {
            type Error = redlet_base::Rejected<Object<P>>;

            fn try_from(object: Object<P>) -> Result<Self, Self::Error> {
                match object.0 {
                    Repr::$variant(_, value) => Ok(value),
                    other => Err(Self::Error::new(Error::WrongType, Object(other))),
                }
            }
        }
    };
}

typed_access!(String, Str, as_string, as_string_mut, "string");
typed_access!(List, List, as_list, as_list_mut, "list");
typed_access!(Hash, Hash, as_hash, as_hash_mut, "hash");
typed_access!(Set, Set, as_set, as_set_mut, "set");
typed_access!(SortedSet, SortedSet, as_sorted_set, as_sorted_set_mut, "sorted set");

/// Compares the contents, whatever the encodings and the access states.
impl<P: Profile> PartialEq for Object<P> {
    fn eq(&self, other: &Self) -> bool {
        match &self.0 {
            Repr::String(_, value) => other.as_string() == Ok(value),
            Repr::List(_, value) => other.as_list() == Ok(value),
            Repr::Hash(_, value) => other.as_hash() == Ok(value),
            Repr::Set(_, value) => other.as_set() == Ok(value),
            Repr::SortedSet(_, value) => other.as_sorted_set() == Ok(value),
        }
    }
}

impl<P: Profile> Eq for Object<P> {}

impl<P: Profile> fmt::Debug for Object<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for_any!(&self.0, |_, value| f.debug_tuple(self.kind().name()).field(value).finish())
    }
}
