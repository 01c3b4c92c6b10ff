//! A set is a sequence of `i64`, as a `BTreeSet<i64>` is.

use redlet_base::serde::deserialize_seq;
use redlet_base::{OwnedStorage, Storage};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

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

/// Members may come in any order. Running out of memory or capacity is the deserializer's custom
/// error.
impl<'de, S: OwnedStorage> Deserialize<'de> for Intset<S> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserialize_seq(deserializer, |set: &mut Self, member| set.insert(member).map(drop))
    }
}
