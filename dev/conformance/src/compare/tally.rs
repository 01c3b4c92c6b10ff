//! What a run has compared.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use redlet_servers::Reply;

use super::Difference;
use super::exchange::{Exchange, Role};
use super::transaction::{begins, ends, is_queued};

/// Counts of what a run has compared, and of what it has excused.
#[derive(Debug, Default)]
pub struct Tally {
    /// The generated commands whose replies were compared.
    pub commands: u64,
    /// Those of them that were answered in RESP3.
    pub in_resp3: u64,
    /// The further commands that looked at contents, encodings and payloads.
    pub probes: u64,
    /// The packed values whose `DUMP` bytes were the server's.
    pub payloads: u64,
    /// How many transactions ended in each way.
    pub transactions: BTreeMap<Ending, u64>,
    /// How often each difference was excused.
    pub excused: BTreeMap<Difference, u64>,
    /// For each command that succeeded, its words that could be options, and its protocols.
    pub succeeded: BTreeMap<String, BTreeSet<String>>,
}

/// How a transaction ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ending {
    /// Every command ran and succeeded.
    Ran,
    /// Every command ran, and some gave an error.
    RanWithErrors,
    /// An error while queueing kept it from running.
    Aborted,
    /// The client gave it up.
    Discarded,
}

/// The state of a connection, as its replies show it.
#[derive(Default)]
pub(super) struct Connection {
    is_resp3: bool,
    /// How the open transaction will end if it runs.
    transaction: Option<Ending>,
}

impl Tally {
    pub(super) fn excuse(&mut self, difference: Difference) {
        *self.excused.entry(difference).or_default() += 1;
    }

    pub(super) fn count(&mut self, exchange: &Exchange, connection: &mut Connection) {
        let Exchange { command, ours, role, .. } = exchange;
        if *role != Role::Generated {
            return self.probes += 1;
        }
        if command.is("HELLO") && ours.items().is_some() {
            connection.is_resp3 = matches!(ours, Reply::Map(_));
        }
        self.commands += 1;
        self.in_resp3 += u64::from(connection.is_resp3);
        if !matches!(ours, Reply::Error(_)) && !is_queued(ours) {
            let is_option = |word: &[u8]| {
                word.len() < 12 && word.iter().all(|&b| b == b'-' || b.is_ascii_uppercase())
            };
            let options = (1..command.len()).filter(|&at| is_option(&command[at]));
            let seen = self.succeeded.entry(command.keyword(0)).or_default();
            seen.extend(options.map(|at| command.keyword(at)));
            seen.insert(if connection.is_resp3 { "RESP3" } else { "RESP2" }.into());
        }
        connection.is_resp3 &= !command.is("QUIT");
        if let Some(ending) = connection.follow_transaction(exchange) {
            *self.transactions.entry(ending).or_default() += 1;
        }
    }
}

impl Connection {
    fn follow_transaction(&mut self, Exchange { command, ours, .. }: &Exchange) -> Option<Ending> {
        let Some(if_run) = self.transaction else {
            self.transaction = begins(command).then_some(Ending::Ran);
            return None;
        };
        let (ending, transaction) = match (ends(command), ours) {
            (true, Reply::Array(_)) => (Some(if_run), None),
            (true, Reply::Error(_)) => (Some(Ending::Aborted), None),
            (true, _) => (Some(Ending::Discarded), None),
            (false, Reply::Error(_)) => (None, Some(Ending::RanWithErrors)),
            (false, _) => (None, Some(if_run)),
        };
        self.transaction = transaction;
        ending
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { commands, in_resp3, probes, payloads, transactions, .. } = self;
        write!(f, "{commands} commands ({in_resp3} in RESP3), {probes} probes, ")?;
        write!(f, "{payloads} packed payloads\n  transactions: {transactions:?}")?;
        let mut separator = "\n  excused:";
        for (difference, count) in &self.excused {
            write!(f, "{separator} {} ({count})", difference.title())?;
            separator = ",";
        }
        Ok(())
    }
}
