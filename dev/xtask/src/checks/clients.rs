//! Client libraries with their default settings, against `redlet-server`.
//!
//! Each check runs against Valkey first, which shows that it expects what a real server gives.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail, ensure};
use redlet_install::{npm, pip};
use redlet_servers::{Client, Release, Server, redis_tool};

use super::KillOnDrop;
use crate::toolchain::{artifacts, cargo};
use crate::{Run, root};

/// A client, and a check of it against the empty server on a port.
type Check = (&'static str, fn(u16) -> Result<()>);

const CHECKS: [Check; 4] = [
    ("the redis crate", redis_crate),
    ("redis-cli --stat", statistics),
    ("redis-py", redis_py),
    ("node-redis", node_redis),
];

pub(super) fn with_default_settings() -> Result<()> {
    let valkey = Server::start(Release::Valkey91)?;
    let (_redlet, port) = start_redlet()?;
    for (client, check) in CHECKS {
        check(valkey.port()).with_context(|| format!("{client} against Valkey"))?;
        check(port).with_context(|| format!("{client} against redlet-server"))?;
        println!("{client}");
    }
    Ok(())
}

fn start_redlet() -> Result<(KillOnDrop, u16)> {
    let built = artifacts(cargo("build").args(["--package=redlet-host", "--bin=redlet-server"]))?;
    let program = built.iter().find_map(|artifact| artifact["executable"].as_str());
    let (server, mut lines) =
        watch(Command::new(program.context("cargo built no server")?).arg("--port=0"))?;
    let line = lines.next().unwrap_or_default();
    let port = line.split([':', ' ']).find_map(|word| word.parse().ok());
    Ok((server, port.with_context(|| format!("the server's first line has no port: {line:?}"))?))
}

fn redis_crate(port: u16) -> Result<()> {
    cargo("run").args(["--quiet", "--package=redis-crate-check", "--", &port.to_string()]).run()
}

fn redis_py(port: u16) -> Result<()> {
    script(Command::new("python3").env("PYTHONPATH", pip("redis", "8.1.0")?), "redis_py.py", port)
}

fn node_redis(port: u16) -> Result<()> {
    script(Command::new("node").env("NODE_PATH", npm("redis", "6.4.0")?), "node_redis.cjs", port)
}

fn script(interpreter: &mut Command, file: &str, port: u16) -> Result<()> {
    interpreter.arg(root().join("dev/clients").join(file)).arg(port.to_string()).read().map(drop)
}

/// With one key and two clients, each line must count the one request that it took.
fn statistics(port: u16) -> Result<()> {
    let mut client = Client::connect(port)?;
    client.call(&["SET", "key", "value"])?.into_result()?;
    let mut cli = redis_tool("redis-cli")?;
    let (_cli, mut lines) = watch(cli.args(["-p", &port.to_string(), "--stat", "-i", "0.01"]))?;
    // Two lines are headings, and the third has no earlier count to compare with.
    let line = lines.nth(3).context("redis-cli ended")?;
    let ["1", _memory, "2", "0", requests, "(+1)", connections] =
        line.split_whitespace().collect::<Vec<_>>()[..]
    else {
        bail!("it printed {line:?}");
    };
    let is_count = |text: &str| text.parse().is_ok_and(|count: u32| count >= 2);
    ensure!(is_count(requests) && is_count(connections), "it printed {line:?}");
    client.call(&["FLUSHALL"])?.into_result().map(drop)
}

/// Starts a program that never ends by itself, and gives the lines that it prints.
fn watch(program: &mut Command) -> Result<(KillOnDrop, impl Iterator<Item = String> + use<>)> {
    let mut child = KillOnDrop(program.stdin(Stdio::null()).stdout(Stdio::piped()).spawn()?);
    let output = child.0.stdout.take().context("no pipe")?;
    Ok((child, BufReader::new(output).lines().map_while(Result::ok)))
}
