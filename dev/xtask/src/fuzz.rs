//! `cargo xtask fuzz`

use std::num::NonZeroU16;
use std::process::{Command, ExitCode};
use std::{env, fs};

use anyhow::{Context, Result};
use pico_args::Arguments;
use redlet_install::{on_path, tool_folder};

use crate::toolchain::{cargo, nightly_cargo};
use crate::{Run, root};

const FOLDER: &str = "dev/fuzz";
const DEFAULT_MINUTES: u16 = 10;

/// Later versions, of it or of its dependencies, may need a newer Rust than this project does.
const LOCKED_CARGO_FUZZ: [&str; 2] = ["--locked", "cargo-fuzz@0.13.2"];

/// Fuzzes the target that `arguments` name, or each in turn, and stops at the first finding.
pub fn command(mut arguments: Arguments) -> Result<ExitCode> {
    let minutes = arguments
        .opt_value_from_str("--minutes")
        .context("--minutes takes a whole number from 1 to 65535")?
        .map_or(DEFAULT_MINUTES, NonZeroU16::get);
    let wanted: Option<String> = arguments.opt_free_from_str()?;
    crate::finish(arguments)?;

    let mut targets = targets()?;
    if let Some(wanted) = wanted {
        let found = targets.iter().find(|target| target.eq_ignore_ascii_case(wanted.trim()));
        let choices =
            || format!("there is no target {wanted:?}: choose from {}", targets.join(", "));
        targets = vec![found.with_context(choices)?.clone()];
    }
    for target in targets {
        eprintln!("Fuzzing {target} for {minutes} min");
        cargo_fuzz()?
            .args(["run", "--fuzz-dir", FOLDER, &target, "--"])
            .arg(format!("-max_total_time={}", u32::from(minutes) * 60))
            // With no corpus, starting from tiny inputs would take minutes to reach ones long
            // enough to describe a change.
            .arg("-len_control=0")
            // An input that takes this many seconds is a hang, and so a finding.
            .args(["-timeout=30", "-print_final_stats=1"])
            .run()?;
    }
    Ok(ExitCode::SUCCESS)
}

/// The names of the files in `fuzz_targets`.
fn targets() -> Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(root().join(FOLDER).join("fuzz_targets"))? {
        names.extend(entry?.file_name().to_string_lossy().strip_suffix(".rs").map(String::from));
    }
    names.sort();
    Ok(names)
}

/// `cargo +nightly fuzz`, installed under `target/tools` if it is not on the `PATH`.
fn cargo_fuzz() -> Result<Command> {
    let mut fuzz = nightly_cargo("fuzz")?;
    if on_path("cargo-fuzz").is_none() {
        let tool = tool_folder("cargo-fuzz", |folder| {
            eprintln!("Installing cargo-fuzz under target/tools with cargo");
            cargo("install").args(LOCKED_CARGO_FUZZ).args(["--quiet", "--root"]).arg(folder).run()
        })?;
        let inherited = env::var_os("PATH").unwrap_or_default();
        fuzz.env("PATH", env::join_paths(env::split_paths(&inherited).chain([tool.join("bin")]))?);
    }
    Ok(fuzz)
}
