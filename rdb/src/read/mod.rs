//! Reading, from the bottom up: a `source` gives bytes, `stream` expands and checksums them, and
//! `input` makes fields of them. A `cursor` follows a value's `grammar` to its `elements`, `value`
//! pairs those up, and `build` inserts them in an object. `decoder` reads the file around the values.
//!
//! Every layer can stop wherever the bytes or the memory run out, and resume there: see `input`.
//! So `file` pulls from a source, and `loader` is pushed pieces, with the same decoder.

mod build;
mod cursor;
mod decoder;
mod elements;
mod fault;
mod file;
mod grammar;
mod header;
mod input;
mod loader;
mod lzf;
mod packed;
mod payload;
mod record;
mod source;
mod stream;
mod string;
mod templates;
mod types;
mod value;

use fault::Fault;
pub use file::FileReader;
pub use loader::{FileLoader, Sink};
pub use payload::PayloadReader;
pub use record::Record;
pub use source::{Source, SourceError};

type Result<T, E = Fault> = core::result::Result<T, E>;

fn require(holds: bool, error: impl Into<Fault>) -> Result<()> {
    if holds { Ok(()) } else { Err(error.into()) }
}
