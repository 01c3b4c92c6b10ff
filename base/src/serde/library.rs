//! Telling apart the few serde libraries that need calls of their own.
//!
//! No one call reads both text and raw bytes everywhere. `deserialize_bytes` does in postcard and
//! serde_json, but serde-json-core lacks it and ciborium takes no text through it. serde has no way
//! to ask what a format supports, and a failed call consumes the deserializer. So we go by the name
//! of the error type, which adapters pass through. An unknown library gets the plain calls.

use core::any::type_name;
use core::fmt;

use serde::{Serializer, ser};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Library {
    Ciborium,
    SerdeJson,
    SerdeJsonCore,
    Other,
}

impl Library {
    /// The library whose error type is `E`. The optimiser reduces this to a constant.
    #[inline(always)]
    pub(super) fn of<E>() -> Self {
        // These are patterns because a call to `starts_with` survives optimising for size.
        let name = type_name::<E>().as_bytes();
        match (name.first_chunk(), name.first_chunk(), name.first_chunk()) {
            (Some(b"ciborium::"), _, _) => Self::Ciborium,
            (_, Some(b"serde_json::"), _) => Self::SerdeJson,
            (_, _, Some(b"serde_json_core::")) => Self::SerdeJsonCore,
            _ => Self::Other,
        }
    }
}

/// The error for something that `serializer`'s format cannot hold.
pub(super) fn unwritable<S: Serializer>(serializer: S, reason: &str) -> S::Error {
    // serde-json-core panics in `Error::custom`. A failed `Display` gives its only error instead.
    if Library::of::<S::Error>() == Library::SerdeJsonCore
        && let Err(error) = serializer.collect_str(&fmt::from_fn(|_| Err(fmt::Error)))
    {
        return error;
    }
    ser::Error::custom(reason)
}
