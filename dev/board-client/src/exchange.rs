//! `DUMP` and `RESTORE` between the board and a real server.

use anyhow::{Result, ensure};

use crate::Client;

/// The five types, each named by the command that adds to it.
pub(crate) const ADDERS: [&str; 5] = ["APPEND", "RPUSH", "HSET", "SADD", "ZADD"];

/// The arguments with which `adder` adds its nth element. Scores rise, and are not all whole.
pub(crate) fn element(adder: &str, number: usize) -> Vec<String> {
    let text =
        if number.is_multiple_of(3) { number.to_string() } else { format!("sensor:{number}") };
    match adder {
        "HSET" => vec![text, format!("v{number}")],
        "ZADD" => vec![(number as f64 / 4.0).to_string(), text],
        _ => vec![text],
    }
}

/// Checks that `key` holds the first `count` elements and no others.
pub(crate) fn verify(client: &mut Client, key: &str, adder: &str, count: usize) -> Result<()> {
    let mut expected: Vec<_> = (0..count).map(|number| element(adder, number)).collect();
    let mut found: Vec<Vec<String>> = match adder {
        "APPEND" => {
            expected = vec![vec![expected.concat().concat()]];
            vec![vec![client.ask::<Option<String>>("GET", key)?.unwrap_or_default()]]
        }
        "RPUSH" => rows(client.ask("LRANGE", (key, 0, -1))?, 1),
        "HSET" => rows(client.ask("HGETALL", key)?, 2),
        "SADD" => rows(client.ask("SMEMBERS", key)?, 1),
        _ => {
            expected.iter_mut().for_each(|pair| pair.reverse());
            rows(client.ask("ZRANGE", (key, 0, -1, "WITHSCORES"))?, 2)
        }
    };
    if matches!(adder, "HSET" | "SADD") {
        expected.sort();
        found.sort();
    }
    ensure!(found == expected, "{key} holds {found:?} instead of {expected:?}");
    Ok(())
}

fn rows(flat: Vec<String>, width: usize) -> Vec<Vec<String>> {
    flat.chunks(width).map(<[_]>::to_vec).collect()
}

pub(crate) fn round_trips(board: &mut Client, redis: &mut Client) -> Result<()> {
    board.tell("CONFIG", ("SET", "rdb-portable", "yes"))?;
    // The board packs the first size and not the second.
    for (adder, count) in ADDERS.into_iter().flat_map(|adder| [(adder, 5), (adder, 70)]) {
        for number in 0..count {
            board.tell(adder, ("out", element(adder, number)))?;
        }
        let payload: Vec<u8> = board.ask("DUMP", "out")?;
        redis.tell("RESTORE", ("visitor", 0, payload, "REPLACE"))?;
        verify(redis, "visitor", adder, count)?;

        redis.tell(adder, ("visitor", element(adder, count)))?;
        let payload: Vec<u8> = redis.ask("DUMP", "visitor")?;
        board.tell("RESTORE", ("back", 0, payload))?;
        verify(board, "back", adder, count + 1)?;
        board.tell("DEL", ("out", "back"))?;
    }
    Ok(())
}
