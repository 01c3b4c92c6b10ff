#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]
// With neither driver, nothing calls the core.
#![cfg_attr(
    not(any(feature = "embedded-storage-03", feature = "embedded-storage-async-04")),
    allow(unused)
)]

extern crate alloc;

mod commit;
mod error;
mod format;
mod mount;
mod options;
mod port;
mod state;
mod survey;

#[cfg(feature = "embedded-storage-async-04")]
pub mod asynch;
#[cfg(feature = "embedded-storage-03")]
mod blocking;

pub use redlet_object::kinds;

#[cfg(feature = "embedded-storage-03")]
pub use blocking::Store;
pub use error::Error;
pub use mount::Found;
pub use options::{Clock, Options};
pub use state::Usage;
