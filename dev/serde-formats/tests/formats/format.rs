//! The four libraries behind one interface.

use std::fmt::Debug;

use serde::Serialize;
use serde::de::DeserializeOwned;

/// What the tests need of a type.
pub(crate) trait Sample: Serialize + DeserializeOwned + PartialEq + Debug {}

impl<T: Serialize + DeserializeOwned + PartialEq + Debug> Sample for T {}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Postcard,
    Ciborium,
    Json,
    JsonCore,
}

impl Format {
    pub(crate) const ALL: [Self; 4] = [Self::Postcard, Self::Ciborium, Self::Json, Self::JsonCore];
    pub(crate) const JSON: [Self; 2] = [Self::Json, Self::JsonCore];

    pub(crate) fn is_json(self) -> bool {
        Self::JSON.contains(&self)
    }

    pub(crate) fn write(self, value: &impl Serialize) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        match self {
            Self::Postcard => bytes = postcard::to_allocvec(value).ok()?,
            Self::Ciborium => ciborium::into_writer(value, &mut bytes).ok()?,
            Self::Json => bytes = serde_json::to_vec(value).ok()?,
            Self::JsonCore => {
                bytes = vec![0; 1 << 20];
                let len = serde_json_core::to_slice(value, &mut bytes).ok()?;
                bytes.truncate(len);
            }
        }
        Some(bytes)
    }

    pub(crate) fn read<T: DeserializeOwned>(self, bytes: &[u8]) -> Option<T> {
        match self {
            Self::Postcard => postcard::from_bytes(bytes).ok(),
            Self::Ciborium => ciborium::from_reader(bytes).ok(),
            Self::Json => serde_json::from_slice(bytes).ok(),
            Self::JsonCore => {
                let (value, _) = serde_json_core::from_slice_escaped(bytes, &mut [0; 8192]).ok()?;
                Some(value)
            }
        }
    }
}
