//! Figures side by side, in Markdown that also lines up on a terminal.

use super::figures::{Figures, grouped};

/// The metrics of the workloads that run, in the order of their columns.
pub(super) const COSTS: &[&str] =
    &["heap", "peak", "largest", "add", "worst", "get", "remove", "iterate"];

/// The metrics of flash and stack.
pub(super) const SIZES: &[&str] = &["bytes", "bytes-m0"];

/// A line for each contender of each of `workloads` that has any of `metrics`.
pub(super) fn side_by_side(figures: &Figures, workloads: &[&str], metrics: &[&str]) -> String {
    let mut lines = Vec::new();
    for &workload in workloads {
        let mut label = workload;
        for contender in figures.contenders(workload) {
            let values = metrics.iter().map(|metric| figures.get(workload, contender, metric));
            if values.clone().any(|value| value.is_some()) {
                let names = [std::mem::take(&mut label), contender].map(String::from);
                let cells = values.map(|value| value.map(grouped).unwrap_or_default());
                lines.push(names.into_iter().chain(cells).collect());
            }
        }
    }
    markdown(&[&["Workload", "Contender"], metrics].concat(), 2, lines)
}

/// A table whose first `names` columns are set left, and the rest right. Empty if `lines` is.
pub(super) fn markdown(heading: &[&str], names: usize, mut lines: Vec<Vec<String>>) -> String {
    if lines.is_empty() {
        return String::new();
    }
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
