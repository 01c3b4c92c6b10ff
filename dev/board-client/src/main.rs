//! `board-client BOARD_PORT REDIS_PORT`, which `cargo xtask test console` runs.
//!
//! It leaves a portable snapshot of a full heap behind.

mod exchange;
mod full_heap;
mod line;
mod protocol;

use std::env;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use redis::{Connection, FromRedisValue, ToRedisArgs};

const REPLY_LIMIT: Duration = Duration::from_secs(120);

fn main() -> Result<()> {
    let ports = env::args().skip(1).map(|port| port.parse()).collect::<Result<Vec<u16>, _>>()?;
    let [board, redis] = ports[..] else { bail!("give the board's port and a Redis server's") };
    let passed = |what: &str, result: Result<()>| {
        result.with_context(|| format!("it is not so that {what}")).map(|()| println!("{what}"))
    };
    passed("a client that leaves spoils nothing for the next", line::clients_leave(board))?;
    passed("each client chooses its protocol", protocol::resp3_is_for_one_client(board))?;
    passed("text in UTF-16 is refused as such", protocol::utf16_is_named(board))?;
    let board = &mut Client::connect(board, "resp2")?;
    let redis = &mut Client::connect(redis, "resp2")?;
    passed("a transaction runs whole or not at all", protocol::transactions(board))?;
    passed("INFO counts clients and commands", protocol::info_counts(board))?;
    passed("large and pipelined requests arrive whole", line::nothing_is_lost(board))?;
    passed("keys expire on time", line::keeps_time(board))?;
    passed("each type goes to Redis and back", exchange::round_trips(board, redis))?;
    passed("a full board keeps its data, and can be emptied", full_heap::fill_and_read(board))
}

struct Client(Connection);

impl Client {
    fn connect(port: u16, protocol: &str) -> Result<Self> {
        let address = format!("redis://127.0.0.1:{port}/?protocol={protocol}");
        let connection = redis::Client::open(address)?.get_connection()?;
        connection.set_read_timeout(Some(REPLY_LIMIT))?;
        Ok(Self(connection))
    }

    fn ask<T: FromRedisValue>(&mut self, command: &str, arguments: impl ToRedisArgs) -> Result<T> {
        redis::cmd(command).arg(arguments).query(&mut self.0).context(command.to_owned())
    }

    fn tell(&mut self, command: &str, arguments: impl ToRedisArgs) -> Result<()> {
        self.ask(command, arguments)
    }
}
