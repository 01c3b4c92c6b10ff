//! The shared types against `std` and the rules that they state.

mod errors;
#[cfg(feature = "alloc")]
mod heap;
mod index;
mod random;
#[cfg(feature = "serde")]
mod serde;
mod storage;
mod value;
