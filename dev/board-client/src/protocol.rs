//! RESP3, transactions and `INFO`.

use std::collections::HashMap;

use anyhow::{Result, ensure};
use redis::{ErrorKind, ServerErrorKind, Value};

use crate::{Client, line};

pub(crate) fn resp3_is_for_one_client(port: u16) -> Result<()> {
    let mut board = Client::connect(port, "resp3")?;
    board.tell("ZADD", ("rooms", 19.5, "hall"))?;
    ensure!(board.ask::<Value>("ZSCORE", ("rooms", "hall"))? == Value::Double(19.5));
    ensure!(board.ask::<Value>("HGETALL", "none")? == Value::Map(Vec::new()));
    drop(board);
    let replies = line::replies(port, b"ZPOPMIN rooms\nGET none\n")?;
    ensure!(replies == "*2\r\n$4\r\nhall\r\n$4\r\n19.5\r\n$-1\r\n", "{replies:?}");
    Ok(())
}

pub(crate) fn utf16_is_named(port: u16) -> Result<()> {
    let typed = "\u{feff}SET k v\r\n".encode_utf16().flat_map(u16::to_le_bytes);
    let replies = line::replies(port, &Vec::from_iter(typed.chain(*b"EXISTS k\n")))?;
    ensure!(replies.contains("UTF-16") && replies.ends_with("\r\n:0\r\n"), "{replies:?}");
    Ok(())
}

pub(crate) fn transactions(board: &mut Client) -> Result<()> {
    let mut transaction = redis::pipe();
    transaction.atomic().set("p", 5).ignore().incr("n", 1).get("p");
    ensure!(transaction.query::<(u32, u32)>(&mut board.0)? == (1, 5));

    // These pass the board's limit of 16 KiB.
    (0..5).for_each(|_| _ = transaction.set("p", vec![b'x'; 4000]));
    let refusal = transaction.exec(&mut board.0).err();
    let is_aborted = |kind| kind == ErrorKind::Server(ServerErrorKind::ExecAbort);
    ensure!(refusal.as_ref().is_some_and(|error| is_aborted(error.kind())), "{refusal:?}");
    ensure!(board.ask::<[u32; 2]>("MGET", ("n", "p"))? == [1, 5], "some of it ran");
    board.tell("FLUSHALL", "SYNC")
}

pub(crate) fn info_counts(board: &mut Client) -> Result<()> {
    let mut counts = || -> Result<HashMap<String, u64>> {
        let info: String = board.ask("INFO", ("clients", "stats"))?;
        let fields = info.lines().filter_map(|line| line.split_once(':'));
        fields.map(|(name, value)| Ok((name.into(), value.parse()?))).collect()
    };
    let (first, second) = (counts()?, counts()?);
    let commands = "total_commands_processed";
    ensure!(second[commands] == first[commands] + 1, "{second:?}");
    ensure!([first["connected_clients"], first["blocked_clients"]] == [1, 0], "{first:?}");
    ensure!(first["total_connections_received"] > 1, "{first:?}");
    Ok(())
}
