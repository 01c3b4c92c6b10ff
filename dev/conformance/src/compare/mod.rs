//! Sends the same commands to Redlet and to a server, and compares all that can be seen.

mod difference;
mod exchange;
mod judge;
mod shrink;
mod tally;
mod transaction;
mod transcript;
mod withhold;

use std::fmt;
use std::time::Instant;

use anyhow::{Result, bail};
use redlet_servers::{Client, Reply, Server};

pub use self::difference::Difference;
use self::exchange::{Exchange, Role, Route};
use self::judge::{Judge, Verdict};
pub use self::shrink::shrink;
use self::tally::Connection;
pub use self::tally::{Ending, Tally};
use self::transcript::Transcript;
use crate::generate::episode;
use crate::{Command, Profile, command};

/// How many commands may pass before the values that they named are compared in full.
const STRIDE: usize = 16;

/// The settings that an episode may change on a server.
const SETTINGS: [&str; 5] = ["hash-max-*", "set-max-*", "zset-max-*", "list-max-*", "maxmemory*"];

/// A profile and a running server to compare it with.
#[derive(Debug)]
pub struct Comparison {
    profile: Profile,
    server: Server,
    client: Client,
    /// Brings the server back to how it started.
    reset: Vec<Command>,
}

/// The first reply that is wrong.
struct Mismatch {
    exchange: Exchange,
    theirs: Reply,
    /// The commands that led to it, as they were sent.
    history: Vec<Command>,
}

impl Comparison {
    /// Starts the counterpart of `profile`.
    pub fn start(profile: Profile) -> Result<Self> {
        let mut options = vec!["--rdbcompression", "no", "--databases", "1"];
        if profile == Profile::Classic {
            // A ziplist list is then one node of the server's quicklist, with the same bytes.
            options.extend(["--list-max-ziplist-size", "-5"]);
        }
        let server = Server::start_with(profile.counterpart(), &options, None)?;
        let mut client = server.connect()?;
        let mut reset = vec![command!["HELLO", 2], command!["FLUSHALL", "SYNC"]];
        for pattern in SETTINGS {
            let settings = crate::reply::strings(client.call(&["CONFIG", "GET", pattern])?)?;
            let settings = settings
                .chunks(2)
                .filter(|pair| !pair[0].starts_with(b"maxmemory-") || pair[0].ends_with(b"policy"));
            reset.extend(settings.map(|pair| command!["CONFIG", "SET", &pair[0], &pair[1]]));
        }
        Ok(Self { profile, server, client, reset })
    }

    /// Compares the episode of `seed`. An error holds the fewest commands that show the fault.
    pub fn run(&mut self, seed: u64, tally: &mut Tally) -> Result<()> {
        let commands = episode(self.profile, seed);
        let Some(mut mismatch) = self.play(&commands, STRIDE, tally)? else { return Ok(()) };
        shrink(commands, &mut |fewer| {
            let found = self.play(fewer, 1, &mut Tally::default())?;
            Ok(found.map(|found| mismatch = found).is_some())
        })?;
        let (name, server) = (self.profile.name(), self.profile.counterpart());
        bail!(
            "it differs from {server} at seed {seed}:\n{mismatch}\
             Repeat it with `cargo xtask conformance --profile {name} --seed {seed} --commands 1`."
        )
    }

    fn play(
        &mut self,
        commands: &[Command],
        stride: usize,
        tally: &mut Tally,
    ) -> Result<Option<Mismatch>> {
        for reply in self.client.call_all(self.reset.iter().map(|command| command.as_slice()))? {
            reply.into_result()?;
        }
        let start = Instant::now();
        let mut exchanges = Transcript::record(self.profile, commands, stride, tally);
        exchanges.retain(|exchange| exchange.route != Route::RedletOnly);
        let replies = self.send(&exchanges)?;
        let judge = Judge { profile: self.profile, elapsed: start.elapsed() };
        let mut connection = Connection::default();
        for (at, (exchange, theirs)) in exchanges.iter().zip(replies).enumerate() {
            tally.count(exchange, &mut connection);
            match judge.verdict(exchange, &theirs) {
                Verdict::Same => {}
                Verdict::SamePayload => tally.payloads += 1,
                Verdict::Excused(difference) => tally.excuse(difference),
                Verdict::Parted(difference) => {
                    tally.excuse(difference);
                    break;
                }
                Verdict::Wrong => {
                    let earlier = exchanges[..at].iter().filter(|it| it.role == Role::Generated);
                    let history = earlier.map(|it| it.command.clone()).collect();
                    return Ok(Some(Mismatch { exchange: exchange.clone(), theirs, history }));
                }
            }
        }
        Ok(None)
    }

    fn send(&mut self, exchanges: &[Exchange]) -> Result<Vec<Reply>> {
        let quits = |exchange: &Exchange| exchange.command.is("QUIT");
        let mut replies = Vec::new();
        for batch in exchanges.split_inclusive(quits) {
            replies
                .extend(self.client.call_all(batch.iter().map(|it| it.for_server().as_slice()))?);
            if batch.last().is_some_and(quits) {
                self.client = self.server.connect()?;
            }
        }
        transaction::unfold(exchanges.iter().map(Exchange::for_server), &mut replies);
        Ok(replies)
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for command in self.history.iter().chain([&self.exchange.command]) {
            writeln!(f, "    {command}")?;
        }
        writeln!(f, "  Redlet: {:?}\n  server: {:?}", self.exchange.ours, self.theirs)
    }
}
