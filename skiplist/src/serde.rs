//! A list is serialized as a map from members to scores, lowest first.

use core::hash::BuildHasher;

use redlet_base::Value;
use redlet_base::serde::{Bytes, Score, deserialize_map, serialize_map};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::SkipList;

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
