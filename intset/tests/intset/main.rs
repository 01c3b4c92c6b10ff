//! An intset against a plain model, real servers' bytes and a failing allocator.
#![cfg(feature = "alloc")]

#[cfg(feature = "aborting")]
mod aborting;
mod format;
mod memory;
mod model;
#[cfg(feature = "serde")]
mod serde;

use redlet_intset::Intset;

/// The bytes of a set of `members`, by the format's rules.
fn encode(width: usize, members: impl IntoIterator<Item = i64>) -> Vec<u8> {
    let members: Vec<_> = members.into_iter().map(i64::to_le_bytes).collect();
    let header = [width, members.len()].map(|field| (field as u32).to_le_bytes());
    let members = members.iter().flat_map(|member| &member[..width]);
    header.as_flattened().iter().chain(members).copied().collect()
}

/// A set on the heap, with no spare capacity.
fn load(width: usize, members: impl IntoIterator<Item = i64>) -> Intset {
    Intset::from_bytes(&encode(width, members)).unwrap()
}
