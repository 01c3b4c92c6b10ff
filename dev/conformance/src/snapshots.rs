//! The RDB files in `tests/snapshots`, which every later release must open.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use redlet_servers::{Release, Server};

use crate::sample::{Database, Sample, check_all};
use crate::transfer::{SANITIZE, filled};
use crate::{Profile, command, word};

/// The folder that holds them.
pub fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/snapshots")
}

/// What each of them holds: every type, in every encoding of every profile.
///
/// Released files hold these values, so they never change.
pub fn contents() -> Vec<Sample> {
    let words = |text: &str| text.split(' ').map(word).collect::<Vec<_>>();
    let letters = |len| vec![b'a'; len];
    let named = |count| (0..count).map(|n| word(&format!("k{n}")));
    let numbered = |(member, n): (Vec<u8>, i64)| [member, word(n * 7 % 100)];
    let integers = |bits: &[u32]| -> Vec<_> {
        let edges = bits.iter().map(|bits| i64::MAX >> (63 - bits));
        edges.flat_map(|max| [max, -max - 1]).map(word).collect()
    };
    let mut mixed = integers(&[3, 4, 7, 8, 12, 13, 15, 16, 23, 24, 31, 32, 63]);
    mixed.extend([word(""), word("007"), word("-0"), word(b"\0\xfe\xff\r\n")]);
    let scores = words("a -inf b -1.5 c 0 d 5e-324 e 0.1 10 3 9 3 f 1e17 g 1e19 h inf");
    let lengths = [63, 64, 126, 127, 253, 254, 4095, 4096, 16_378];

    let mut expiring = Sample::new("string", "expiring", words("soon"));
    expiring.deadline = Some(20_000_000_000_123);
    vec![
        expiring,
        Sample::new("string", "empty", words("")),
        Sample::new("string", "int-8", words("-128")),
        Sample::new("string", "int-16", words("128")),
        Sample::new("string", "int-32", words("-32769")),
        Sample::new("string", "int-64", words("-9223372036854775808")),
        Sample::new("string", "embstr", words("9223372036854775808")),
        Sample::new("string", "raw\0\r\n", [(0..=255).collect()]),
        Sample::new("list", "packed", mixed.clone()),
        Sample::new("list", "many", named(2000)),
        Sample::new("list", "long-elements", lengths.map(letters)),
        Sample::new("hash", "packed", mixed.iter().flat_map(|it| [it.clone(), it.clone()])),
        Sample::new("hash", "many", named(513).zip(0..).flat_map(numbered)),
        Sample::new("hash", "long-value", [word("field"), letters(65)]),
        Sample::new("set", "int-16", integers(&[3, 15])),
        Sample::new("set", "int-32", integers(&[3, 16, 31])),
        Sample::new("set", "int-64", integers(&[3, 32, 63])),
        Sample::new("set", "packed", mixed.clone()),
        Sample::new("set", "many", named(129)),
        Sample::new("set", "many-integers", (0..513).map(word)),
        Sample::new("zset", "whole-scores", mixed.into_iter().zip(-5..).flat_map(numbered)),
        Sample::new("zset", "any-scores", scores.clone()),
        Sample::new("zset", "many", named(129).zip(0..).flat_map(numbered).chain(scores)),
        Sample::new("zset", "negative-zero", [letters(65), word(1), word("z"), word("-0")]),
    ]
}

/// Writes those that this release lacks, once Valkey has found the right values in each.
pub fn write_missing() -> Result<()> {
    let samples = contents();
    let forms = Profile::ALL.map(|profile| (profile.name(), profile, "no"));
    for (name, profile, portable) in
        forms.into_iter().chain([("portable".into(), Profile::Embedded, "yes")])
    {
        let path = folder().join(format!("{}-{name}.rdb", env!("CARGO_PKG_VERSION")));
        if path.exists() {
            continue;
        }
        let mut redlet = filled(profile, |_| (), &samples)?;
        redlet.run(&command!["CONFIG", "SET", "rdb-portable", portable])?;
        let file = redlet.snapshot()?;
        let server = Server::start_with(Release::Valkey91, SANITIZE, Some(&file))?;
        check_all(&samples, &mut server.connect()?)?;
        fs::write(&path, file)?;
        println!("wrote {}", path.display());
    }
    Ok(())
}
