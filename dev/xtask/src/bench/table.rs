//! Figures side by side, in Markdown that also lines up on a terminal.

use super::figures::{Figures, grouped};

/// The columns of each table: of workloads that run, of growth, of flash and stack, and of wear.
const METRICS: [&[&str]; 4] = [
    &[
        "heap",
        "peak",
        "largest",
        "add",
        "worst",
        "update",
        "increment",
        "get",
        "absent",
        "remove",
        "iterate",
        "misses",
        "save",
        "load",
    ],
    &["at-200", "at-2000"],
    &["bytes", "bytes-m0"],
    &["programmed", "erases", "read", "worst-programmed", "worst-erases", "boot-read", "keys"],
];

/// The figures of `workloads`, without the columns and the tables that would be empty.
pub(super) fn side_by_side(figures: &Figures, workloads: &[&str]) -> String {
    let is_measured = |metric: &&str| {
        figures.0.iter().any(|it| it.metric == *metric && workloads.contains(&&*it.workload))
    };
    let columns =
        METRICS.map(|metrics| Vec::from_iter(metrics.iter().copied().filter(is_measured)));
    let columns = columns.iter().filter(|metrics| !metrics.is_empty());
    columns.map(|metrics| table(figures, workloads, metrics)).collect::<Vec<_>>().join("\n")
}

/// A line for each contender of each of `workloads` that has any of `metrics`.
pub(super) fn table(figures: &Figures, workloads: &[&str], metrics: &[&str]) -> String {
    let mut lines = Vec::new();
    for &workload in workloads {
        let mut label = workload;
        for contender in figures.contenders(workload) {
            let values = metrics.iter().map(|metric| cell(figures, workload, contender, metric));
            if values.clone().any(|value| value.is_some()) {
                let names = [std::mem::take(&mut label), contender].map(String::from);
                let cells = values.map(Option::unwrap_or_default);
                lines.push(names.into_iter().chain(cells).collect());
            }
        }
    }
    markdown(&[&["Workload", "Contender"], metrics].concat(), 2, lines)
}

/// A figure, followed by its value at `opt-level = "s"` if that was measured.
pub(super) fn cell(
    figures: &Figures,
    workload: &str,
    contender: &str,
    metric: &str,
) -> Option<String> {
    let value = grouped(figures.get(workload, contender, metric)?);
    Some(match figures.get(workload, contender, &format!("{metric}-s")) {
        Some(small) => format!("{value} / {}", grouped(small)),
        None => value,
    })
}

/// A table whose first `names` columns are left-aligned, and the rest right-aligned.
pub(super) fn markdown(heading: &[&str], names: usize, mut lines: Vec<Vec<String>>) -> String {
    lines.insert(0, heading.iter().map(ToString::to_string).collect());
    let width = |column: usize| lines.iter().map(|line| line[column].len()).fold(3, usize::max);
    let widths: Vec<_> = (0..heading.len()).map(width).collect();
    let rule = widths
        .iter()
        .enumerate()
        .map(|(column, &width)| format!("{:->width$}", if column < names { "-" } else { ":" }));
    lines.insert(1, rule.collect());

    let print = |line: &Vec<String>| {
        let cells = line.iter().zip(&widths).enumerate().map(|(column, (cell, &width))| {
            if column < names { format!("| {cell:width$} ") } else { format!("| {cell:>width$} ") }
        });
        cells.chain(["|\n".into()]).collect::<String>()
    };
    lines.iter().map(print).collect()
}
