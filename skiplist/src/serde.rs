//! A list is serialized as a map from members to scores, lowest first. A `SkipMap` has a pair of
//! the score and the value for each member.

use core::hash::BuildHasher;

use redlet_base::Value;
use redlet_base::serde::{Bytes, Score, deserialize_map, serialize_map};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{SkipList, SkipMap};

impl<S> Serialize for SkipList<S> {
    fn serialize<W: Serializer>(&self, serializer: W) -> Result<W::Ok, W::Error> {
        let entries = self.iter().map(|(member, score)| (Value::Bytes(member), Score(score)));
        serialize_map(serializer, entries)
    }
}

/// A NaN score, and running out of memory, are the deserializer's custom errors.
impl<'de, S: BuildHasher + Default> Deserialize<'de> for SkipList<S> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserialize_map(deserializer, |list: &mut Self, member: Bytes, score| {
            list.insert(&member, score).map(drop)
        })
    }
}

impl<N: crate::Score, V: Serialize, S> Serialize for SkipMap<N, V, S> {
    fn serialize<W: Serializer>(&self, serializer: W) -> Result<W::Ok, W::Error> {
        let entries = self.as_pairs();
        serialize_map(
            serializer,
            entries.map(|(member, (score, value))| (member, (N::to_serializable(score), value))),
        )
    }
}

impl<'de, N, V, S> Deserialize<'de> for SkipMap<N, V, S>
where
    N: crate::Score + Deserialize<'de>,
    V: Deserialize<'de>,
    S: BuildHasher + Default,
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserialize_map(deserializer, |map: &mut Self, member: Bytes, (score, value)| {
            Ok(map.insert(&member, score, value).map(drop)?)
        })
    }
}
