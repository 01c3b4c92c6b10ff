//! What the `serde` feature of every crate is built from.

mod bytes;
mod collections;
mod key;
mod library;
#[cfg(feature = "alloc")]
mod owned;
mod score;

pub(crate) use bytes::deserialize_bytes;
pub use collections::{deserialize_map, deserialize_seq, serialize_map};
#[cfg(feature = "alloc")]
pub use owned::{Bytes, deserialize_copy};
pub use score::Score;
