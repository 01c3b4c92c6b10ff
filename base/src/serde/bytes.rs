//! A value is serialized as its text, so that the output does not depend on an encoding.

use core::fmt;

use serde::de::{self, DeserializeSeed, EnumAccess, IgnoredAny, SeqAccess, VariantAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::library::Library;
use crate::Value;

impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let text = self.text();
        if serializer.is_human_readable()
            && let Some(text) = text.to_str()
        {
            return serializer.serialize_str(text);
        }
        match Library::of::<S::Error>() {
            // It would copy the raw bytes into the JSON. This is the array that serde_json writes.
            Library::SerdeJsonCore => serializer.collect_seq(&*text),
            _ => serializer.serialize_bytes(&text),
        }
    }
}

/// Borrows from the input, as `&str` does, and so cannot read JSON's escapes or arrays of bytes.
impl<'de: 'a, 'a> Deserialize<'de> for Value<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserialize_bytes(deserializer, BorrowedValue)
    }
}

struct BorrowedValue;

impl<'de> Visitor<'de> for BorrowedValue {
    type Value = Value<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("borrowed bytes or text")
    }

    fn visit_borrowed_bytes<E: de::Error>(self, bytes: &'de [u8]) -> Result<Value<'de>, E> {
        Ok(bytes.into())
    }
}

/// Reads text, bytes or an array of bytes. `visitor` is given text as bytes.
pub(crate) fn deserialize_bytes<'de, D: Deserializer<'de>, V: Visitor<'de>>(
    deserializer: D,
    visitor: V,
) -> Result<V::Value, D::Error> {
    AsBytes(visitor).deserialize(deserializer)
}

struct AsBytes<V>(V);

impl<'de, V: Visitor<'de>> DeserializeSeed<'de> for AsBytes<V> {
    type Value = V::Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<V::Value, D::Error> {
        match Library::of::<D::Error>() {
            // Only this call takes both text and bytes, and those that exceed its scratch buffer.
            Library::Ciborium => deserializer.deserialize_any(self),
            // Only this call takes both a string and an array. Despite its name, it visits them.
            Library::SerdeJsonCore => deserializer.deserialize_ignored_any(self),
            Library::SerdeJson | Library::Other => deserializer.deserialize_bytes(self),
        }
    }
}

impl<'de, V: Visitor<'de>> Visitor<'de> for AsBytes<V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.expecting(f)
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<V::Value, E> {
        self.0.visit_bytes(bytes)
    }

    fn visit_borrowed_bytes<E: de::Error>(self, bytes: &'de [u8]) -> Result<V::Value, E> {
        self.0.visit_borrowed_bytes(bytes)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<V::Value, E> {
        self.0.visit_bytes(text.as_bytes())
    }

    fn visit_borrowed_str<E: de::Error>(self, text: &'de str) -> Result<V::Value, E> {
        self.0.visit_borrowed_bytes(text.as_bytes())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, bytes: A) -> Result<V::Value, A::Error> {
        self.0.visit_seq(bytes)
    }

    /// Skips a CBOR tag, which ciborium presents as an enum.
    fn visit_enum<A: EnumAccess<'de>>(self, tagged: A) -> Result<V::Value, A::Error> {
        let (IgnoredAny, content) = tagged.variant()?;
        content.newtype_variant_seed(self)
    }
}
