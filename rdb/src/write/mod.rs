//! Writing: an object is cut into pieces, which the caller pulls through a buffer of its own.

mod file;
mod output;
mod payload;
mod piece;
mod value;

pub use file::{Entry, FileWriter};
pub use payload::PayloadWriter;
