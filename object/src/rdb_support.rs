//! What `redlet-rdb` and `redlet-flash` need of this crate's internals. It is not API, and may
//! change in any release.

use core::mem;

use redlet_base::Error;
use redlet_sds::Sds;

use crate::kinds::Kinds;
use crate::rules::rules;
pub use crate::sorted_set::draft::Draft;
use crate::{Encoding, Hash, Kind, List, Object, ObjectRef, Profile, Set, Str};

/// Whether the packed values of `P` are ziplists and not listpacks.
pub const fn uses_ziplists<P: Profile>() -> bool {
    matches!(rules::<P>().packed, Encoding::Ziplist)
}

/// The bytes of `object`, if it is an intset, listpack or ziplist that a server could have written.
#[inline(never)]
pub fn packed_bytes<P: Profile>(object: &Object<P>) -> Option<&[u8]> {
    match object.view() {
        ObjectRef::String(_) => None,
        ObjectRef::List(list) => list.packed_bytes(),
        ObjectRef::Hash(hash) => hash.packed_bytes(),
        ObjectRef::Set(set) => set.packed_bytes(),
        ObjectRef::SortedSet(set) => set.packed_bytes(),
    }
}

/// A string of `text`. A long text is moved instead of copied.
pub fn take_string<P: Profile>(text: &mut Sds) -> Result<Str<P>, Error> {
    Str::take_sds(text)
}

/// A collection that is being loaded. It ends with the encoding and the order that a server gives.
#[derive(Debug)]
pub enum Builder<P: Profile> {
    /// A list, a hash or a set.
    Object(Object<P>),
    /// A sorted set.
    SortedSet(Draft<P>),
}

impl<P: Profile> Builder<P> {
    /// Starts a collection, which the file may hold as a listpack.
    pub fn new(kind: Kind, is_listpack: bool) -> Self {
        Self::Object(match kind {
            Kind::List => List::default().into(),
            Kind::Hash => Hash::default().into(),
            Kind::Set if is_listpack && rules::<P>().keeps_loaded_set_order => {
                Set::empty_listpack().into()
            }
            Kind::Set => Set::default().into(),
            _ => return Self::SortedSet(Draft::new()),
        })
    }

    /// Takes the finished value, which is one of `K`. After an error it can be called again.
    pub fn finish<K: Kinds>(&mut self) -> Result<Object<P>, Error> {
        match self {
            Self::Object(object) => Ok(mem::replace(object, Str::from(0).into())),
            Self::SortedSet(draft) if K::includes(Kind::SortedSet) => Ok(draft.finish()?.into()),
            Self::SortedSet(_) => Err(Error::WrongType),
        }
    }
}
