#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

mod buffer;
mod decimal;
mod parse;
mod print;
mod sum;

pub use buffer::Buffer;
pub use parse::{parse, parse_saturating, parse_value};
pub use print::{ScoreBuffer, seventeen_digits, shortest, whole};
pub use sum::{SumBuffer, add};
