//! The program behind `cargo xtask conformance`.

use std::process::ExitCode;
use std::{panic, thread};

use anyhow::{Context, Result, bail};
use pico_args::Arguments;
use redlet_conformance::compare::{Comparison, Tally};
use redlet_conformance::{
    Profile, bare, coverage, sampling, scanning, skipping, snapshots, transfer,
};
use redlet_servers::Release;

/// How many commands are compared when no number is given.
const USUAL_COMMANDS: u64 = 240_000;

/// A profile's run of this many commands from the first seed must have tried everything.
const THOROUGH_COMMANDS: u64 = USUAL_COMMANDS / 3;

fn main() -> ExitCode {
    let Err(error) = run(Arguments::from_env()) else { return ExitCode::SUCCESS };
    eprintln!("error: {error:#}");
    ExitCode::FAILURE
}

fn run(mut arguments: Arguments) -> Result<()> {
    let writes_snapshots = arguments.contains("--snapshots");
    let commands: Option<u64> = arguments.opt_value_from_str("--commands").context("--commands")?;
    let seed: Option<u32> = arguments.opt_value_from_str("--seed").context("--seed")?;
    let profile = arguments.opt_value_from_fn("--profile", profile_named)?;
    if let Some(argument) = arguments.finish().first() {
        bail!("unexpected argument {argument:?}: see `cargo xtask help`");
    }
    if writes_snapshots {
        return snapshots::write_missing();
    }

    let profiles = profile.map_or(Profile::ALL.to_vec(), |profile| vec![profile]);
    if commands.is_none() {
        coverage::check_options()?;
        bare::check_long_counts()?;
        println!(
            "after {} cascading updates, a ziplist has a server's bytes",
            bare::check_cascades()?
        );
        let releases = Release::available()?;
        if releases.contains(&Release::Redis88) {
            skipping::check().context("loading a file of Redis 8.8")?;
            println!("the streams and arrays of Redis 8.8 are skipped, and its other keys load");
        }
        in_parallel(&profiles, |profile| check_fixed(profile, &releases))?;
    }
    let share = commands.unwrap_or(USUAL_COMMANDS).div_ceil(profiles.len() as u64);
    in_parallel(&profiles, |profile| compare(profile, seed.unwrap_or(0).into(), share))
}

fn profile_named(name: &str) -> Result<Profile> {
    let mut profiles = Profile::ALL.into_iter();
    let found = profiles.find(|profile| profile.name().eq_ignore_ascii_case(name.trim()));
    found.context("the profiles are classic, modern and embedded")
}

/// Runs `check` for each profile, and reports every failure.
fn in_parallel(profiles: &[Profile], check: impl Fn(Profile) -> Result<()> + Sync) -> Result<()> {
    let errors: Vec<_> = thread::scope(|scope| {
        let threads: Vec<_> =
            profiles.iter().map(|profile| scope.spawn(|| check(*profile))).collect();
        let results =
            threads.into_iter().map(|it| it.join().unwrap_or_else(|why| panic::resume_unwind(why)));
        let named = results.zip(profiles).map(|(result, profile)| result.context(profile.name()));
        named.filter_map(Result::err).map(|error| format!("{error:#}")).collect()
    });
    if errors.is_empty() { Ok(()) } else { bail!("{}", errors.join("\n\n")) }
}

/// The checks that take no seed from the command line.
fn check_fixed(profile: Profile, releases: &[Release]) -> Result<()> {
    for &release in releases {
        transfer::check(profile, release).with_context(|| format!("exchanging with {release}"))?;
    }
    sampling::check(profile)?;
    scanning::check(profile)?;
    println!(
        "{}: payloads and files go both ways, picks are fair, scans miss nothing",
        profile.name()
    );
    Ok(())
}

fn compare(profile: Profile, first: u64, commands: u64) -> Result<()> {
    let (mut comparison, mut tally, mut last) =
        (Comparison::start(profile)?, Tally::default(), first);
    comparison.run(first, &mut tally)?;
    while tally.commands < commands {
        last += 1;
        comparison.run(last, &mut tally)?;
    }
    // Some commands and options are never sent to Redis 6.2.
    if first == 0 && commands >= THOROUGH_COMMANDS && profile != Profile::Classic {
        coverage::check_successes(&tally)?;
    }
    println!(
        "{} agrees with {} at seeds {first} to {last}: {tally}",
        profile.name(),
        profile.counterpart()
    );
    Ok(())
}
