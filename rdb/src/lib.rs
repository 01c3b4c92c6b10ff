#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

mod error;
mod format;
mod read;
mod write;

#[cfg(feature = "embedded-io-07")]
mod embedded_io;

pub use redlet_base::{Defect, Value};
pub use redlet_object::{self as object, Object};

#[cfg(feature = "embedded-io-07")]
pub use self::embedded_io::EmbeddedIo;
pub use error::{Error, ErrorKind, Unsupported};
pub use format::Access;
pub use read::{FileReader, PayloadReader, Record, Source, SourceError};
pub use write::{Entry, FileParts, FileWriter, PartWriter, PayloadWriter};
