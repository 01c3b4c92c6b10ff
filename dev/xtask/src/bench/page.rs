//! The generated parts of the benchmarks' page.
//!
//! A part lies between the lines `<!-- NAME -->` and `<!-- end -->`, where the name is `compiler`,
//! `ceilings`, `host`, or `table:` and the prefixes of the workloads to show.

use std::fs;

use anyhow::{Context, Result};

use super::figures::{Figure, Figures, grouped};
use super::table::{self, markdown};
use super::{chart, record};
use crate::root;

const PAGE: &str = "docs/benchmarks.md";
const CHART: &str = "docs/benchmarks.svg";
const END: &str = "<!-- end -->";

pub(super) fn write(figures: &Figures, compiler: &str) -> Result<()> {
    fs::write(root().join(CHART), chart::draw(figures)?)?;
    Ok(fs::write(root().join(PAGE), with_figures(figures, compiler)?)?)
}

pub(super) fn write_host(report: &str) -> Result<()> {
    let page = fill(&read(PAGE)?, |name| (name == "host").then(|| report.into()))?;
    Ok(fs::write(root().join(PAGE), page)?)
}

/// Whether [`write`] would change nothing.
pub(super) fn shows(figures: &Figures, compiler: &str) -> Result<bool> {
    Ok(read(PAGE)? == with_figures(figures, compiler)? && read(CHART)? == chart::draw(figures)?)
}

fn read(file: &str) -> Result<String> {
    fs::read_to_string(root().join(file)).with_context(|| format!("cannot read {file}"))
}

fn with_figures(figures: &Figures, compiler: &str) -> Result<String> {
    let ceilings = record::ceilings()?;
    fill(&read(PAGE)?, |name| match name {
        "compiler" => Some(format!("These figures are from `{compiler}`.\n")),
        "ceilings" => Some(against(figures, &ceilings)),
        _ => {
            let prefixes = name.strip_prefix("table:")?.split_whitespace();
            let all = figures.workloads();
            let starting = |prefix| all.iter().filter(move |workload| workload.starts_with(prefix));
            Some(table::side_by_side(
                figures,
                &Vec::from_iter(prefixes.flat_map(starting).copied()),
            ))
        }
    })
}

fn against(figures: &Figures, ceilings: &Figures) -> String {
    let line = |ceiling: &Figure| {
        let value = figures.counterpart(ceiling).map_or("not measured".into(), |value| {
            grouped(value) + if value > ceiling.value { " (over)" } else { "" }
        });
        vec![ceiling.workload.clone(), ceiling.metric.clone(), value, grouped(ceiling.value)]
    };
    markdown(&["Workload", "Metric", "Redlet", "Ceiling"], 2, ceilings.0.iter().map(line).collect())
}

/// `page` with each part replaced by what `text` gives for its name, if anything.
fn fill(page: &str, text: impl Fn(&str) -> Option<String>) -> Result<String> {
    let (mut filled, mut lines) = (String::new(), page.lines());
    while let Some(line) = lines.next() {
        filled += &format!("{line}\n");
        let name = line.strip_prefix("<!-- ").and_then(|rest| rest.strip_suffix(" -->"));
        if let Some(text) = name.and_then(&text) {
            let next = lines.find(|line| line.starts_with("<!--")).filter(|&next| next == END);
            next.with_context(|| format!("in {PAGE}, {line} lacks its {END}"))?;
            filled += &format!("\n{text}\n{END}\n");
        }
    }
    Ok(filled)
}

#[cfg(test)]
mod tests {
    use super::fill;

    fn new_host(name: &str) -> Option<String> {
        (name == "host").then(|| "new\n".into())
    }

    #[test]
    fn only_the_named_part_changes() {
        let other = "<!-- ceilings -->\nold\n<!-- end -->\n";
        let page = format!("prose\n<!-- host -->\nold\n<!-- end -->\n{other}");
        let expected = format!("prose\n<!-- host -->\n\nnew\n\n<!-- end -->\n{other}");
        assert_eq!(fill(&page, new_host).unwrap(), expected);
    }

    #[test]
    fn a_part_with_no_end_does_not_swallow_the_prose() {
        let page = "<!-- host -->\nprose\n<!-- ceilings -->\n<!-- end -->\n";
        assert!(fill(page, new_host).is_err());
    }
}
