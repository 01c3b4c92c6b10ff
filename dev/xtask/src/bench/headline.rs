//! The README's table: a few jobs, in plain words, beside what a user would otherwise pick.

use anyhow::{Context, Result};

use super::figures::{Figures, REDLET};
use super::table::{cell, markdown};

/// A job, its workload, an operation, its metric, and the peers.
type Job = (&'static str, &'static str, &'static str, &'static str, &'static [&'static str]);

const JOBS: [Job; 7] = [
    (
        "200 devices of 4 to 8 fields",
        "registry-200",
        "increment",
        "increment",
        &["hashbrown", "hashbrown+Vec"],
    ),
    ("500 keys that expire", "sessions-500", "set", "add", &["hashbrown"]),
    ("A hash of 1,000 short strings", "hash-1000", "slowest insert", "worst", &["hashbrown"]),
    ("A leaderboard of 20", "board-20", "change a score", "update", &["hashbrown+BTreeSet"]),
    ("A leaderboard of 500", "board-500", "rank", "get", &["hashbrown+BTreeSet"]),
    ("A queue of 200 messages", "queue-200", "pop", "remove", &["VecDeque"]),
    ("400 keys of 6 bytes", "addresses-400", "remove", "remove", &["hashbrown"]),
];

pub(super) fn table(figures: &Figures) -> Result<String> {
    let mut lines = Vec::new();
    for (job, workload, operation, metric, peers) in JOBS {
        let mut labels = [job, operation];
        for &contender in [REDLET].iter().chain(peers) {
            let show = |metric| {
                cell(figures, workload, contender, metric)
                    .with_context(|| format!("{workload} {metric} was not measured"))
            };
            let [job, operation] = std::mem::take(&mut labels).map(String::from);
            lines.push(vec![job, operation, contender.into(), show("heap")?, show(metric)?]);
        }
    }
    Ok(markdown(&["Data", "Operation", "Kept in", "RAM, bytes", "Instructions"], 3, lines))
}
