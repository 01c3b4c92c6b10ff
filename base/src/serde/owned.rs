//! Reading bytes or text that may have to be copied, without aborting.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::fmt;

use serde::de::{self, Deserialize, Deserializer, SeqAccess, Visitor};

use super::deserialize_bytes;
use crate::Error;

/// Reads bytes or text, and lends them to `copy`.
pub fn deserialize_copy<'de, D: Deserializer<'de>, T>(
    deserializer: D,
    copy: fn(&[u8]) -> Result<T, Error>,
) -> Result<T, D::Error> {
    deserialize_bytes(deserializer, CopyVisitor { copy, borrow: None })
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
        let visitor = CopyVisitor {
            copy: |bytes| {
                let mut copy = Vec::new();
                append(&mut copy, bytes).map(|()| Cow::Owned(copy))
            },
            borrow: Some(Cow::Borrowed),
        };
        deserialize_bytes(deserializer, visitor).map(Self)
    }
}

struct CopyVisitor<'de, T> {
    copy: fn(&[u8]) -> Result<T, Error>,
    /// Avoids the copy if the bytes live as long as the input.
    borrow: Option<fn(&'de [u8]) -> T>,
}

impl<'de, T> Visitor<'de> for CopyVisitor<'de, T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("bytes or text")
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<T, E> {
        (self.copy)(bytes).map_err(E::custom)
    }

    fn visit_borrowed_bytes<E: de::Error>(self, bytes: &'de [u8]) -> Result<T, E> {
        match self.borrow {
            Some(borrow) => Ok(borrow(bytes)),
            None => self.visit_bytes(bytes),
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> Result<T, A::Error> {
        let mut bytes = Vec::new();
        while let Some(byte) = array.next_element()? {
            append(&mut bytes, &[byte]).map_err(de::Error::custom)?;
        }
        self.visit_bytes(&bytes)
    }
}

fn append(buffer: &mut Vec<u8>, bytes: &[u8]) -> Result<(), Error> {
    buffer.try_reserve(bytes.len()).map_err(|_| Error::OutOfMemory)?;
    buffer.extend_from_slice(bytes);
    Ok(())
}
