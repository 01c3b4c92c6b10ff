//! The Embassy example, with Valkey at the end of its link and `redis-cli` at its console.

use std::io::{ErrorKind, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::path::Path;
use std::time::{Duration, Instant};
use std::{fs, thread};

use anyhow::{Context, Result, bail, ensure};
use redlet_servers::{Release, Server, redis_tool};

use crate::board::Board;
use crate::firmware::Firmware;
use crate::qemu::{self, TIME_LIMIT};
use crate::run::EXAMPLES;
use crate::{Run, root};

pub(super) const EXAMPLE: &str = "embassy";

const DEVICES: usize = 120;
const READINGS: usize = 300;
/// A snapshot takes about a second. No packet may wait for more than a small part of that.
const LONGEST_WAIT_MILLIS: u64 = 30;

pub(super) fn gateway() -> Result<()> {
    let (board, folder) = (Board::LM3S6965EVB, Path::new(EXAMPLES).join(EXAMPLE));
    let image = Firmware::new(&folder, board).build(EXAMPLE)?;
    println!("the firmware takes {} bytes of flash", image.flash_bytes());
    // A missing tool must be found before anything waits for the board.
    let (file, _, _) = (server_file()?, redis_tool("redis-cli")?, qemu::command(board, &image)?);

    let listeners = [(); 2].map(|()| TcpListener::bind((Ipv4Addr::LOCALHOST, 0)));
    let [console, link] = listeners.map(|listener| listener?.local_addr().map(|at| at.port()));
    let (console, link) = (console?, link?);
    let uart = |port, wait| format!("tcp:127.0.0.1:{port},server=on,wait={wait},nodelay=on");
    let (console_uart, link_uart) = (uart(console, "off"), uart(link, "on"));
    // The board's clock counts instructions, so a busy host cannot make a packet late.
    let options = ["-icount", "shift=6,sleep=off", "-serial", &console_uart, "-serial", &link_uart];

    let (outcome, result) = thread::scope(|scope| {
        let run = scope.spawn(|| qemu::run_with(board, &image, 2 * TIME_LIMIT, &options));
        let result = exercise(console, link, &file);
        // The board ends without a reply.
        let _ = cli(console, &["SHUTDOWN"]);
        (run.join().expect("running QEMU does not panic"), result)
    });
    let log = outcome?.success()?;
    result.with_context(|| format!("the firmware logged:\n{log}"))?;
    let expected = fs::read_to_string(root().join(folder).join("expected.txt"))?;
    ensure!(log == expected, "the log departs from its expected.txt:\n{log}");
    Ok(())
}

/// A file in which Valkey has saved the devices.
fn server_file() -> Result<Vec<u8>> {
    let valkey = Server::start(Release::Valkey91)?;
    let mut client = valkey.connect()?;
    for device in 0..DEVICES {
        let (key, name) = (format!("device:{device}"), name_of(device));
        client.call(&["HSET", &key, "name", &name, "firmware", "1.4.0"])?.into_result()?;
    }
    valkey.snapshot()
}

fn name_of(device: usize) -> String {
    format!("thermostat in room {device}")
}

fn exercise(console: u16, link: u16, file: &[u8]) -> Result<()> {
    let mut link =
        until("QEMU to start", || Ok(TcpStream::connect((Ipv4Addr::LOCALHOST, link)).ok()))?;
    link.set_read_timeout(Some(TIME_LIMIT))?;
    let mut request = [0; 8];
    link.read_exact(&mut request)?;
    ensure!(&request == b"restore\n", "the gateway sent {request:?}");

    let (first_half, second_half) = file.split_at(file.len() / 2);
    link.write_all(first_half)?;
    ensure!(cli(console, &["PING"])? == ["PONG"], "the console is silent during a load");
    link.write_all(second_half)?;
    let is_full = |len: Vec<String>| (len == [READINGS.to_string()]).then_some(());
    until("the readings", || cli(console, &["LLEN", "readings"]).map(is_full))?;
    println!("the gateway loaded {} bytes that Valkey saved", file.len());

    let snapshot = back_up(console, &mut link)?;
    let valkey = Server::start_with(Release::Valkey91, &[], Some(&snapshot))?;
    check_contents(valkey.port()).context("in the snapshot")?;
    println!("Valkey loaded the gateway's snapshot of {} bytes", snapshot.len());

    let waits = numbers(cli(console, &["HKEYS", "waits"])?)?;
    let longest = waits.into_iter().max().context("no packet was handled")?;
    ensure!(longest <= LONGEST_WAIT_MILLIS, "a packet waited for {longest} ms");
    println!("no packet waited for more than {longest} ms");

    check_contents(console).context("on the console")?;
    println!("redis-cli read every key and every reading");
    Ok(())
}

/// Asks for a snapshot, and reads the link until the console shows that it has had time to arrive.
fn back_up(console: u16, link: &mut TcpStream) -> Result<Vec<u8>> {
    ensure!(cli(console, &["BACKUP"])? == ["OK"], "the gateway refused a backup");
    let newest_packet = || -> Result<u64> {
        let reading = cli(console, &["LINDEX", "readings", "-1"])?.concat();
        packet_of(&reading)
    };
    link.set_read_timeout(Some(Duration::from_millis(20)))?;
    let mut snapshot = Vec::new();
    // A file does not give its length. It has ended when the link is idle for 50 packets.
    let mut last_busy = newest_packet()?;
    until("the snapshot", || {
        let (packet, len) = (newest_packet()?, snapshot.len());
        match link.read_to_end(&mut snapshot).map_err(|error| error.kind()) {
            Err(ErrorKind::WouldBlock | ErrorKind::TimedOut) => {}
            other => bail!("the link failed: {other:?}"),
        }
        if snapshot.len() > len {
            last_busy = newest_packet()?;
        }
        Ok((packet > last_busy + 50).then_some(()))
    })?;
    Ok(snapshot)
}

/// Checks that whatever listens on `port` has every device, and a whole list of readings.
fn check_contents(port: u16) -> Result<()> {
    let mut expected: Vec<_> = (0..DEVICES).map(|device| format!("device:{device}")).collect();
    expected.extend(["readings".into(), "waits".into()]);
    let mut keys = cli(port, &["KEYS", "*"])?;
    keys.sort();
    expected.sort();
    ensure!(keys == expected, "the keys are {keys:?}");

    for device in (0..DEVICES).step_by(17) {
        let fields = cli(port, &["HMGET", &format!("device:{device}"), "name", "packet"])?;
        let is_right = matches!(&fields[..], [name, packet] if *name == name_of(device)
            && packet.parse().is_ok_and(|packet: usize| packet % DEVICES == device));
        ensure!(is_right, "device {device} has {fields:?}");
    }

    let readings = cli(port, &["LRANGE", "readings", "0", "-1"])?;
    let packets = readings.iter().map(|reading| packet_of(reading)).collect::<Result<Vec<_>>>()?;
    let is_whole = packets.len() == READINGS && packets.is_sorted_by(|a, b| a + 1 == *b);
    ensure!(is_whole, "the readings are {readings:?}");
    Ok(())
}

fn packet_of(reading: &str) -> Result<u64> {
    let number = reading.split(' ').next().and_then(|number| number.parse().ok());
    number.with_context(|| format!("{reading:?} is not a reading"))
}

fn numbers(lines: Vec<String>) -> Result<Vec<u64>> {
    Ok(lines.iter().map(|line| line.parse()).collect::<Result<_, _>>()?)
}

/// The lines that `redis-cli` prints for `command`.
fn cli(port: u16, command: &[&str]) -> Result<Vec<String>> {
    let mut cli = redis_tool("redis-cli")?;
    let printed = cli.args(["-h", "127.0.0.1", "-p", &port.to_string()]).args(command).read()?;
    Ok(printed.lines().map(String::from).collect())
}

fn until<T>(what: &str, mut attempt: impl FnMut() -> Result<Option<T>>) -> Result<T> {
    let deadline = Instant::now() + TIME_LIMIT;
    while Instant::now() < deadline {
        if let Some(found) = attempt()? {
            return Ok(found);
        }
        thread::sleep(Duration::from_millis(20));
    }
    bail!("timed out waiting for {what}")
}
