//! `cargo xtask bench --host`: comparisons on this machine, as ratios within one run.

use std::process::Stdio;
use std::{env, fs};

use anyhow::{Context, Result};

use super::FOLDER;
use super::figures::{Figures, REDLET, grouped};
use super::table::markdown;
use crate::firmware::{Optimize, release};
use crate::toolchain::cargo;
use crate::{Run, root};

/// The entries over which `heap` is measured.
const ENTRIES: f64 = 100_000.0;

/// A workload, a metric, a peer, and the ratio to it that Redlet aims to stay under.
const COMPARISONS: &[(&str, &str, &str, Option<f64>)] = &[
    ("host-dict", "get", "hashbrown", Some(1.5)),
    ("host-dict", "add", "hashbrown", None),
    ("host-dict", "worst", "hashbrown", Some(0.01)),
    ("host-skiplist", "add", "skiplist", Some(1.0)),
    ("host-skiplist", "remove", "skiplist", Some(1.0)),
    ("host-skiplist", "rank", "skiplist", Some(1.0)),
    ("host-hash", "heap", "Valkey", Some(1.0)),
    ("host-set", "heap", "Valkey", Some(1.0)),
    ("host-zset", "heap", "Valkey", Some(1.0)),
    ("host-keys", "heap", "Valkey", Some(1.0)),
];

pub(super) fn measure() -> Result<Figures> {
    let mut cargo = cargo("run");
    release(&mut cargo, Optimize::Speed)
        .args(["--quiet", "--target-dir"])
        .arg(root().join("target"));
    cargo.current_dir(root().join(FOLDER).join("host")).stderr(Stdio::inherit());
    Figures::parse(&cargo.read()?)
}

/// The comparisons as a table, after a line that names the machine.
pub(super) fn report(figures: &Figures) -> Result<String> {
    let line = |&(workload, metric, peer, aim): &(&str, &str, &str, Option<f64>)| {
        let [ours, theirs] = [REDLET, peer].map(|who| figures.get(workload, who, metric));
        let (ours, theirs) = ours.zip(theirs).with_context(|| format!("no {workload} {metric}"))?;
        let show = |value| match metric {
            "heap" => format!("{:.1} B", value as f64 / ENTRIES),
            _ => format!("{} ns", grouped(value)),
        };
        let ratio = ours as f64 / theirs as f64;
        let verdict =
            aim.map(|aim| format!("{aim}: {}", if ratio < aim { "met" } else { "missed" }));
        let ratio = if ratio < 0.1 { format!("{ratio:.5}") } else { format!("{ratio:.2}") };
        let names = [workload, metric, peer].map(String::from);
        Ok([&names[..], &[show(ours), show(theirs), ratio, verdict.unwrap_or_default()]].concat())
    };
    let lines = COMPARISONS.iter().map(line).collect::<Result<_>>()?;
    let heading = ["Workload", "Metric", "Peer", "Redlet's", "Peer's", "Ratio", "Aim"];
    Ok(format!("On {}:\n\n{}", machine(), markdown(&heading, 3, lines)))
}

fn machine() -> String {
    let cpus = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = cpus.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    format!("{}, {}", model.map_or(env::consts::ARCH, |(_, model)| model), env::consts::OS)
}
