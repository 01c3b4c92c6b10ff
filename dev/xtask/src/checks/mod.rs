//! `cargo xtask test`: the table of parts, and the report.

mod background;
mod boards;
mod clients;
mod console;
mod embassy;
mod host;
mod linking;
mod lints;
mod packages;

use std::process::{Child, ExitCode};
use std::time::Instant;

use anyhow::{Context, Result};
use pico_args::Arguments;
use redlet_install::is_skip;

use self::background::Background;
use crate::board::Board;

/// A name, what it shows, and the check. An [`Unavailable`](crate::Unavailable) error is a skip.
type Part = (&'static str, &'static str, fn() -> Result<()>);

const PARTS: &[Part] = &[
    ("fmt", "every workspace is formatted", lints::format),
    ("clippy", "every workspace is free of warnings", lints::clippy),
    ("features", "each library is free of warnings with each set of its features", lints::features),
    ("host", "the tests pass on the host, with all features", host::native),
    ("doc", "the documentation builds without warnings", lints::doc),
    ("api", "the public API is what its listing says", crate::api::check),
    ("packages", "another project builds and runs from the packages", packages::from_packages),
    ("git", "another project builds and runs from a git URL", packages::from_git),
    ("thumbv6m", "each feature builds for a CPU with no compare-and-swap", lints::thumbv6m),
    ("failures", "a firmware that panics or hangs is a failure", boards::failures_are_seen),
    ("examples", "the example firmware logs what it should, on each board", boards::examples),
    ("microbit", "the model test on a Cortex-M0", || boards::model(Board::MICROBIT)),
    ("lm3s6965evb", "the model test on a Cortex-M3", || boards::model(Board::LM3S6965EVB)),
    ("riscv32-virt", "the model test on RISC-V", || boards::model(Board::RISCV32_VIRT)),
    ("twins", "a budget charges each write what it takes, on RISC-V", boards::twins),
    ("unaligned", "views read the same at any address, on a Cortex-M0", boards::unaligned),
    ("formats", "each type logs its contents through defmt", boards::formats),
    ("statics", "a static buffer takes neither flash nor stack", boards::statics),
    ("steady", "a dict of constant size does not grow", boards::steady),
    ("soak", "a million operations do not wear out a 48 KiB heap", boards::soak),
    ("console", "a real client fills the board, and trades data with Redis", console::on_board),
    (
        "embassy",
        "async tasks share a keyspace while it is loaded, saved and served",
        embassy::gateway,
    ),
    ("power-cuts", "each of 60,000 reboots mounts a state that was committed", host::power_cuts),
    ("no-panic", "every operation links with no panic handler", linking::no_panic),
    ("unused-code", "float and sorted-set code is linked only when used", linking::unused_code),
    ("bench", "no figure passes its ceiling or gets over 5% worse", crate::bench::check),
    ("big-endian", "the libraries' tests pass on 32-bit PowerPC", host::big_endian),
    ("asan", "the libraries' tests pass under AddressSanitizer", host::address_sanitizer),
    ("servers", "each release of Redis and Valkey starts, answers and stops", host::servers),
    (
        "clients",
        "client libraries work with their default settings",
        clients::with_default_settings,
    ),
    ("corpus", "released snapshots load to the keys that real servers find", host::corpus),
    (
        "conformance",
        "replies, encodings and bytes are those of real servers",
        crate::conformance::check,
    ),
];

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Passed,
    Failed,
    Skipped,
}

impl Verdict {
    const ALL: [Self; 3] = [Self::Passed, Self::Failed, Self::Skipped];

    fn word(self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::Failed => "FAILED",
            Self::Skipped => "skipped",
        }
    }
}

/// Runs the parts that `arguments` name, or all of them. A failure does not stop the rest.
pub fn command(mut arguments: Arguments) -> Result<ExitCode> {
    let list = arguments.contains("--list");
    let names = arguments.finish();
    let mut parts =
        names.iter().map(|name| find(&name.to_string_lossy())).collect::<Result<Vec<_>>>()?;
    if parts.is_empty() {
        parts.extend(PARTS);
    }
    if list {
        parts.iter().for_each(|(name, about, _)| println!("{name:14} {about}"));
        return Ok(ExitCode::SUCCESS);
    }

    let background = names.is_empty().then(Background::start).transpose()?;
    parts.retain(|(name, ..)| background.is_none() || !background::PARTS.contains(name));
    let mut outcomes = Vec::from_iter(parts.into_iter().map(run));
    if let Some(background) = background {
        outcomes.extend(background.finish()?);
    }

    let (verdicts, lines): (Vec<_>, Vec<_>) = outcomes.into_iter().unzip();
    let count = |wanted| verdicts.iter().filter(|&&verdict| verdict == wanted).count();
    let [passed, failed, skipped] = Verdict::ALL.map(count);
    println!("\n{}\n\n{passed} passed, {failed} failed, {skipped} skipped", lines.join("\n"));
    Ok(if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn find(wanted: &str) -> Result<&'static Part> {
    PARTS.iter().find(|(name, ..)| name.eq_ignore_ascii_case(wanted.trim())).with_context(|| {
        let names: Vec<_> = PARTS.iter().map(|(name, ..)| *name).collect();
        format!("there is no part {wanted:?}: choose from {}", names.join(", "))
    })
}

/// Runs one part, and returns its line of the report.
fn run((name, about, check): &Part) -> (Verdict, String) {
    println!("\n== {name}: {about}");
    let start = Instant::now();
    let result = check();
    let verdict = match &result {
        Ok(()) => Verdict::Passed,
        Err(error) if is_skip(error) => Verdict::Skipped,
        Err(_) => Verdict::Failed,
    };
    if let Err(error) = result {
        println!("{name} {}: {error:#}", verdict.word());
    }
    (verdict, format!("{} {:6.1} s", report_line(name, verdict), start.elapsed().as_secs_f32()))
}

/// The start of a part's line of the report.
fn report_line(name: &str, verdict: Verdict) -> String {
    format!("{name:14} {:7}", verdict.word())
}

struct KillOnDrop(Child);

impl Drop for KillOnDrop {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
