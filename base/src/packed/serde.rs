//! A list is a sequence of values, so that either format reads what the other wrote.

use core::fmt;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, SeqAccess, Visitor};
use serde::{Serialize, Serializer};

use super::{Format, Packed, PackedView, Shortfall, frame};
use crate::serde::deserialize_bytes;
use crate::{Error, OwnedStorage, Storage, Value, storage};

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

/// Running out of memory or capacity is the deserializer's custom error.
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

/// Pushes an entry straight from the deserializer, so that the input need not outlive the call.
struct Entry<'a, F, S>(&'a mut Packed<F, S>);

impl<'de, F: Format, S: Storage> DeserializeSeed<'de> for Entry<'_, F, S> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserialize_bytes(deserializer, self)
    }
}

impl<'de, F: Format, S: Storage> Visitor<'de> for Entry<'_, F, S> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("bytes or text")
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<(), E> {
        self.0.push_back(bytes).map_err(E::custom)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut bytes: A) -> Result<(), A::Error> {
        let mut staged = Staged { list: self.0, len: 0 };
        while let Some(byte) = bytes.next_element()? {
            staged.push(byte).map_err(de::Error::custom)?;
        }
        staged.finish().map_err(de::Error::custom)
    }
}

/// An entry that arrives one byte at a time, as JSON's arrays do. The bytes are collected just
/// after the terminator, so a list in a fixed buffer needs no heap and can fill that buffer.
struct Staged<'a, F, S> {
    list: &'a mut Packed<F, S>,
    len: usize,
}

impl<F: Format, S: Storage> Staged<'_, F, S> {
    fn push(&mut self, byte: u8) -> Result<(), Error> {
        let at = self.list.as_bytes().len() + self.len;
        self.len += 1;
        self.grow(at + 1)?;
        frame::write(self.list.storage.buffer_mut(), at, [byte]);
        Ok(())
    }

    fn finish(mut self) -> Result<(), Error> {
        let staged = frame::staged::<F>(self.list.storage.buffer(), self.len);
        if let Some(integer) = Value::Bytes(staged).to_int() {
            return self.list.push_back(integer);
        }
        while let Err(Shortfall(size)) = F::push_staged(self.list.storage.buffer_mut(), self.len) {
            self.grow(size)?;
        }
        frame::adjust_count::<F>(self.list.storage.buffer_mut(), 0, 1);
        Ok(())
    }

    fn grow(&mut self, size: usize) -> Result<(), Error> {
        storage::grow(&mut self.list.storage, size, || F::EMPTY.len() + self.len)
    }
}
