//! The maps are serialized as maps and the set as a sequence, in no particular order. Running out
//! of memory is the deserializer's custom error.

use core::hash::{BuildHasher, Hash};

use redlet_base::Value;
use redlet_base::serde::{Bytes, deserialize_map, deserialize_seq, serialize_map};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{BytesDict, Dict, DictSet, KeyDict};

impl<S> Serialize for BytesDict<S> {
    fn serialize<W: Serializer>(&self, serializer: W) -> Result<W::Ok, W::Error> {
        serialize_map(serializer, self.as_values())
    }
}

impl<'de, S: BuildHasher + Default> Deserialize<'de> for BytesDict<S> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserialize_map(deserializer, |map: &mut Self, key: Bytes, value: Bytes| {
            map.insert(&key, &value).map(drop)
        })
    }
}

impl<V: Serialize, S> Serialize for KeyDict<V, S> {
    fn serialize<W: Serializer>(&self, serializer: W) -> Result<W::Ok, W::Error> {
        serialize_map(serializer, self.iter().map(|(key, value)| (Value::Bytes(key), value)))
    }
}

impl<'de, V: Deserialize<'de>, S: BuildHasher + Default> Deserialize<'de> for KeyDict<V, S> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserialize_map(deserializer, |map: &mut Self, key: Bytes, value| {
            Ok(map.insert(&key, value).map(drop)?)
        })
    }
}

impl<K: Serialize, V: Serialize, S> Serialize for Dict<K, V, S> {
    fn serialize<W: Serializer>(&self, serializer: W) -> Result<W::Ok, W::Error> {
        serialize_map(serializer, self)
    }
}

impl<'de, K, V, S> Deserialize<'de> for Dict<K, V, S>
where
    K: Deserialize<'de> + Hash + Eq,
    V: Deserialize<'de>,
    S: BuildHasher + Default,
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserialize_map(deserializer, |map: &mut Self, key, value| {
            Ok(map.insert(key, value).map(drop)?)
        })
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
        deserialize_seq(deserializer, |set: &mut Self, member| Ok(set.insert(member).map(drop)?))
    }
}
