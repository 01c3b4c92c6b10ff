use core::fmt;
use core::marker::PhantomData;

use serde::de::value::{BorrowedStrDeserializer, StrDeserializer};
use serde::de::{self, Deserialize, Deserializer, Visitor};

use super::Key;
use crate::serde::library::Library;

impl<'de, K: Deserialize<'de>> Deserialize<'de> for Key<K> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Library::of::<D::Error>() {
            Library::SerdeJsonCore => deserializer.deserialize_str(QuotedKey(PhantomData)),
            _ => K::deserialize(deserializer),
        }
        .map(Self)
    }
}

struct QuotedKey<K>(PhantomData<K>);

impl<'de, K: Deserialize<'de>> Visitor<'de> for QuotedKey<K> {
    type Value = K;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<K, E> {
        K::deserialize(Unquote { text, as_string: StrDeserializer::new(text) })
    }

    fn visit_borrowed_str<E: de::Error>(self, text: &'de str) -> Result<K, E> {
        K::deserialize(Unquote { text, as_string: BorrowedStrDeserializer::new(text) })
    }
}

/// A deserializer that parses `text` when asked for a number or a `bool`.
struct Unquote<'a, D> {
    text: &'a str,
    as_string: D,
}

macro_rules! parse {
    ($($method:ident => $visit:ident,)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
            visitor.$visit(self.text.parse().map_err(de::Error::custom)?)
        }
    )*};
}

impl<'de, D: Deserializer<'de>> Deserializer<'de> for Unquote<'_, D> {
    type Error = D::Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.as_string.deserialize_any(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        self.as_string.deserialize_enum(name, variants, visitor)
    }

    parse! {
        deserialize_bool => visit_bool,
        deserialize_i8 => visit_i8,
        deserialize_i16 => visit_i16,
        deserialize_i32 => visit_i32,
        deserialize_i64 => visit_i64,
        deserialize_i128 => visit_i128,
        deserialize_u8 => visit_u8,
        deserialize_u16 => visit_u16,
        deserialize_u32 => visit_u32,
        deserialize_u64 => visit_u64,
        deserialize_u128 => visit_u128,
    }

    serde::forward_to_deserialize_any! {
        f32 f64 char str string bytes byte_buf unit unit_struct seq tuple tuple_struct map struct
        identifier ignored_any
    }
}
