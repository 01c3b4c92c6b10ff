//! Running firmware under QEMU.

use std::fs::{self, File};
use std::path::Path;
use std::process::{self, Command, Stdio};
use std::sync::atomic::{AtomicU32, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use redlet_install::{apt, on_path};

use crate::board::Board;
use crate::image::Image;
use crate::{Run, root, toolchain};

/// Far longer than a firmware that works needs, even on a busy machine.
pub const TIME_LIMIT: Duration = Duration::from_secs(60);

/// How a firmware ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// QEMU exited with this status, which a firmware sets through semihosting.
    Exit(u8),
    /// It was still running after this long, and was killed.
    TimedOut(Duration),
}

/// What a firmware did.
#[derive(Debug)]
pub struct Outcome {
    /// How it ended.
    pub end: End,
    /// What it wrote, decoded if it uses defmt.
    pub log: String,
    /// What QEMU itself wrote, which only matters when something went wrong.
    pub remarks: String,
}

impl Outcome {
    /// The log if the status is 0, and otherwise an error that holds it.
    pub fn success(self) -> Result<String> {
        let Self { end, log, remarks } = self;
        match end {
            End::Exit(0) => Ok(log),
            End::Exit(status) => bail!("the firmware exited with status {status}\n{log}{remarks}"),
            End::TimedOut(limit) => bail!("the firmware timed out after {limit:?}\n{log}{remarks}"),
        }
    }
}

/// The command that boots `image` on `board`, with semihosting. Installs QEMU if it is missing.
pub fn command(board: Board, image: &Image) -> Result<Command> {
    let mut qemu = emulator(board.qemu)?;
    qemu.args(board.machine).args(["-nographic", "-monitor", "none", "-nic", "none"]);
    qemu.args(["-semihosting-config", "enable=on,target=native", "-kernel"]).arg(image.path());
    qemu.stdin(Stdio::null());
    Ok(qemu)
}

/// Boots `image` on `board` and waits for it to end, for at most `limit`.
pub fn run(board: Board, image: &Image, limit: Duration) -> Result<Outcome> {
    run_with(board, image, limit, &[])
}

/// As [`run`], with more `options` for QEMU.
pub fn run_with(board: Board, image: &Image, limit: Duration, options: &[&str]) -> Result<Outcome> {
    static RUNS: AtomicU32 = AtomicU32::new(0);
    let run = RUNS.fetch_add(1, Ordering::Relaxed);
    let folder = root().join(format!("target/qemu/{}-{run}", process::id()));
    fs::create_dir_all(&folder)?;
    let (output, remarks) = (folder.join("output"), folder.join("remarks"));

    let mut qemu = command(board, image)?;
    qemu.args(options).stdout(File::create(&output)?).stderr(File::create(&remarks)?);
    let end = wait(&mut qemu, limit).with_context(|| format!("cannot run {}", board.qemu))?;

    let log = read_log(image, &output)?;
    let remarks = String::from_utf8_lossy(&fs::read(remarks)?).into_owned();
    fs::remove_dir_all(folder)?;
    Ok(Outcome { end, log, remarks })
}

/// What `image` wrote to the file `output`, decoded if it uses defmt.
pub(crate) fn read_log(image: &Image, output: &Path) -> Result<String> {
    if image.section_size(".defmt") > 0 {
        decoder().arg(image.path().canonicalize()?).arg(output).read()
    } else {
        Ok(String::from_utf8_lossy(&fs::read(output)?).into_owned())
    }
}

fn wait(qemu: &mut Command, limit: Duration) -> Result<End> {
    let mut qemu = qemu.spawn()?;
    let deadline = Instant::now() + limit;
    while Instant::now() < deadline {
        if let Some(status) = qemu.try_wait()? {
            // QEMU aborts when the CPU locks up, and so has no status.
            let status = status.code().and_then(|code| code.try_into().ok());
            return Ok(End::Exit(status.unwrap_or(u8::MAX)));
        }
        thread::sleep(Duration::from_millis(5));
    }
    qemu.kill()?;
    qemu.wait()?;
    Ok(End::TimedOut(limit))
}

fn decoder() -> Command {
    let mut cargo = toolchain::cargo("run");
    cargo.args(["--quiet", "--manifest-path=dev/decoder/Cargo.toml"]);
    cargo.args(["--target-dir=target/decoder", "--"]);
    cargo
}

fn emulator(program: &str) -> Result<Command> {
    if on_path(program).is_some() {
        return Ok(Command::new(program));
    }
    // Unpacked, because installing these would displace a backported qemu-utils.
    let qemu = apt::Unpacked::new("qemu", &["qemu-system-arm", "qemu-system-misc"]);
    let install = match std::env::consts::OS {
        "macos" => "brew install qemu",
        "windows" => "winget install qemu",
        _ if on_path("dnf").is_some() => "sudo dnf install qemu-system-arm qemu-system-riscv",
        _ if on_path("pacman").is_some() => "sudo pacman -S qemu-system-arm qemu-system-riscv",
        _ => "sudo apt-get install qemu-system-arm qemu-system-misc",
    };
    Ok(qemu.with_context(|| format!("{program} is missing: run `{install}`"))?.command(program))
}
