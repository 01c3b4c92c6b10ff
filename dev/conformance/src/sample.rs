//! Values of every type and encoding as plain data, and the check that a database holds them.

use std::time::SystemTime;

use anyhow::{Result, bail, ensure};
use redlet_servers::{Client, Reply};

use crate::reply::strings;
use crate::{Command, Redlet, command, number, word};

/// Redlet or a server.
pub trait Database {
    /// Runs `command`. An error in the reply is an `Err`.
    fn run(&mut self, command: &Command) -> Result<Reply>;
}

impl Database for Redlet {
    fn run(&mut self, command: &Command) -> Result<Reply> {
        self.call(command).into_result()
    }
}

impl Database for Client {
    fn run(&mut self, command: &Command) -> Result<Reply> {
        self.call(command)?.into_result()
    }
}

/// A key and what it holds.
#[derive(Debug)]
pub struct Sample {
    /// The key.
    pub key: Vec<u8>,
    /// When it expires, in milliseconds since 1970.
    pub deadline: Option<i64>,
    /// Its type.
    pub kind: &'static str,
    /// As the command that reads all of it gives them: a field before its value or score.
    items: Vec<Vec<u8>>,
}

impl Sample {
    /// A value of the type `kind` that never expires.
    pub fn new(kind: &'static str, name: &str, items: impl IntoIterator<Item = Vec<u8>>) -> Self {
        Self {
            key: word(&format!("{kind}:{name}")),
            deadline: None,
            kind,
            items: items.into_iter().collect(),
        }
    }

    /// Builds it in `database`, which does not have its key.
    pub fn store(&self, database: &mut impl Database) -> Result<()> {
        let (key, items) = (&self.key, self.items.iter().cloned());
        database.run(&match self.kind {
            "string" => command!["SET", key].and(items),
            "list" => command!["RPUSH", key].and(items),
            "hash" => command!["HSET", key].and(items),
            "set" => command!["SADD", key].and(items),
            _ => command!["ZADD", key]
                .and(self.items.chunks(2).flat_map(|pair| pair.iter().rev().cloned())),
        })?;
        if let Some(deadline) = self.deadline {
            database.run(&command!["PEXPIREAT", key, deadline])?;
        }
        Ok(())
    }

    fn check(&self, database: &mut impl Database) -> Result<()> {
        let key = self.key.escape_ascii();
        let items =
            match read_all(self.kind, &self.key).map(|read| database.run(&read)).transpose()? {
                Some(Reply::Bulk(string)) => vec![string],
                Some(array @ Reply::Array(_)) => strings(array)?,
                _ => bail!("{key} is missing"),
            };
        ensure!(self.entries(&items) == self.entries(&self.items), "{key} has other contents");
        ensure!(self.has_its_deadline(database)?, "{key} has another deadline");
        Ok(())
    }

    /// In an order, and with a spelling of scores, that does not depend on who holds them.
    fn entries(&self, items: &[Vec<u8>]) -> Vec<Vec<Vec<u8>>> {
        let width = if matches!(self.kind, "hash" | "zset") { 2 } else { 1 };
        let entry = |entry: &[Vec<u8>]| match entry {
            [member, score] if self.kind == "zset" => {
                vec![member.clone(), word(&format!("{:?}", number::<f64>(score)))]
            }
            _ => entry.to_vec(),
        };
        let mut entries: Vec<_> = items.chunks(width).map(entry).collect();
        if self.kind != "list" {
            entries.sort_unstable();
        }
        entries
    }

    fn has_its_deadline(&self, database: &mut impl Database) -> Result<bool> {
        if let Ok(deadline) = database.run(&command!["PEXPIRETIME", &self.key]) {
            return Ok(deadline == Reply::Integer(self.deadline.unwrap_or(-1)));
        }
        // Redis 6.2 tells only the time that is left.
        let now = SystemTime::UNIX_EPOCH.elapsed()?.as_millis() as i64;
        Ok(match (database.run(&command!["PTTL", &self.key])?, self.deadline) {
            (Reply::Integer(left), Some(deadline)) => (now + left).abs_diff(deadline) < 60_000,
            (left, deadline) => left == Reply::Integer(-1) && deadline.is_none(),
        })
    }
}

/// The command that reads all of a value of the type `kind`.
pub(crate) fn read_all(kind: &str, key: &[u8]) -> Option<Command> {
    Some(match kind {
        "string" => command!["GET", key],
        "list" => command!["LRANGE", key, 0, -1],
        "hash" => command!["HGETALL", key],
        "set" => command!["SMEMBERS", key],
        "zset" => command!["ZRANGE", key, 0, -1, "WITHSCORES"],
        _ => return None,
    })
}

/// Checks that `database` holds `samples` and nothing else.
pub fn check_all(samples: &[Sample], database: &mut impl Database) -> Result<()> {
    let count = database.run(&command!["DBSIZE"])?;
    ensure!(
        count == Reply::Integer(samples.len() as i64),
        "there are {count:?} keys, not {}",
        samples.len()
    );
    samples.iter().try_for_each(|sample| sample.check(database))
}
