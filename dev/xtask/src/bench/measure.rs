//! Building and running the benchmarks' firmware.

use std::path::Path;
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result};

use super::FOLDER;
use super::figures::{Figure, Figures, REDLET};
use crate::board::Board;
use crate::firmware::{Firmware, Optimize};
use crate::image::Image;
use crate::qemu;
use crate::toolchain::artifacts;

/// The slowest peer runs a few billion instructions.
const TIME_LIMIT: Duration = Duration::from_secs(600);

const PEERS: [&str; 9] = [
    "peer-hashbrown-map",
    "peer-hashbrown-set",
    "peer-hashbrown-ranking",
    "peer-hashbrown-registry",
    "peer-hashbrown-topics",
    "peer-hashbrown-sessions",
    "peer-lru",
    "peer-alloc",
    "peer-heapless",
];

/// The binary, the workload and the contender of each flash figure.
const FLASH: &[(&str, &str, &str)] = &[
    ("flash-sds", "flash-sds", REDLET),
    ("flash-intset", "flash-intset", REDLET),
    ("flash-listpack", "flash-listpack", REDLET),
    ("flash-ziplist", "flash-ziplist", REDLET),
    ("flash-dict", "flash-dict", REDLET),
    ("flash-hashbrown", "flash-dict", "hashbrown"),
    ("flash-btreemap", "flash-dict", "BTreeMap"),
    ("flash-heapless", "flash-dict", "heapless"),
    ("flash-skiplist", "flash-skiplist", REDLET),
    ("flash-hash", "flash-hash", REDLET),
    ("flash-object", "flash-object", REDLET),
    ("flash-keyspace", "flash-keyspace", REDLET),
    ("flash-console-small", "flash-console-small", REDLET),
    ("flash-console", "flash-console", REDLET),
    ("flash-cache", "flash-cache", REDLET),
    ("flash-cache-snapshot", "flash-cache-snapshot", REDLET),
];

/// Those that need the `store` feature. It turns on the keyspace's journal, which the others must
/// not pay for.
const FLASH_WITH_STORE: &[(&str, &str, &str)] =
    &[("flash-cache-store", "flash-cache-store", REDLET)];

/// These take longest to build, and the other rows already show what a Cortex-M0 adds.
const NOT_ON_M0: [&str; 2] = ["flash-keyspace", "flash-console"];

/// Which figures to measure.
#[derive(Clone, Copy, Debug)]
pub(super) struct Selection<'a> {
    /// A part of the workloads' names.
    pub(super) filter: &'a str,
    pub(super) peers: bool,
}

impl Selection<'_> {
    pub(super) fn measure(self) -> Result<Figures> {
        // Cargo builds one firmware at a time, which often leaves a core free for the wear.
        let (firmware, wear) = thread::scope(|scope| {
            let wear = scope.spawn(|| super::wear::measure(self));
            (self.firmware(), wear.join().expect("measuring wear should not panic"))
        });
        let mut figures = [firmware?, wear?].concat();
        figures.retain(|figure| figure.workload.contains(self.filter));
        Ok(Figures(figures))
    }

    fn firmware(self) -> Result<Vec<Figure>> {
        let mut figures = [self.speed(Optimize::Speed)?, self.speed(Optimize::Size)?].concat();
        for (board, metric) in [(Board::MPS2_AN385, "bytes"), (Board::MICROBIT, "bytes-m0")] {
            figures.extend(self.flash((board, metric), FLASH, "")?);
            figures.extend(self.flash((board, metric), FLASH_WITH_STORE, "store")?);
        }
        Ok(figures)
    }

    fn speed(self, optimize: Optimize) -> Result<Vec<Figure>> {
        let mut binaries = Vec::new();
        // Only the scenarios are measured at both levels.
        let is_fast = optimize == Optimize::Speed;
        if !["flash", "stack", "wear"].iter().any(|other| self.filter.starts_with(other)) {
            binaries.push("scenarios-redlet");
            binaries.extend(is_fast.then_some("speed-redlet"));
            binaries.extend(PEERS.iter().filter(|_| self.peers));
        }
        if is_fast && ("stack".contains(self.filter) || self.filter.starts_with("stack")) {
            binaries.push("stack");
        }
        let images = build(("speed", ""), Board::MPS2_AN385, optimize, &binaries)?;
        let run = |image| {
            let arguments = ["-append", self.filter];
            qemu::run_with(Board::MPS2_AN385, image, TIME_LIMIT, &arguments)?.success()
        };
        let logs: Result<String> = thread::scope(|scope| {
            let runs: Vec<_> = images.iter().map(|image| scope.spawn(move || run(image))).collect();
            runs.into_iter().map(|run| run.join().expect("a run should not panic")).collect()
        });
        let logs = logs?;
        logs.lines()
            .filter_map(|line| line.strip_prefix("# "))
            .for_each(|note| eprintln!("{note}"));
        Ok(Figures::parse(&logs)?.0)
    }

    fn flash(
        self,
        (board, metric): (Board, &str),
        rows: &[(&str, &str, &str)],
        features: &str,
    ) -> Result<Vec<Figure>> {
        let mut rows = rows.to_vec();
        rows.retain(|&(_, workload, contender)| {
            let is_left_out = metric == "bytes-m0" && NOT_ON_M0.contains(&workload);
            workload.contains(self.filter) && (self.peers || contender == REDLET) && !is_left_out
        });
        if rows.is_empty() {
            return Ok(Vec::new());
        }
        let binaries: Vec<_> = rows.iter().map(|row| row.0).chain(["flash-nothing"]).collect();
        let mut images = build(("flash", features), board, Optimize::Size, &binaries)?;
        let nothing = images.pop().context("the baseline is missing")?.flash_bytes();
        let figure = |((binary, workload, contender), image): (_, Image)| {
            let outcome = qemu::run(board, &image, qemu::TIME_LIMIT)?;
            outcome.success().with_context(|| format!("{binary} got a wrong answer"))?;
            Ok(Figure::new(workload, contender, metric, image.flash_bytes() - nothing))
        };
        rows.into_iter().zip(images).map(figure).collect()
    }
}

/// Builds `binaries` with one cargo, so that they link side by side.
fn build(
    (package, features): (&str, &str),
    board: Board,
    optimize: Optimize,
    binaries: &[&str],
) -> Result<Vec<Image>> {
    let [first, rest @ ..] = binaries else { return Ok(Vec::new()) };
    eprintln!("Measuring {package} on {} at opt-level {}", board.name, optimize.level());
    let folder = Path::new(FOLDER).join(package);
    let mut cargo =
        Firmware::new(&folder, board).optimize(optimize).features(features).command(first)?;
    let artifacts = artifacts(cargo.args(rest.iter().flat_map(|binary| ["--bin", binary])))?;
    let image = |binary: &&str| {
        let artifact = artifacts.iter().find(|artifact| artifact["target"]["name"] == *binary);
        let path = artifact.and_then(|artifact| artifact["executable"].as_str());
        Image::open(path.with_context(|| format!("cargo built no {binary}"))?)
    };
    binaries.iter().map(image).collect()
}
