//! Measured figures, and their text form: workload, contender, metric and value, between tabs.

use std::{fmt, fs};

use anyhow::{Context, Result, bail};

use super::FOLDER;
use crate::root;

/// Redlet's name in the contender column.
pub(super) const REDLET: &str = "redlet";

/// Whether `contender` is Redlet, or one way of using it.
pub(super) fn is_ours(contender: &str) -> bool {
    contender.starts_with(REDLET)
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Figure {
    pub(super) workload: String,
    pub(super) contender: String,
    pub(super) metric: String,
    pub(super) value: u64,
}

impl Figure {
    pub(super) fn new(workload: &str, contender: &str, metric: &str, value: u64) -> Self {
        let [workload, contender, metric] = [workload, contender, metric].map(String::from);
        Self { workload, contender, metric, value }
    }

    /// What was measured, for a message.
    pub(super) fn name(&self) -> String {
        let way = self.contender.strip_prefix(REDLET).unwrap_or_default();
        format!("{} {}{way}", self.workload, self.metric)
    }
}

#[derive(Debug, Default)]
pub(super) struct Figures(pub(super) Vec<Figure>);

impl Figures {
    /// Reads rows, skipping the lines that start with `#`.
    pub(super) fn parse(text: &str) -> Result<Self> {
        let row = |line: &str| {
            let [workload, contender, metric, value] = line.split('\t').collect::<Vec<_>>()[..]
            else {
                bail!("{line:?} is not four fields between tabs");
            };
            let value = value.parse().with_context(|| format!("{line:?} ends in no number"))?;
            Ok(Figure::new(workload, contender, metric, value))
        };
        text.lines().filter(|line| !line.starts_with('#')).map(row).collect::<Result<_>>().map(Self)
    }

    /// Reads a file in the benchmarks' folder.
    pub(super) fn read(file: &str) -> Result<Self> {
        let read = || Self::parse(&fs::read_to_string(root().join(FOLDER).join(file))?);
        read().with_context(|| format!("cannot read {FOLDER}/{file}"))
    }

    pub(super) fn get(&self, workload: &str, contender: &str, metric: &str) -> Option<u64> {
        let is_it = |figure: &&Figure| {
            figure.workload == workload && figure.contender == contender && figure.metric == metric
        };
        self.0.iter().find(is_it).map(|figure| figure.value)
    }

    /// Our value for what `other` measures.
    pub(super) fn counterpart(&self, other: &Figure) -> Option<u64> {
        self.get(&other.workload, &other.contender, &other.metric)
    }

    /// The workloads, in the order they first appear.
    pub(super) fn workloads(&self) -> Vec<&str> {
        distinct(self.0.iter().map(|figure| &*figure.workload))
    }

    /// The contenders that were measured on `workload`.
    pub(super) fn contenders(&self, workload: &str) -> Vec<&str> {
        let figures = self.0.iter().filter(|figure| figure.workload == workload);
        distinct(figures.map(|figure| &*figure.contender))
    }
}

impl fmt::Display for Figures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|Figure { workload, contender, metric, value }| {
            writeln!(f, "{workload}\t{contender}\t{metric}\t{value}")
        })
    }
}

fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    names.fold(Vec::new(), |mut seen, name| {
        if !seen.contains(&name) {
            seen.push(name);
        }
        seen
    })
}

/// `value` with commas between its thousands.
pub(super) fn grouped(value: u64) -> String {
    match value {
        ..1000 => value.to_string(),
        _ => format!("{},{:03}", grouped(value / 1000), value % 1000),
    }
}
