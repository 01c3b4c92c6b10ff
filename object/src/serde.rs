//! Values are serialized by their contents, so any profile reads what another wrote. Running out
//! of memory is the deserializer's custom error.

use core::fmt;
use core::marker::PhantomData;

use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde::{Serialize, Serializer};

use crate::object::Repr;
use crate::{Hash, List, Object, Profile, Set, Shared, SortedSet, Str, Value};

impl<P: Profile> Serialize for Str<P> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.get().serialize(serializer)
    }
}

/// Builds a `T`.
struct Builder<T>(PhantomData<T>);

impl<'de, P: Profile> Deserialize<'de> for Str<P> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_bytes(Builder::<Self>(PhantomData))
    }
}

impl<'de, P: Profile> Visitor<'de> for Builder<Str<P>> {
    type Value = Str<P>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("bytes or text")
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Str<P>, E> {
        Str::try_from(Value::Bytes(bytes)).map_err(E::custom)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Str<P>, E> {
        self.visit_bytes(text.as_bytes())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut bytes: A) -> Result<Str<P>, A::Error> {
        let mut text = Str::<P>::default();
        while let Some(byte) = bytes.next_element::<u8>()? {
            text.append(&[byte]).map_err(de::Error::custom)?;
        }
        Str::try_from(text.get()).map_err(de::Error::custom)
    }
}

macro_rules! collection {
    ($name:ident, $shape:tt, |$collection:ident, $item:tt: $type:ty| $add:expr) => {
        collection!(@ $shape $name, |$collection, $item: $type| $add);
    };
    (@ sequence $($rest:tt)*) => {
        collection!(@ ["a sequence" collect_seq deserialize_seq visit_seq SeqAccess next_element] $($rest)*);
    };
    (@ map $($rest:tt)*) => {
        collection!(@ ["a map" collect_map deserialize_map visit_map MapAccess next_entry] $($rest)*);
    };
    (
        @ [$noun:literal $collect:ident $deserialize:ident $visit:ident $access:ident $next:ident]
        $name:ident, |$collection:ident, $item:tt: $type:ty| $add:expr
    ) => {
        impl<P: Profile> Serialize for $name<P> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.$collect(self)
            }
        }

        impl<'de, P: Profile> Deserialize<'de> for $name<P> {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserializer.$deserialize(Builder::<Self>(PhantomData))
            }
        }

        impl<'de, P: Profile> Visitor<'de> for Builder<$name<P>> {
            type Value = $name<P>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str($noun)
            }

            fn $visit<A: $access<'de>>(self, mut items: A) -> Result<$name<P>, A::Error> {
                let mut $collection = $name::default();
                while let Some::<$type>($item) = items.$next()? {
                    $add.map_err(de::Error::custom)?;
                }
                Ok($collection)
            }
        }
    };
}

collection!(List, sequence, |list, element: Str<P>| list.push_back(&element));
collection!(Set, sequence, |set, member: Str<P>| set.insert(&member));
collection!(Hash, map, |hash, (field, value): (Str<P>, Str<P>)| hash.insert(&field, &value));
collection!(SortedSet, map, |set, (member, score): (Str<P>, f64)| set.insert(&member, score));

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

impl<P: Profile> Serialize for Shared<P> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Object::serialize(self, serializer)
    }
}

impl<'de, P: Profile> Deserialize<'de> for Shared<P> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::new(Object::deserialize(deserializer)?).map_err(de::Error::custom)
    }
}
