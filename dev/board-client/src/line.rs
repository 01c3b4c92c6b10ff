//! The UART, the relay and the clock.

use std::io::{self, Write};
use std::net::{Ipv4Addr, Shutdown, TcpStream};
use std::thread;
use std::time::{Duration, SystemTime};

use anyhow::{Result, bail, ensure};

use crate::{Client, REPLY_LIMIT};

fn send(port: u16, bytes: &[u8]) -> Result<TcpStream> {
    let mut stream = TcpStream::connect((Ipv4Addr::LOCALHOST, port))?;
    stream.set_read_timeout(Some(REPLY_LIMIT))?;
    stream.write_all(bytes)?;
    Ok(stream)
}

/// Sends `bytes` as a client that then ends its half of the connection, and still gets every reply.
pub(crate) fn replies(port: u16, bytes: &[u8]) -> Result<String> {
    let stream = send(port, bytes)?;
    stream.shutdown(Shutdown::Write)?;
    Ok(io::read_to_string(stream)?)
}

pub(crate) fn clients_leave(port: u16) -> Result<()> {
    let unfinished: [&[u8]; 9] = [
        b"MULTI\r\nSET half way\r\n",
        b"QUIT\r\nSET half way\r\n",
        b"POST / HTTP/1.1\r\nHost: x\r\n\r\nSET half way\r\n",
        b"*3\r\n$3\r\nSET\r\n$4\r\nhalf\r\n$100\r\nabc",
        b"*3\r\n$3\r\nSET\r\n$4\r\nhalf\r\n$1\r\n\xff",
        b"*3\r\n$3\r\nSET\r\n$4\r\nhalf\r\n$99999999\r\n",
        b"*2\r",
        b"SET half way",
        b"INFO\r\nINFO\r\nSET half",
    ];
    for (departures, bytes) in (1..).zip(unfinished) {
        drop(send(port, &[b"INCR departures\r\n", bytes].concat())?);
        let replies = replies(port, b"EXISTS half\r\nGET departures\r\n")?;
        let expected = format!(":0\r\n$1\r\n{departures}\r\n");
        ensure!(replies == expected, "{replies:?} after {}", bytes.escape_ascii());
    }
    Ok(())
}

pub(crate) fn nothing_is_lost(board: &mut Client) -> Result<()> {
    // Every byte, and what Telnet would take for a break.
    let value: Vec<u8> = (0..=255).chain([0xff, 243, b'\r', 0]).cycle().take(12_000).collect();
    board.tell("SET", ("large", &value))?;
    ensure!(board.ask::<Vec<u8>>("GETDEL", "large")? == value, "the value has changed");
    let refusal = board.tell("SET", ("large", vec![b'x'; 15_000]));
    ensure!(refusal.is_err_and(|error| format!("{error:#}").contains("larger than")));

    let mut pipeline = redis::pipe();
    (0..200).for_each(|_| _ = pipeline.incr("count", 1));
    ensure!(pipeline.query::<Vec<u32>>(&mut board.0)?.into_iter().eq(1..=200));
    board.tell("FLUSHALL", "SYNC")
}

pub(crate) fn keeps_time(board: &mut Client) -> Result<()> {
    let now = || SystemTime::UNIX_EPOCH.elapsed().map(|span| span.as_millis() as u64);
    let before = now()?;
    board.tell("SET", ("lease", 1, "EX", 1000))?;
    let set_at = board.ask::<u64>("PEXPIRETIME", "lease")? - 1_000_000;
    ensure!((before - 1000..=now()? + 1000).contains(&set_at), "the board's time is {set_at}");

    // Nothing names the key again, so only the sweep can remove it.
    board.tell("PEXPIRE", ("lease", 300))?;
    for _ in 0..100 {
        thread::sleep(Duration::from_millis(400));
        if board.ask::<u32>("DBSIZE", &[""; 0])? == 0 {
            return Ok(());
        }
    }
    bail!("the key is still there")
}
