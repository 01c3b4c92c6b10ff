//! The shared types against `std` and the rules that they state.

#[cfg(feature = "aborting")]
mod aborting;
#[cfg(feature = "alloc")]
mod counted;
mod errors;
mod hash;
#[cfg(feature = "alloc")]
mod heap;
mod index;
mod random;
mod score;
#[cfg(feature = "serde")]
mod serde;
mod storage;
mod value;
