//! `cargo xtask demo` and `cargo xtask run`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use pico_args::Arguments;

use crate::board::Board;
use crate::firmware::Firmware;
use crate::image::Image;
use crate::qemu::{self, End, Outcome};

/// The package of example firmware.
pub const EXAMPLES: &str = "examples/firmware";

/// Builds the sensor gateway and boots it.
pub fn demo(mut arguments: Arguments) -> Result<ExitCode> {
    let board = Board::from_arguments(&mut arguments)?;
    crate::finish(arguments)?;
    eprintln!("Building the sensor gateway for {} ({})", board.name, board.target);
    boot(board, &Firmware::new(&Path::new(EXAMPLES).join("gateway"), board).build("gateway")?)
}

/// Boots a firmware that is already built. This is the runner behind `cargo run` in the examples.
pub fn elf(mut arguments: Arguments) -> Result<ExitCode> {
    let board = Board::from_arguments(&mut arguments)?;
    let path: PathBuf = arguments.opt_free_from_str()?.context("name the ELF file to boot")?;
    crate::finish(arguments)?;
    boot(board, &Image::open(path)?)
}

/// Shows the firmware's log, and passes on its exit status.
fn boot(board: Board, image: &Image) -> Result<ExitCode> {
    eprintln!("Booting {} under QEMU", board.name);
    let Outcome { end, log, remarks } = qemu::run(board, image, qemu::TIME_LIMIT)?;
    print!("{log}");
    if end != End::Exit(0) {
        eprint!("{remarks}");
    }
    match end {
        End::Exit(status) => Ok(status.into()),
        End::TimedOut(limit) => bail!("the firmware was still running after {limit:?}"),
    }
}
