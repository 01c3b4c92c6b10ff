//! The generated parts of the benchmarks' page and of the README.
//!
//! A part lies between the lines `<!-- NAME -->` and `<!-- end -->`, where the name is `compiler`,
//! `headline`, `host`, or `table:` and the first words of the workloads to show. A table may go on to
//! list its metrics after a `|`.

use std::fs;

use anyhow::{Context, Result};

use super::figures::Figures;
use super::{chart, headline, table};
use crate::root;

const PAGE: &str = "docs/benchmarks.md";
const README: &str = "README.md";
const CHART: &str = "docs/benchmarks.svg";
const END: &str = "<!-- end -->";

pub(super) fn write(figures: &Figures, compiler: &str) -> Result<()> {
    for (file, text) in generated(figures, compiler)? {
        fs::write(root().join(file), text)?;
    }
    Ok(())
}

pub(super) fn write_host(report: &str) -> Result<()> {
    let page = fill(&read(PAGE)?, |name| (name == "host").then(|| report.into()))?;
    Ok(fs::write(root().join(PAGE), page)?)
}

/// The first file that [`write`] would change.
pub(super) fn stale_file(figures: &Figures, compiler: &str) -> Result<Option<&'static str>> {
    for (file, text) in generated(figures, compiler)? {
        if read(file)? != text {
            return Ok(Some(file));
        }
    }
    Ok(None)
}

fn read(file: &str) -> Result<String> {
    fs::read_to_string(root().join(file)).with_context(|| format!("cannot read {file}"))
}

/// Each file that shows `figures`, and what it should hold.
fn generated(figures: &Figures, compiler: &str) -> Result<[(&'static str, String); 3]> {
    let headline = headline::table(figures)?;
    let part = |name: &str| match name {
        "compiler" => Some(format!("These figures are from `{compiler}`.\n")),
        "headline" => Some(headline.clone()),
        _ => Some(named_table(figures, name.strip_prefix("table:")?)),
    };
    let filled = |file| fill(&read(file)?, part).with_context(|| format!("cannot fill in {file}"));
    Ok([(PAGE, filled(PAGE)?), (README, filled(README)?), (CHART, chart::draw(figures)?)])
}

fn named_table(figures: &Figures, name: &str) -> String {
    let (prefixes, metrics) = name.split_once('|').unwrap_or((name, ""));
    let all = figures.workloads();
    let named = |name: &str| {
        let is_named = |workload: &&str| {
            workload.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
        };
        Vec::from_iter(all.iter().copied().filter(is_named))
    };
    let workloads = Vec::from_iter(prefixes.split_whitespace().flat_map(named));
    match &Vec::from_iter(metrics.split_whitespace())[..] {
        [] => table::side_by_side(figures, &workloads),
        metrics => table::table(figures, &workloads, metrics),
    }
}

/// `page` with each part replaced by what `text` gives for its name, if anything.
fn fill(page: &str, text: impl Fn(&str) -> Option<String>) -> Result<String> {
    let (mut filled, mut lines) = (String::new(), page.lines());
    while let Some(line) = lines.next() {
        filled += &format!("{line}\n");
        let name = line.strip_prefix("<!-- ").and_then(|rest| rest.strip_suffix(" -->"));
        if let Some(text) = name.and_then(&text) {
            let next = lines.find(|line| line.starts_with("<!--")).filter(|&next| next == END);
            next.with_context(|| format!("{line} lacks its {END}"))?;
            filled += &format!("\n{text}\n{END}\n");
        }
    }
    Ok(filled)
}

#[cfg(test)]
mod tests {
    use super::{Figures, fill, named_table};

    fn new_host(name: &str) -> Option<String> {
        (name == "host").then(|| "new\n".into())
    }

    #[test]
    fn only_the_named_part_changes() {
        let other = "<!-- compiler -->\nold\n<!-- end -->\n";
        let page = format!("prose\n<!-- host -->\nold\n<!-- end -->\n{other}");
        let expected = format!("prose\n<!-- host -->\n\nnew\n\n<!-- end -->\n{other}");
        assert_eq!(fill(&page, new_host).unwrap(), expected);
    }

    #[test]
    fn a_part_with_no_end_does_not_swallow_the_prose() {
        let page = "<!-- host -->\nprose\n<!-- compiler -->\n<!-- end -->\n";
        assert!(fill(page, new_host).is_err());
    }

    #[test]
    fn a_table_shows_the_named_metrics_at_both_levels() {
        let rows = "a-1\tredlet\tadd\t1000\na-1\tredlet\tget\t5\na-1\tredlet\tadd-s\t1200\n\
                    ab-1\tredlet\tadd\t7\n";
        let table = named_table(&Figures::parse(rows).unwrap(), " a | add");
        let lines = Vec::from_iter(table.lines().skip(2));
        assert_eq!(lines, ["| a-1      | redlet    | 1,000 / 1,200 |"]);
    }
}
