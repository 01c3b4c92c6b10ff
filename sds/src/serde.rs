//! A string is serialized as a [`Value`] is.

use redlet_base::Value;
use redlet_base::serde::deserialize_copy;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Sds;

impl Serialize for Sds {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Value::from(self).serialize(serializer)
    }
}

/// Running out of memory is the deserializer's custom error.
impl<'de> Deserialize<'de> for Sds {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserialize_copy(deserializer, |bytes| Self::try_from(bytes))
    }
}
