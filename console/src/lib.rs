//! Serves a [`Keyspace`](redlet_keyspace::Keyspace) to Redis clients, over any stream of bytes.
//!
//! One [`Console`] holds the data. Each client has a [`Parser`] for what it sends and a [`Sink`]
//! for what it is sent. Neither needs the heap, so reads and removals work when that is full.
//!
//! ```
//! use redlet_console::{Console, Parser, PerThread, RequestLimits};
//! use redlet_keyspace::{Embedded, Keyspace};
//!
//! let clock = || 0;
//! let mut console = Console::new(Keyspace::<PerThread<Embedded>>::default(), clock);
//! let mut parser = Parser::new([0; 256], RequestLimits::REDIS);
//!
//! let (mut input, mut replies) = (&b"set boots 41\n*2\r\n$4\r\nINCR\r\n$5\r\nboots\r\n"[..], vec![]);
//! while !input.is_empty() {
//!     let _ = console.serve_next(&mut parser, &mut input, &mut replies);
//! }
//! assert_eq!(replies, b"+OK\r\n:42\r\n");
//! ```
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
