//! A set is a sequence of `i64`, as a `BTreeSet<i64>` is.

use core::fmt;

use redlet_base::{OwnedStorage, Storage};
use serde::de::{self, Deserialize, Deserializer, SeqAccess, Visitor};
use serde::{Serialize, Serializer};

use crate::{Intset, IntsetView};

impl Serialize for IntsetView<'_> {
    fn serialize<T: Serializer>(&self, serializer: T) -> Result<T::Ok, T::Error> {
        serializer.collect_seq(self)
    }
}

impl<S: Storage> Serialize for Intset<S> {
    fn serialize<T: Serializer>(&self, serializer: T) -> Result<T::Ok, T::Error> {
        self.view().serialize(serializer)
    }
}

/// Members may come in any order. Running out of room is the deserializer's custom error.
impl<'de, S: OwnedStorage> Deserialize<'de> for Intset<S> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut set = Self::default();
        deserializer.deserialize_seq(Members(&mut set))?;
        Ok(set)
    }
}

struct Members<'a, S>(&'a mut Intset<S>);

impl<'de, S: Storage> Visitor<'de> for Members<'_, S> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a sequence of 64-bit integers")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut members: A) -> Result<(), A::Error> {
        while let Some(member) = members.next_element()? {
            self.0.insert(member).map_err(de::Error::custom)?;
        }
        Ok(())
    }
}
