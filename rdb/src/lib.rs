#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

mod checksum;
mod error;
mod format;
mod read;
mod write;

#[cfg(feature = "embedded-io-07")]
mod embedded_io;
#[cfg(feature = "embedded-io-async-07")]
mod embedded_io_async;

pub use redlet_base::{Defect, Value};
pub use redlet_object::{self as object, Object};

#[cfg(feature = "embedded-io-07")]
pub use self::embedded_io::EmbeddedIo;
#[cfg(feature = "embedded-io-async-07")]
pub use self::embedded_io_async::ReadError;
pub use error::{Error, ErrorKind, Unsupported};
pub use format::Access;
pub use read::{FileLoader, FileReader, PayloadReader, Record, Sink, Source, SourceError};
pub use write::{Entry, FileParts, FileWriter, PartWriter, PayloadWriter};
