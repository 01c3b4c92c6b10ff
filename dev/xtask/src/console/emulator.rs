//! A QEMU that runs in the background, and cannot outlive this process.

use std::fs::{self, File};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};

use crate::board::Board;
use crate::image::Image;
use crate::qemu;

/// Runs the command in its arguments, and kills it when standard input closes. The system closes
/// that however this process dies, even by a signal that cannot be caught.
const TETHER: &str = r#"exec 3<&0; (read -r _ <&3; kill -9 $$ 2>/dev/null) & exec "$@" </dev/null"#;

pub(super) struct Emulator {
    process: Child,
    log: PathBuf,
}

impl Emulator {
    /// Boots `image` with its files in `folder`, and returns its UART, which speaks Telnet.
    pub(super) fn boot(board: Board, image: &Image, folder: &Path) -> Result<(Self, TcpStream)> {
        fs::create_dir_all(folder)?;
        // QEMU can deliver a serial break only through its Telnet server.
        let port = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?.local_addr()?.port();
        let uart = format!("telnet:127.0.0.1:{port},server=on,wait=off,nodelay=on");
        let mut qemu = tethered(qemu::command(board, image)?);
        qemu.args(["-serial", &uart]).current_dir(folder);

        let log = folder.join("log");
        let process = qemu.stdout(File::create(&log)?).spawn().context("cannot start QEMU")?;
        let mut emulator = Self { process, log };
        let uart = emulator.connect(port)?;
        Ok((emulator, uart))
    }

    fn connect(&mut self, port: u16) -> Result<TcpStream> {
        let deadline = Instant::now() + qemu::TIME_LIMIT;
        while self.process.try_wait()?.is_none() && Instant::now() < deadline {
            if let Ok(uart) = TcpStream::connect((Ipv4Addr::LOCALHOST, port)) {
                return Ok(uart);
            }
            thread::sleep(Duration::from_millis(10));
        }
        bail!("QEMU did not start")
    }

    /// Ends QEMU, and returns what the firmware logged.
    pub(super) fn stop(self, image: &Image) -> Result<String> {
        let log = self.log.clone();
        drop(self);
        if fs::metadata(&log)?.len() == 0 { Ok(String::new()) } else { qemu::read_log(image, &log) }
    }
}

impl Drop for Emulator {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

fn tethered(command: Command) -> Command {
    if cfg!(not(unix)) {
        return command;
    }
    let mut shell = Command::new("sh");
    shell.args(["-c", TETHER, "sh"]).arg(command.get_program()).args(command.get_args());
    shell.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
    shell.stdin(Stdio::piped());
    shell
}
