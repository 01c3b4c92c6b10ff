//! Filling the board's heap to the last byte.

use anyhow::{Result, ensure};
use redis::RedisError;

use crate::Client;
use crate::exchange::{ADDERS, element, verify};

/// Far more writes than the heap can hold.
const MAX_WRITES: usize = 10_000;

/// Returns `true` if a write succeeded, and `false` if it got `-OOM`.
fn is_taken(write: Result<()>) -> Result<bool> {
    match write {
        Err(error) if error.downcast_ref().and_then(RedisError::code) == Some("OOM") => Ok(false),
        other => other.map(|()| true),
    }
}

fn filler(number: usize, len: usize) -> (String, Vec<u8>) {
    (format!("filler:{number}"), (number..).take(len).map(|byte| byte as u8).collect())
}

pub(crate) fn fill_and_read(board: &mut Client) -> Result<()> {
    let mut counts = [0; ADDERS.len()];
    let mut grow = |board: &mut Client, max| -> Result<()> {
        for (adder, count) in ADDERS.into_iter().zip(&mut counts) {
            while *count < max && is_taken(board.tell(adder, (adder, element(adder, *count))))? {
                *count += 1;
            }
        }
        Ok(())
    };
    grow(board, 80)?;
    let mut lengths = Vec::new();
    for len in [500, 30, 1] {
        while is_taken(board.tell("SET", filler(lengths.len(), len)))? {
            lengths.push(len);
            ensure!(lengths.len() < MAX_WRITES, "the heap never fills");
        }
    }
    grow(board, MAX_WRITES)?;
    ensure!(counts.iter().all(|count| (80..MAX_WRITES).contains(count)), "{counts:?} elements");

    let info: String = board.ask("INFO", "memory")?;
    let used = info.lines().find_map(|line| line.strip_prefix("used_memory:")?.parse::<u32>().ok());
    ensure!(used > Some(38 * 1024), "the board is full with {used:?} bytes in use");

    for (adder, count) in ADDERS.into_iter().zip(counts) {
        verify(board, adder, adder, count)?;
        board.ask::<Vec<u8>>("DUMP", adder)?;
    }
    for (key, value) in lengths.iter().enumerate().map(|(number, &len)| filler(number, len)) {
        ensure!(board.ask::<Vec<u8>>("GET", &key)? == value, "{key} has changed");
    }
    let keys: Vec<String> = board.ask("KEYS", "*")?;
    ensure!(keys.len() == ADDERS.len() + lengths.len(), "there are {} keys", keys.len());
    board.tell("SAVE", &[""; 0])?;
    let unqueued = redis::pipe().atomic().del(&keys).exec(&mut board.0);
    ensure!(unqueued.is_err() && board.ask::<usize>("EXISTS", &keys)? == keys.len());

    let (field, member) = (&element("HSET", 1)[0], &element("SADD", 1)[0]);
    ensure!(board.ask::<String>("LPOP", "RPUSH")? == "0");
    ensure!(board.ask("HDEL", ("HSET", field))? && board.ask("SREM", ("SADD", member))?);
    ensure!(board.ask::<[String; 2]>("ZPOPMIN", "ZADD")? == ["0", "0"]);
    ensure!(board.ask::<usize>("DEL", &keys)? == keys.len());
    board.tell("SET", filler(0, 10_000))
}
