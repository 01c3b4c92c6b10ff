//! The shared types against `std` and the rules that they state. `packed` needs a byte format, so it
//! is tested through `redlet-listpack` and `redlet-ziplist`.

#[cfg(feature = "aborting")]
mod aborting;
mod bytes;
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
