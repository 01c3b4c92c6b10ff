//! `cargo xtask hit-rates`. The work is in `dev/hit-rates`, so that xtask does not build Redlet.

use std::process::ExitCode;

use anyhow::Result;
use pico_args::Arguments;

use crate::{Run, toolchain};

/// Compares eviction with Valkey's, and fails if the hit rates are over 3 points apart.
pub fn command(arguments: Arguments) -> Result<ExitCode> {
    crate::finish(arguments)?;
    toolchain::cargo("run").args(["--quiet", "--release", "--package=hit-rates"]).run()?;
    Ok(ExitCode::SUCCESS)
}
