//! `cargo xtask bench`: measuring Redlet and its peers.

mod figures;
mod measure;
mod table;

use std::process::ExitCode;

use anyhow::{Result, ensure};
use pico_args::Arguments;

use figures::Figures;
use measure::Selection;

const FOLDER: &str = "dev/bench";

/// Measures what `arguments` select, and prints it.
pub fn command(mut arguments: Arguments) -> Result<ExitCode> {
    let tsv = arguments.contains("--tsv");
    let peers = !arguments.contains("--alone");
    let filter: String = arguments.opt_free_from_str()?.unwrap_or_default();
    crate::finish(arguments)?;

    let figures = Selection { filter: &filter, peers }.measure()?;
    ensure!(!figures.0.is_empty(), "no workload has {filter:?} in its name");
    if tsv {
        print!("{figures}");
    } else {
        for metrics in [table::COSTS, table::SIZES] {
            println!("{}", table::side_by_side(&figures, &figures.workloads(), metrics));
        }
    }
    for ceiling in Figures::read("ceilings.tsv")?.0 {
        if let Some(value) = figures.counterpart(&ceiling).filter(|&value| value > ceiling.value) {
            eprintln!("{} is {value}, over its ceiling of {}", ceiling.name(), ceiling.value);
        }
    }
    Ok(ExitCode::SUCCESS)
}
