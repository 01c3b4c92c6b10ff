//! `cargo xtask console`: the console on an emulated board, behind a TCP port.

mod emulator;
mod relay;

use std::net::{Ipv4Addr, TcpListener};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use pico_args::Arguments;

use crate::board::Board;
use crate::firmware::Firmware;
use crate::image::Image;
use crate::root;
use crate::run::EXAMPLES;
use emulator::Emulator;
use relay::Relay;

const FIRMWARE: &str = "uart-console";
const REDIS_PORT: u16 = 6379;

/// The start of the line that says how to connect. The port follows.
pub const CLIENT_LINE: &str = "redis-cli -h 127.0.0.1 -p ";

/// The file that `SAVE` writes, for the board behind `port`.
pub fn snapshot_path(port: u16) -> PathBuf {
    root().join(format!("target/console/{port}/dump.rdb"))
}

/// Builds the firmware.
pub fn build() -> Result<Image> {
    Firmware::new(&Path::new(EXAMPLES).join(FIRMWARE), Board::LM3S6965EVB).build(FIRMWARE)
}

/// Boots the console and relays its UART, until this process is killed or the firmware stops.
pub fn command(mut arguments: Arguments) -> Result<ExitCode> {
    let board = Board::from_arguments(&mut arguments)?;
    let port = arguments.opt_value_from_str("--port");
    let port = port.context("--port takes a number up to 65535")?.unwrap_or(REDIS_PORT);
    crate::finish(arguments)?;
    ensure!(
        board == Board::LM3S6965EVB,
        "the console runs only on {}: it drives that chip's UART, and needs 64 KiB of RAM",
        Board::LM3S6965EVB.name
    );
    // A port in use is reported before the build, but no client is taken until the board is up.
    let port = listen(port)?.local_addr()?.port();

    eprintln!("Building the console for {} ({})", board.name, board.target);
    let image = build()?;
    let snapshot = snapshot_path(port);
    let (emulator, uart) = Emulator::boot(board, &image, &snapshot.with_file_name(""))?;
    let stopped = Relay::new(uart).and_then(|relay| {
        let clients = listen(port)?;
        println!("The console is up on {}, for one client at a time. Ctrl-C stops it.", board.name);
        println!("SAVE writes {}\n\n    {CLIENT_LINE}{port}\n", snapshot.display());
        relay.serve(clients)
    });
    eprint!("{}", emulator.stop(&image)?);
    match stopped? {}
}

fn listen(port: u16) -> Result<TcpListener> {
    TcpListener::bind((Ipv4Addr::LOCALHOST, port))
        .with_context(|| format!("cannot listen on 127.0.0.1:{port}: choose another with --port"))
}
