//! The listing of the public API, which makes any change to it show in review.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use pico_args::Arguments;
use serde_json::Value;

use crate::toolchain::cargo;
use crate::workspace::libraries;
use crate::{Run, Unavailable, finish, root};

/// The version of rustdoc's JSON that `dev/api` reads, and that Rust 1.95 writes.
const JSON_FORMAT: u64 = 57;

/// `cargo xtask api`: writes the listings again.
pub fn command(arguments: Arguments) -> Result<ExitCode> {
    finish(arguments)?;
    for (path, listing) in listings()? {
        fs::write(path, listing)?;
    }
    Ok(ExitCode::SUCCESS)
}

/// Fails if the code departs from the listings.
pub fn check() -> Result<()> {
    let mut departures = Vec::new();
    for (path, listing) in listings()? {
        let recorded = fs::read_to_string(path).unwrap_or_default();
        let [old, new] = [&recorded, &listing].map(|text| BTreeSet::from_iter(text.lines()));
        departures.extend(old.difference(&new).map(|item| format!("- {item}")));
        departures.extend(new.difference(&old).map(|item| format!("+ {item}")));
    }
    ensure!(
        departures.is_empty(),
        "the public API departs from dev/api/listing:\n{}\nNothing that was released may go or \
         change. To record additions, run `cargo xtask api`",
        departures.join("\n")
    );
    Ok(())
}

/// For each library outside `internal/`, the file that records its listing and its listing now.
fn listings() -> Result<Vec<(PathBuf, String)>> {
    let libraries = libraries()?;
    let crates = Vec::from_iter(libraries.iter().map(|library| library.name.replace('-', "_")));
    let file = |name: &str| root().join(format!("dev/api/listing/{name}.txt"));
    let names = libraries.iter().filter(|library| !library.is_internal()).map(|it| &it.name);
    names.map(|name| Ok((file(name), list(name, &crates.join(","))?))).collect()
}

fn list(package: &str, crates: &str) -> Result<String> {
    let mut rustdoc = cargo("rustdoc");
    rustdoc.args(["--quiet", "--package", package, "--lib", "--all-features"]);
    rustdoc.args(["--target-dir=target/api", "--", "-Zunstable-options", "--output-format=json"]);
    // JSON output is unstable. Naming our crates keeps their dependencies on stable terms, and
    // naming the same ones each time keeps cargo from rebuilding those.
    rustdoc.env("RUSTC_BOOTSTRAP", crates).run()?;

    let name = package.replace('-', "_");
    let json = root().join(format!("target/api/doc/{name}.json"));
    let format = serde_json::from_slice::<Value>(&fs::read(&json)?)?["format_version"].take();
    let advice = format!("this rustdoc writes JSON format {format}; use Rust 1.95 for the listing");
    ensure!(format == JSON_FORMAT, Unavailable(advice));

    cargo("run").args(["--quiet", "--package=redlet-api"]).arg(json).read()
}
