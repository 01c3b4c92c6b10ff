//! The console on its board, started and killed as a user would.

use std::io::{self, BufRead, BufReader};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::{env, fs, thread};

use anyhow::{Context, Result, ensure};
use redlet_servers::{Release, Server, redis_tool};

use super::KillOnDrop;
use crate::board::Board;
use crate::console::{CLIENT_LINE, snapshot_path};
use crate::qemu::TIME_LIMIT;
use crate::{Run, console, qemu, toolchain};

pub(super) fn on_board() -> Result<()> {
    let (redis, mut check_rdb) = (Server::start(Release::Redis70)?, redis_tool("redis-check-rdb")?);
    // Look for the tools here first. If the child process found one missing, that would be a
    // failure and not a skip.
    let image = console::build()?;
    qemu::command(Board::LM3S6965EVB, &image)?;
    println!("the firmware takes {} bytes of flash", image.flash_bytes());

    let mut xtask = Command::new(env::current_exe()?);
    xtask.args(["console", "--board", Board::LM3S6965EVB.name, "--port", "0"]);
    xtask.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut xtask = KillOnDrop(xtask.spawn()?);
    let (stdout, stderr) = xtask.0.stdout.take().zip(xtask.0.stderr.take()).context("no pipes")?;
    // QEMU shares this pipe, so it closes only when QEMU has ended too.
    let (closed, has_closed) = mpsc::channel();
    thread::spawn(move || closed.send(io::copy(&mut { stderr }, &mut io::stderr()).is_ok()));

    let mut lines = BufReader::new(stdout).lines().map_while(Result::ok);
    let port = lines.find_map(|line| line.trim().strip_prefix(CLIENT_LINE)?.parse::<u16>().ok());
    let port = port.context("the console did not say how to connect")?;
    let mut client = toolchain::cargo("run");
    client.args(["--quiet", "--package=board-client", "--"]);
    client.args([port, redis.port()].map(|port| port.to_string())).run()?;

    let snapshot = snapshot_path(port);
    ensure!(fs::read(&snapshot)?.starts_with(b"REDIS0009"), "the snapshot is not portable");
    let verdict = check_rdb.arg(&snapshot).read()?;
    ensure!(verdict.contains("RDB looks OK") && !verdict.contains("] 0 keys read"), "{verdict}");
    println!("redis-check-rdb accepts the snapshot");

    drop(xtask);
    has_closed.recv_timeout(TIME_LIMIT).context("QEMU outlived xtask")?;
    println!("QEMU ended with xtask");
    Ok(fs::remove_dir_all(snapshot.with_file_name(""))?)
}
