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

const PEERS: [&str; 3] = ["speed-hashbrown", "speed-alloc", "speed-heapless"];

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

/// Which figures to measure.
#[derive(Clone, Copy, Debug)]
pub(super) struct Selection<'a> {
    /// A part of the workloads' names.
    pub(super) filter: &'a str,
    pub(super) peers: bool,
}

impl Selection<'_> {
    pub(super) fn measure(self) -> Result<Figures> {
        let mut figures = self.speed()?;
        for (board, metric) in [(Board::MPS2_AN385, "bytes"), (Board::MICROBIT, "bytes-m0")] {
            figures.extend(self.flash((board, metric), FLASH, "")?);
            figures.extend(self.flash((board, metric), FLASH_WITH_STORE, "store")?);
        }
        figures.extend(super::wear::measure(self)?);
        figures.retain(|figure| figure.workload.contains(self.filter));
        Ok(Figures(figures))
    }

    fn speed(self) -> Result<Vec<Figure>> {
        let mut binaries = Vec::new();
        if !["flash", "stack", "wear"].iter().any(|other| self.filter.starts_with(other)) {
            binaries.push("speed-redlet");
            binaries.extend(PEERS.iter().filter(|_| self.peers));
        }
        if "stack".contains(self.filter) || self.filter.starts_with("stack") {
            binaries.push("stack");
        }
        let images = build(("speed", ""), Board::MPS2_AN385, Optimize::Speed, &binaries)?;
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
            workload.contains(self.filter) && (self.peers || contender == REDLET)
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
    eprintln!("Measuring {package} on {}", board.name);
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
