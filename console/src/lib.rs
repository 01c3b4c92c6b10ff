#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod call;
mod client;
mod command;
mod commands;
mod console;
mod dispatch;
mod failure;
mod glob;
mod host;
mod reply;
mod request;
mod service;
#[cfg(feature = "embedded-io-async-07")]
mod stream;
mod tunable;

pub use call::Call;
pub use command::Command;
pub use commands::Group;
pub use console::Console;
pub use failure::Failure;
pub use host::Host;
pub use reply::{Closed, Reply, Sink};
pub use request::{Arguments, Buffer, Parser, RequestError, RequestLimits};
pub use service::{Flow, Service};
#[cfg(feature = "std")]
pub use tunable::PerThread;
pub use tunable::Tunable;
