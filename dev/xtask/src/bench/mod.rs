//! `cargo xtask bench`: measuring Redlet and its peers.

mod chart;
mod figures;
mod headline;
mod host;
mod measure;
mod page;
mod record;
mod table;
mod wear;

use std::process::ExitCode;

use anyhow::{Result, ensure};
use pico_args::Arguments;

use measure::Selection;
pub use record::check;

const FOLDER: &str = "dev/bench";

/// Measures what `arguments` select, and prints it.
pub fn command(mut arguments: Arguments) -> Result<ExitCode> {
    let [tsv, alone, on_host, record] =
        ["--tsv", "--alone", "--host", "--record"].map(|flag| arguments.contains(flag));
    let filter: String = arguments.opt_free_from_str()?.unwrap_or_default();
    crate::finish(arguments)?;
    ensure!(!filter.starts_with("--"), "there is no option {filter:?}: see `cargo xtask help`");
    let filter = &filter.trim().to_ascii_lowercase();
    let is_whole = filter.is_empty() && !alone;
    ensure!(is_whole || !(record || on_host), "--record and --host take no filter and no --alone");

    let (figures, report);
    if on_host {
        figures = host::measure()?;
        report = host::report(&figures)?;
    } else {
        figures = Selection { filter, peers: !alone }.measure()?;
        ensure!(!figures.0.is_empty(), "no workload has {filter:?} in its name");
        report = table::side_by_side(&figures, &figures.workloads());
    }
    print!("{}", if tsv { figures.to_string() } else { report.clone() });
    for miss in record::over_ceilings(&figures, &record::ceilings()?) {
        eprintln!("{miss}");
    }
    match (record, on_host) {
        (true, true) => page::write_host(&report)?,
        (true, false) => record::write(&figures)?,
        (false, _) => {}
    }
    Ok(ExitCode::SUCCESS)
}
