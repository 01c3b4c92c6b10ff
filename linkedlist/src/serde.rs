//! A list is serialized as a sequence, front to back.

use redlet_base::serde::deserialize_seq;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::LinkedList;

impl<T: Serialize> Serialize for LinkedList<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self)
    }
}

/// Running out of memory is the deserializer's error.
impl<'de, T: Deserialize<'de>> Deserialize<'de> for LinkedList<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserialize_seq(deserializer, |list: &mut Self, element| Ok(list.push_back(element)?))
    }
}
