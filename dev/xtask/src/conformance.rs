//! `cargo xtask conformance`: builds and runs `dev/conformance`.

use std::process::{Command, ExitCode};

use anyhow::Result;
use pico_args::Arguments;
use redlet_servers::{Release, Server};

use crate::Run;
use crate::toolchain::cargo;

/// Passes `arguments` on. A run of a chosen length may be long, so it is built with optimisation.
pub fn command(arguments: Arguments) -> Result<ExitCode> {
    let arguments = arguments.finish();
    let is_long = arguments.iter().any(|argument| argument == "--commands");
    let status = program(if is_long { "conformance" } else { "dev" }).args(arguments).status()?;
    Ok(if status.success() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// The usual run, as a part of `cargo xtask test`.
pub fn check() -> Result<()> {
    require_servers()?;
    program("dev").run()
}

/// Starts each server once. A missing one is then a skip, where a child process could only fail.
pub(crate) fn require_servers() -> Result<()> {
    Release::available()?.into_iter().try_for_each(|release| Server::start(release).map(drop))
}

fn program(profile: &str) -> Command {
    let mut run = cargo("run");
    run.args(["--quiet", "--package", "redlet-conformance", "--profile", profile, "--"]);
    run
}
