//! The maps are serialized as maps and the set as a sequence, in no particular order. Running out
//! of memory is the deserializer's custom error.

use core::fmt;
use core::hash::{BuildHasher, Hash};

use redlet_base::Value;
use redlet_pool::{Bytes, MapOf};
use serde::de::{self, Deserialize, Deserializer, SeqAccess, Visitor};
use serde::{Serialize, Serializer};

use crate::{BytesDict, Dict, DictSet, KeyDict};

impl<S> Serialize for BytesDict<S> {
    fn serialize<W: Serializer>(&self, serializer: W) -> Result<W::Ok, W::Error> {
        serializer.collect_map(self.as_values())
    }
}

impl<'de, S: BuildHasher + Default> Deserialize<'de> for BytesDict<S> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(MapOf::new(|map: &mut Self, key: Bytes, value: Bytes| {
            map.insert(&key, &value).map(drop)
        }))
    }
}

impl<V: Serialize, S> Serialize for KeyDict<V, S> {
    fn serialize<W: Serializer>(&self, serializer: W) -> Result<W::Ok, W::Error> {
        serializer.collect_map(self.iter().map(|(key, value)| (Value::Bytes(key), value)))
    }
}

impl<'de, V: Deserialize<'de>, S: BuildHasher + Default> Deserialize<'de> for KeyDict<V, S> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(MapOf::new(|map: &mut Self, key: Bytes, value| {
            Ok(map.insert(&key, value).map(drop)?)
        }))
    }
}

impl<K: Serialize, V: Serialize, S> Serialize for Dict<K, V, S> {
    fn serialize<W: Serializer>(&self, serializer: W) -> Result<W::Ok, W::Error> {
        serializer.collect_map(self)
    }
}

impl<'de, K, V, S> Deserialize<'de> for Dict<K, V, S>
where
    K: Deserialize<'de> + Hash + Eq,
    V: Deserialize<'de>,
    S: BuildHasher + Default,
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(MapOf::new(|map: &mut Self, key, value| {
            Ok(map.insert(key, value).map(drop)?)
        }))
    }
}

impl<T: Serialize, S> Serialize for DictSet<T, S> {
    fn serialize<W: Serializer>(&self, serializer: W) -> Result<W::Ok, W::Error> {
        serializer.collect_seq(self)
    }
}

impl<'de, T, S> Deserialize<'de> for DictSet<T, S>
where
    T: Deserialize<'de> + Hash + Eq,
    S: BuildHasher + Default,
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Members(Self::default()))
    }
}

struct Members<T, S>(DictSet<T, S>);

impl<'de, T: Deserialize<'de> + Hash + Eq, S: BuildHasher> Visitor<'de> for Members<T, S> {
    type Value = DictSet<T, S>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a sequence of members")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut members: A) -> Result<Self::Value, A::Error> {
        while let Some(member) = members.next_element()? {
            self.0.insert(member).map_err(de::Error::custom)?;
        }
        Ok(self.0)
    }
}
