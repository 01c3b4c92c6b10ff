//! Redlet's build, test and demonstration commands.
//!
//! A command is a row in `main.rs`, and a part of `cargo xtask test` is a row in [`checks`].

pub mod api;
pub mod bench;
pub mod board;
pub mod checks;
pub mod conformance;
pub mod console;
pub mod firmware;
pub mod fixtures;
pub mod fuzz;
pub mod hit_rates;
pub mod image;
pub mod qemu;
pub mod run;
pub mod toolchain;
pub mod workspace;

use anyhow::{Result, bail};
use pico_args::Arguments;

pub use redlet_install::{Run, Unavailable, root};

/// Refuses the arguments that a command did not take.
pub fn finish(arguments: Arguments) -> Result<()> {
    match arguments.finish().first() {
        Some(argument) => bail!("unexpected argument {argument:?}: see `cargo xtask help`"),
        None => Ok(()),
    }
}
