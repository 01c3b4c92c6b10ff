//! The wear of a simulated flash. The work is in `dev/wear`, so that xtask does not build Redlet.

use std::process::Stdio;

use anyhow::{Result, ensure};

use super::figures::{Figure, Figures, REDLET};
use super::measure::Selection;
use crate::Run;
use crate::toolchain::cargo;

/// The one figure that has a floor and not a ceiling: how many keys fit the region.
const FEWEST_KEYS: u64 = 1400;

pub(super) fn measure(Selection { filter, peers }: Selection<'_>) -> Result<Vec<Figure>> {
    if !"wear".contains(filter) && !filter.starts_with("wear") {
        return Ok(Vec::new());
    }
    eprintln!("Measuring wear on a simulated flash");
    let mut wear = cargo("run");
    wear.args(["--quiet", "--package=wear", "--", filter]).args((!peers).then_some("--alone"));
    let Figures(figures) = Figures::parse(&wear.stderr(Stdio::inherit()).read()?)?;
    for figure in figures.iter().filter(|it| it.contender == REDLET && it.metric == "keys") {
        let (name, keys) = (figure.name(), figure.value);
        ensure!(keys >= FEWEST_KEYS, "{name} is {keys}, under its floor of {FEWEST_KEYS}");
    }
    Ok(figures)
}
