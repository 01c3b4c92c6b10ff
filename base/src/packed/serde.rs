//! A list is a sequence of values, so that either format reads what the other wrote.

use core::fmt;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, SeqAccess, Visitor};
use serde::{Serialize, Serializer};

use super::{Format, Packed, PackedView};
use crate::{OwnedStorage, Storage};

impl<F: Format> Serialize for PackedView<'_, F> {
    fn serialize<T: Serializer>(&self, serializer: T) -> Result<T::Ok, T::Error> {
        serializer.collect_seq(self)
    }
}

impl<F: Format, S: Storage> Serialize for Packed<F, S> {
    fn serialize<T: Serializer>(&self, serializer: T) -> Result<T::Ok, T::Error> {
        self.view().serialize(serializer)
    }
}

/// Running out of room is the deserializer's custom error.
impl<'de, F: Format, S: OwnedStorage> Deserialize<'de> for Packed<F, S> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut list = Self::default();
        deserializer.deserialize_seq(Entries(&mut list))?;
        Ok(list)
    }
}

struct Entries<'a, F, S>(&'a mut Packed<F, S>);

impl<'de, F: Format, S: Storage> Visitor<'de> for Entries<'_, F, S> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a sequence of bytes or text")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        while entries.next_element_seed(Entry(self.0))?.is_some() {}
        Ok(())
    }
}

/// Pushes an entry while the deserializer lends it, so that the input need not outlive the call.
struct Entry<'a, F, S>(&'a mut Packed<F, S>);

impl<'de, F: Format, S: Storage> DeserializeSeed<'de> for Entry<'_, F, S> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_bytes(self)
    }
}

impl<F: Format, S: Storage> Visitor<'_> for Entry<'_, F, S> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("bytes or text")
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<(), E> {
        self.0.push_back(bytes).map_err(E::custom)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        self.visit_bytes(text.as_bytes())
    }
}
