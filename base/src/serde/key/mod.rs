//! The keys of a map.
//!
//! JSON's keys are strings. serde-json-core writes any other key unquoted, and panics when asked to
//! read one. Under that library we do as serde_json does: numbers and the like go in quotes, and
//! any other key is an error.

mod read;
mod write;

/// A key of type `K`, which is read and written as `K` is, but safely under serde-json-core.
pub(super) struct Key<K>(pub(super) K);
