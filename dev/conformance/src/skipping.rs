//! Loads a file in which Redis 8.8 has put what Redlet does not store between what it does.

use anyhow::{Context, Result, ensure};
use redlet_keyspace::rdb::Unsupported;
use redlet_servers::{Release, Server};

use crate::sample::{Database, check_all};
use crate::{Command, Profile, Redlet, snapshots, word};

/// These fill every part of a stream's layout, and give an array each kind of element.
const COMMANDS: [&str; 12] = [
    "XADD stream 1-1 field a",
    "XADD stream 2-1 field b",
    "XADD stream IDMP producer token * field c",
    "XGROUP CREATE stream group 0",
    "XREADGROUP GROUP group consumer STREAMS stream >",
    "XNACK stream group FAIL IDS 1 1-1",
    "XGROUP CREATE empty-stream group $ MKSTREAM",
    "ARSET array 0 7 1.5 short a-text-that-is-not-short",
    "ARSET array 4000000000000 far",
    "ARINSERT inserted a b",
    "HSET expiring-field field 1",
    "HEXPIRE expiring-field 100000 FIELDS 1 field",
];

const SKIPPED: [(&str, Unsupported); 5] = [
    ("stream", Unsupported::Stream),
    ("empty-stream", Unsupported::Stream),
    ("array", Unsupported::Array),
    ("inserted", Unsupported::Array),
    ("expiring-field", Unsupported::FieldExpiry),
];

/// Checks that each such key is reported as what it is, and that every other key loads.
pub fn check() -> Result<()> {
    let (server, samples) = (Server::start(Release::Redis88)?, snapshots::contents());
    let mut client = server.connect()?;
    samples.iter().try_for_each(|sample| sample.store(&mut client))?;
    for line in COMMANDS {
        client.run(&Command(line.split(' ').map(word).collect())).context(line)?;
    }

    let mut redlet = Redlet::new(Profile::Modern);
    let skipped = redlet.load(&server.snapshot()?)?;
    let expected = SKIPPED.map(|(key, what)| (key.to_owned(), Some(what)));
    ensure!(skipped == expected.into(), "it skipped {skipped:?}");
    check_all(&samples, &mut redlet)
}
