use core::fmt::Display;

use serde::ser::{Impossible, Serialize, Serializer};

use super::Key;
use crate::serde::library::{Library, unwritable};

impl<K: Serialize> Serialize for Key<K> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match Library::of::<S::Error>() {
            Library::SerdeJsonCore => self.0.serialize(OnlyStrings(serializer)),
            _ => self.0.serialize(serializer),
        }
    }
}

/// A serializer that writes a string or fails.
struct OnlyStrings<S>(S);

macro_rules! quote {
    ($($method:ident($type:ty))*) => {$(
        fn $method(self, key: $type) -> Result<S::Ok, S::Error> {
            self.0.collect_str(&key)
        }
    )*};
}

macro_rules! refuse {
    ($($method:ident $(<$value:ident>)? ($($argument:ty),*) -> $output:ty;)*) => {$(
        fn $method $(<$value: Serialize + ?Sized>)? (
            self, $(_: $argument),*
        ) -> Result<$output, S::Error> {
            Err(unwritable(self.0, "a key in JSON must be text"))
        }
    )*};
}

impl<S: Serializer> Serializer for OnlyStrings<S> {
    type Ok = S::Ok;
    type Error = S::Error;
    type SerializeSeq = Impossible<S::Ok, S::Error>;
    type SerializeTuple = Self::SerializeSeq;
    type SerializeTupleStruct = Self::SerializeSeq;
    type SerializeTupleVariant = Self::SerializeSeq;
    type SerializeMap = Self::SerializeSeq;
    type SerializeStruct = Self::SerializeSeq;
    type SerializeStructVariant = Self::SerializeSeq;

    fn serialize_str(self, key: &str) -> Result<S::Ok, S::Error> {
        self.0.serialize_str(key)
    }

    fn collect_str<T: Display + ?Sized>(self, key: &T) -> Result<S::Ok, S::Error> {
        self.0.collect_str(key)
    }

    fn serialize_unit_variant(self, _: &str, _: u32, name: &str) -> Result<S::Ok, S::Error> {
        self.0.serialize_str(name)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, key: &T) -> Result<S::Ok, S::Error> {
        key.serialize(self)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        key: &T,
    ) -> Result<S::Ok, S::Error> {
        self.0.serialize_newtype_struct(name, &Key(key))
    }

    quote! {
        serialize_bool(bool) serialize_char(char)
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
        serialize_i128(i128) serialize_u128(u128)
    }

    refuse! {
        serialize_f32(f32) -> S::Ok;
        serialize_f64(f64) -> S::Ok;
        serialize_bytes(&[u8]) -> S::Ok;
        serialize_none() -> S::Ok;
        serialize_unit() -> S::Ok;
        serialize_unit_struct(&str) -> S::Ok;
        serialize_newtype_variant<T>(&str, u32, &str, &T) -> S::Ok;
        serialize_seq(Option<usize>) -> Self::SerializeSeq;
        serialize_tuple(usize) -> Self::SerializeSeq;
        serialize_tuple_struct(&str, usize) -> Self::SerializeSeq;
        serialize_tuple_variant(&str, u32, &str, usize) -> Self::SerializeSeq;
        serialize_map(Option<usize>) -> Self::SerializeSeq;
        serialize_struct(&str, usize) -> Self::SerializeSeq;
        serialize_struct_variant(&str, u32, &str, usize) -> Self::SerializeSeq;
    }
}
