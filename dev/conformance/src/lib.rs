//! Compares Redlet with real Redis and Valkey servers. `cargo xtask conformance` runs it.

pub mod bare;
mod collection;
mod command;
pub mod compare;
pub mod coverage;
pub mod generate;
mod redlet;
mod reply;
pub mod sample;
pub mod sampling;
pub mod scanning;
pub mod skipping;
pub mod snapshots;
pub mod transfer;

pub use command::{Command, number, word};
pub use redlet::{Profile, Redlet};
