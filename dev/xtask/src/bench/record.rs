//! The recorded figures, and the check that new ones are no worse.

use std::fs;

use anyhow::{Result, bail, ensure};

use super::figures::{Figure, Figures, is_ours};
use super::measure::Selection;
use super::{FOLDER, page};
use crate::board::Board;
use crate::root;
use crate::toolchain::Toolchain;

const RECORD: &str = "recorded.tsv";
const TOLERATED_PERCENT: u64 = 5;
const ADVICE: &str = "if that is intended, run `cargo xtask bench --record`";

/// Fails if one of Redlet's figures passes its ceiling, or is worse than the record allows.
pub fn check() -> Result<()> {
    let (recorded, recorded_compiler) = (Figures::read(RECORD)?, recorded_compiler()?);
    if let Some(file) = page::stale_file(&recorded, &recorded_compiler)? {
        bail!("{file} differs from the record: {ADVICE}");
    }

    let figures = Selection { filter: "", peers: false }.measure()?;
    let ceilings = ceilings()?;
    let mut faults = [missing(&figures, &ceilings), over_ceilings(&figures, &ceilings)].concat();
    if compiler()? == recorded_compiler {
        faults.extend(missing(&figures, &recorded));
        faults.extend(regressions(&figures, &recorded));
    } else {
        println!("Only the ceilings are checked, since the record is from {recorded_compiler}");
    }
    ensure!(faults.is_empty(), "\n{}", faults.join("\n"));
    println!("{} figures, {} of them with a ceiling", figures.0.len(), ceilings.0.len());
    Ok(())
}

/// Makes `figures` the record, and shows them on the page.
pub(super) fn write(figures: &Figures) -> Result<()> {
    let compiler = compiler()?;
    fs::write(root().join(FOLDER).join(RECORD), format!("# {compiler}\n{figures}"))?;
    page::write(figures, &compiler)
}

pub(super) fn ceilings() -> Result<Figures> {
    Figures::read("ceilings.tsv")
}

pub(super) fn over_ceilings(figures: &Figures, ceilings: &Figures) -> Vec<String> {
    let fault = |ceiling: &Figure| {
        let value = figures.counterpart(ceiling).filter(|&value| value > ceiling.value)?;
        Some(format!("{} is {value}, over its ceiling of {}", ceiling.name(), ceiling.value))
    };
    ceilings.0.iter().filter_map(fault).collect()
}

fn regressions(figures: &Figures, recorded: &Figures) -> Vec<String> {
    let fault = |figure: &Figure| match recorded.counterpart(figure) {
        Some(old) if figure.value * 100 <= old * (100 + TOLERATED_PERCENT) => None,
        Some(old) => {
            Some(format!("{} rose from {old} to {}: {ADVICE}", figure.name(), figure.value))
        }
        None => Some(format!("{} is new: {ADVICE}", figure.name())),
    };
    figures.0.iter().filter_map(fault).collect()
}

fn missing(figures: &Figures, expected: &Figures) -> Vec<String> {
    let ours = expected.0.iter().filter(|figure| is_ours(&figure.contender));
    let absent = ours.filter(|figure| figures.counterpart(figure).is_none());
    absent.map(|figure| format!("{} was not measured", figure.name())).collect()
}

fn compiler() -> Result<String> {
    Toolchain::for_target(Board::MPS2_AN385.target)?.version()
}

fn recorded_compiler() -> Result<String> {
    let record = fs::read_to_string(root().join(FOLDER).join(RECORD))?;
    Ok(record.lines().next().and_then(|line| line.strip_prefix("# ")).unwrap_or_default().into())
}

#[cfg(test)]
mod tests {
    use super::super::figures::REDLET;
    use super::*;

    fn add(value: u64) -> Figures {
        Figures(vec![Figure::new("hash-32", REDLET, "add", value)])
    }

    #[test]
    fn a_figure_may_rise_by_five_percent_and_no_more() {
        assert!(regressions(&add(1050), &add(1000)).is_empty());
        assert!(regressions(&add(1051), &add(1000))[0].starts_with("hash-32 add rose from 1000"));
    }

    #[test]
    fn a_figure_may_reach_its_ceiling_but_not_pass_it() {
        assert!(over_ceilings(&add(1300), &add(1300)).is_empty());
        assert_eq!(over_ceilings(&add(1301), &add(1300)).len(), 1);
    }

    #[test]
    fn a_figure_may_neither_appear_nor_vanish_unrecorded() {
        assert_eq!(regressions(&add(1), &Figures::default()).len(), 1);
        assert_eq!(missing(&Figures::default(), &add(1)), ["hash-32 add was not measured"]);
    }
}
