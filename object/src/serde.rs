//! Values are serialized by their contents, so any profile reads what another wrote. Running out
//! of memory is the deserializer's custom error.

use redlet_base::serde::{
    Score, deserialize_copy, deserialize_map, deserialize_seq, serialize_map,
};
use serde::de::{self, Deserialize, Deserializer};
use serde::{Serialize, Serializer};

use crate::object::Repr;
use crate::{Hash, List, Object, Profile, Set, Shared, SortedSet, Str, Value};

/// Implements both traits for a type, given the body of each method.
macro_rules! serde_impls {
    ($name:ident, |$value:ident, $serializer:ident| $write:expr, |$input:ident| $read:expr) => {
        impl<P: Profile> Serialize for $name<P> {
            fn serialize<S: Serializer>(&self, $serializer: S) -> Result<S::Ok, S::Error> {
                let $value = self;
                $write
            }
        }

        impl<'de, P: Profile> Deserialize<'de> for $name<P> {
            fn deserialize<D: Deserializer<'de>>($input: D) -> Result<Self, D::Error> {
                $read
            }
        }
    };
}

serde_impls! {
    Str,
    |string, output| string.get().serialize(output),
    |input| deserialize_copy(input, |bytes| Self::try_from(Value::Bytes(bytes)))
}

serde_impls! {
    List,
    |list, output| output.collect_seq(list),
    |input| deserialize_seq(input, |list: &mut Self, element: Str<P>| list.push_back(&element))
}

serde_impls! {
    Set,
    |set, output| output.collect_seq(set),
    |input| deserialize_seq(input, |set: &mut Self, member: Str<P>| set.insert(&member).map(drop))
}

serde_impls! {
    Hash,
    |hash, output| serialize_map(output, hash),
    |input| deserialize_map(input, |hash: &mut Self, field: Str<P>, value: Str<P>| {
        hash.insert(&field, &value).map(drop)
    })
}

serde_impls! {
    SortedSet,
    |set, output| serialize_map(output, set.iter().map(|(member, score)| (member, Score(score)))),
    |input| deserialize_map(input, |set: &mut Self, member: Str<P>, score| {
        set.insert(&member, score).map(drop)
    })
}

serde_impls! {
    Shared,
    |shared, output| Object::serialize(shared, output),
    |input| Self::new(Object::deserialize(input)?).map_err(de::Error::custom)
}

/// An object as it is stored. The order and the names of the variants are part of the format.
#[derive(serde::Serialize, serde::Deserialize)]
#[serde(rename = "Object", rename_all = "lowercase")]
enum Tagged<A, B, C, D, E> {
    String(A),
    List(B),
    Hash(C),
    Set(D),
    Zset(E),
}

/// The access state is left out.
impl<P: Profile> Serialize for Object<P> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let tagged = match &self.0 {
            Repr::String(_, value) => Tagged::String(value),
            Repr::List(_, value) => Tagged::List(value),
            Repr::Hash(_, value) => Tagged::Hash(value),
            Repr::Set(_, value) => Tagged::Set(value),
            Repr::SortedSet(_, value) => Tagged::Zset(value),
        };
        tagged.serialize(serializer)
    }
}

impl<'de, P: Profile> Deserialize<'de> for Object<P> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        type Owned<P> = Tagged<Str<P>, List<P>, Hash<P>, Set<P>, SortedSet<P>>;
        Ok(match Owned::deserialize(deserializer)? {
            Tagged::String(value) => value.into(),
            Tagged::List(value) => value.into(),
            Tagged::Hash(value) => value.into(),
            Tagged::Set(value) => value.into(),
            Tagged::Zset(value) => value.into(),
        })
    }
}
