//! Moves every type between each profile and each server, as payloads and as files.

use anyhow::{Context, Result, ensure};
use redlet_keyspace::{Encoding, Limits};
use redlet_servers::{Release, Server};

use crate::sample::{Database, Sample, check_all};
use crate::{Profile, Redlet, command, snapshots, word};

/// Has a server check every entry of the packed values that it loads.
pub(crate) const SANITIZE: &[&str] = &["--sanitize-dump-payload", "yes"];

type Tuning = fn(&mut Limits);

/// Checks both directions between `profile` and `release`.
pub fn check(profile: Profile, release: Release) -> Result<()> {
    let wide: Tuning = |limits| {
        (limits.list_entries, limits.list_bytes) = (usize::MAX, 1 << 20);
        (limits.hash_value, limits.packed_bytes) = (1 << 20, 1 << 20);
    };
    for (tuning, samples) in [((|_| ()) as Tuning, snapshots::contents()), (wide, large_blocks())] {
        let mut redlet = filled(profile, tuning, &samples)?;
        let encodings = encodings(&samples, &mut redlet);
        let is_too_old =
            profile != Profile::Classic && matches!(release, Release::Redis62 | Release::Redis70);
        if !is_too_old {
            export(&samples, &mut redlet, release).context("from Redlet")?;
        }
        redlet.run(&command!["CONFIG", "SET", "rdb-portable", "yes"])?;
        let server = export(&samples, &mut redlet, release).context("in the portable form")?;
        import(&samples, &encodings, &mut redlet, &server).context("to Redlet")?;
    }
    Ok(())
}

/// Values that are one packed block only under wide limits.
fn large_blocks() -> Vec<Sample> {
    let around_16383 = || (16_377..=16_384).map(|len| vec![b'a'; len]);
    vec![
        Sample::new("list", "fullest-node", (0..65_535).map(|n| word(n % 10))),
        Sample::new("list", "uncounted", (0..65_540).map(|n| word(n % 10))),
        Sample::new("list", "disputed", around_16383()),
        Sample::new("list", "undisputed", around_16383().filter(|it| it.len() != 16_378)),
        Sample::new("hash", "disputed", around_16383()),
    ]
}

pub(crate) fn filled(profile: Profile, tuning: Tuning, samples: &[Sample]) -> Result<Redlet> {
    let mut redlet = Redlet::new(profile);
    redlet.tune(tuning);
    samples.iter().try_for_each(|sample| sample.store(&mut redlet))?;
    Ok(redlet)
}

fn encodings(samples: &[Sample], redlet: &mut Redlet) -> Vec<Option<Encoding>> {
    samples.iter().map(|sample| redlet.encoding(&sample.key)).collect()
}

fn export(samples: &[Sample], redlet: &mut Redlet, release: Release) -> Result<Server> {
    let server = Server::start_with(release, SANITIZE, Some(&redlet.snapshot()?))?;
    let mut client = server.connect()?;
    check_all(samples, &mut client).context("as a file")?;
    dump_and_restore(samples, redlet, &mut client)?;
    Ok(server)
}

/// The server builds the values itself. Loaded, they must take the profile's own `encodings`.
fn import(
    samples: &[Sample],
    expected: &[Option<Encoding>],
    redlet: &mut Redlet,
    server: &Server,
) -> Result<()> {
    let mut client = server.connect()?;
    client.run(&command!["FLUSHALL"])?;
    samples.iter().try_for_each(|sample| sample.store(&mut client))?;
    for compression in ["yes", "no"] {
        client.run(&command!["CONFIG", "SET", "rdbcompression", compression])?;
        dump_and_restore(samples, &mut client, redlet)?;
        check_encodings(samples, expected, redlet).context("as a payload")?;
        redlet.load(&server.snapshot()?)?;
        check_all(samples, redlet).context("as a file")?;
        check_encodings(samples, expected, redlet).context("as a file")?;
    }
    Ok(())
}

fn check_encodings(
    samples: &[Sample],
    expected: &[Option<Encoding>],
    redlet: &mut Redlet,
) -> Result<()> {
    for (Sample { key, .. }, expected) in samples.iter().zip(expected) {
        let found = redlet.encoding(key);
        ensure!(found == *expected, "{} is {found:?}, not {expected:?}", key.escape_ascii());
    }
    Ok(())
}

fn dump_and_restore(
    samples: &[Sample],
    from: &mut impl Database,
    to: &mut impl Database,
) -> Result<()> {
    to.run(&command!["FLUSHALL"])?;
    for Sample { key, deadline, .. } in samples {
        let payload = from.run(&command!["DUMP", key])?.into_bytes()?;
        to.run(&command!["RESTORE", key, deadline.unwrap_or(0), &payload, "ABSTTL"])
            .with_context(|| format!("restoring {}", key.escape_ascii()))?;
    }
    check_all(samples, to).context("as a payload")
}
