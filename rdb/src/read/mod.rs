//! Reading, from the bottom up: a `source` gives bytes, `input` makes fields of them, `string` and
//! `packed` make elements, and `value` inserts those in an object.

mod elements;
mod file;
mod foreign;
mod header;
mod input;
mod layout;
mod lzf;
mod packed;
mod payload;
mod source;
mod string;
mod value;

pub use file::{FileReader, Record};
pub use payload::PayloadReader;
pub use source::{Source, SourceError};

/// The public methods add the offset to an error, so that these inner results fit in registers.
type Result<T, E = crate::ErrorKind> = core::result::Result<T, E>;
