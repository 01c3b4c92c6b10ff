//! A string is serialized as a [`Value`] is.

use core::fmt;

use redlet_base::Value;
use serde::de::{self, Deserialize, Deserializer, SeqAccess, Visitor};
use serde::{Serialize, Serializer};

use crate::Sds;

impl Serialize for Sds {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Value::from(self).serialize(serializer)
    }
}

/// Running out of memory is the deserializer's error.
impl<'de> Deserialize<'de> for Sds {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_bytes(CopiedBytes)
    }
}

struct CopiedBytes;

impl<'de> Visitor<'de> for CopiedBytes {
    type Value = Sds;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("bytes or text")
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Sds, E> {
        Sds::try_from_value(bytes).map_err(E::custom)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Sds, E> {
        self.visit_bytes(text.as_bytes())
    }

    // Formats without a type for bytes, such as JSON, write them as a sequence.
    fn visit_seq<A: SeqAccess<'de>>(self, mut bytes: A) -> Result<Sds, A::Error> {
        let mut string = Sds::new();
        while let Some(byte) = bytes.next_element()? {
            string.append_bytes(&[byte]).map_err(de::Error::custom)?;
        }
        string.shrink_to_fit();
        Ok(string)
    }
}
