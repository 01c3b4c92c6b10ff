//! What the containers share to deserialize without aborting.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::fmt;

use redlet_base::Error;
use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

/// Reads a map of `K` to `V` into a `T`.
#[derive(Debug)]
pub struct MapOf<T, K, V> {
    insert: fn(&mut T, K, V) -> Result<(), Error>,
}

impl<T, K, V> MapOf<T, K, V> {
    /// A visitor that calls `insert` with each entry.
    pub fn new(insert: fn(&mut T, K, V) -> Result<(), Error>) -> Self {
        Self { insert }
    }
}

impl<'de, T: Default, K: Deserialize<'de>, V: Deserialize<'de>> Visitor<'de> for MapOf<T, K, V> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map")
    }

    // The input's own count of entries is not trusted, so nothing is reserved.
    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<T, A::Error> {
        let mut map = T::default();
        while let Some((key, value)) = entries.next_entry()? {
            (self.insert)(&mut map, key, value).map_err(de::Error::custom)?;
        }
        Ok(map)
    }
}

/// Bytes or text, borrowed from the input where it allows and otherwise copied.
#[derive(Debug)]
pub struct Bytes<'de>(Cow<'de, [u8]>);

impl AsRef<[u8]> for Bytes<'_> {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl<'de> Deserialize<'de> for Bytes<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_bytes(BytesVisitor).map(Self)
    }
}

struct BytesVisitor;

impl<'de> Visitor<'de> for BytesVisitor {
    type Value = Cow<'de, [u8]>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string of bytes or text")
    }

    fn visit_borrowed_bytes<E: de::Error>(self, bytes: &'de [u8]) -> Result<Self::Value, E> {
        Ok(Cow::Borrowed(bytes))
    }

    fn visit_borrowed_str<E: de::Error>(self, text: &'de str) -> Result<Self::Value, E> {
        Ok(Cow::Borrowed(text.as_bytes()))
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Self::Value, E> {
        let mut copy = Vec::new();
        append(&mut copy, bytes).map(|()| Cow::Owned(copy))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self::Value, E> {
        self.visit_bytes(text.as_bytes())
    }

    // Formats that have no byte strings write them as numbers.
    fn visit_seq<A: SeqAccess<'de>>(self, mut bytes: A) -> Result<Self::Value, A::Error> {
        let mut copy = Vec::new();
        while let Some(byte) = bytes.next_element()? {
            append(&mut copy, &[byte])?;
        }
        Ok(Cow::Owned(copy))
    }
}

fn append<E: de::Error>(copy: &mut Vec<u8>, bytes: &[u8]) -> Result<(), E> {
    copy.try_reserve(bytes.len()).map_err(|_| E::custom(Error::OutOfMemory))?;
    copy.extend_from_slice(bytes);
    Ok(())
}
