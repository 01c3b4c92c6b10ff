//! The shared types against `std` and the rules that they state.

#[cfg(feature = "alloc")]
mod counted;
mod errors;
#[cfg(feature = "alloc")]
mod heap;
mod index;
mod random;
#[cfg(feature = "serde")]
mod serde;
mod storage;
mod value;
