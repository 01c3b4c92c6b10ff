//! Writing: an object is split into pieces, which the caller reads into a buffer of its own.

mod file;
mod output;
mod parts;
mod payload;
mod piece;
mod value;

pub use file::{Entry, FileWriter};
pub use parts::{FileParts, PartWriter};
pub use payload::PayloadWriter;
