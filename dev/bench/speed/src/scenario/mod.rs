//! What firmware does with its data, at sizes that fit a microcontroller.
//!
//! Each module has a trait for its contenders, and a script that checks their answers.

pub mod addresses;
pub mod cache;
pub mod data;
pub mod log;
pub mod queue;
pub mod ranking;
pub mod registry;
pub mod sessions;
pub mod topics;
mod trial;

pub use trial::Trial;
