#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

mod editor;
pub mod fill;
mod iter;
mod list;
mod long;
pub mod node;

pub use fill::Fill;
pub use iter::Elements;
pub use list::Quicklist;
pub use long::{End, LongList};
