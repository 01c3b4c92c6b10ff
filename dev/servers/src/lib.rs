//! Real Redis and Valkey servers on loopback, and a small client for them.
//!
//! A server that is missing is installed under `target/tools`. If it cannot be, the error is one
//! that [`is_skip`] recognises.

mod client;
mod release;
mod reply;
mod server;

pub use client::{Client, encode};
pub use redlet_install::is_skip;
pub use release::{Release, redis_tool};
pub use reply::Reply;
pub use server::Server;
