//! Sequences and maps. An insertion that fails is the deserializer's custom error.
//!
//! The count that the input declares is not trusted, so nothing is reserved.

use core::fmt;

use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde::{Serialize, Serializer};

use super::key::Key;
use crate::Error;

/// Writes `entries` as a map.
pub fn serialize_map<S: Serializer>(
    serializer: S,
    entries: impl IntoIterator<Item = (impl Serialize, impl Serialize)>,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(entries.into_iter().map(|(key, value)| (Key(key), value)))
}

/// Reads a map, and calls `insert` with each entry.
pub fn deserialize_map<'de, D, C, K, V>(
    deserializer: D,
    insert: fn(&mut C, K, V) -> Result<(), Error>,
) -> Result<C, D::Error>
where
    D: Deserializer<'de>,
    C: Default,
    K: Deserialize<'de>,
    V: Deserialize<'de>,
{
    let mut map = C::default();
    deserializer.deserialize_map(Entries { map: &mut map, insert })?;
    Ok(map)
}

/// Reads a sequence, and calls `push` with each element.
pub fn deserialize_seq<'de, D: Deserializer<'de>, C: Default, T: Deserialize<'de>>(
    deserializer: D,
    push: fn(&mut C, T) -> Result<(), Error>,
) -> Result<C, D::Error> {
    let mut collection = C::default();
    deserializer.deserialize_seq(Elements { collection: &mut collection, push })?;
    Ok(collection)
}

struct Entries<'a, C, K, V> {
    map: &'a mut C,
    insert: fn(&mut C, K, V) -> Result<(), Error>,
}

impl<'de, C, K: Deserialize<'de>, V: Deserialize<'de>> Visitor<'de> for Entries<'_, C, K, V> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        while let Some((Key(key), value)) = entries.next_entry()? {
            (self.insert)(self.map, key, value).map_err(de::Error::custom)?;
        }
        Ok(())
    }
}

struct Elements<'a, C, T> {
    collection: &'a mut C,
    push: fn(&mut C, T) -> Result<(), Error>,
}

impl<'de, C, T: Deserialize<'de>> Visitor<'de> for Elements<'_, C, T> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a sequence")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<(), A::Error> {
        while let Some(element) = elements.next_element()? {
            (self.push)(self.collection, element).map_err(de::Error::custom)?;
        }
        Ok(())
    }
}
