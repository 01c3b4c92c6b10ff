#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod call;
mod commands;
mod console;
mod failure;
mod glob;
mod reply;
mod request;
mod tunable;

pub use console::{Console, Flow, Host};
pub use reply::{Closed, Sink};
pub use request::{Arguments, Buffer, Parser, RequestError, RequestLimits};
#[cfg(feature = "std")]
pub use tunable::PerThread;
pub use tunable::Tunable;
