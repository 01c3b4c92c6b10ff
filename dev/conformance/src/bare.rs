//! Tests bare ziplists and listpacks on the edge cases that the five types never reach.

use anyhow::{Result, bail, ensure};
use redlet_base::packed::{Format, Packed};
use redlet_listpack::Listpack;
use redlet_servers::{Release, Server};
use redlet_testkit::Rng;
use redlet_testkit::inputs::pick;
use redlet_ziplist::Ziplist;

use crate::reply::payload_body;
use crate::sample::Database;
use crate::transfer::SANITIZE;
use crate::{Command, command, word};

const SEEDS: u64 = 40;
const CHANGES: i64 = 100;

/// What an entry's `prevlen` gains when the entry before it reaches 254 bytes.
const PREVLEN_GROWTH: usize = 4;

/// Takes a ziplist and a listpack back and forth across the 65,535 entries that a header counts.
pub fn check_long_counts() -> Result<()> {
    const HASH_ZIPLIST: u8 = 13;
    const HASH_LISTPACK: u8 = 16;
    cross_the_count(Ziplist::new(), HASH_ZIPLIST, Release::Redis62)?;
    cross_the_count(Listpack::new(), HASH_LISTPACK, Release::Redis70)?;
    cross_the_count(Listpack::new(), HASH_LISTPACK, Release::Valkey91)
}

fn cross_the_count<F: Format>(mut hash: Packed<F>, kind: u8, release: Release) -> Result<()> {
    const FIELDS: i64 = 32_770;
    (0..FIELDS * 2).try_for_each(|entry| hash.push_back(entry))?;
    // The key `k` with a 32-bit length, and a checksum of zero, which servers do not check.
    let (bytes, end) = (hash.as_bytes(), [0xff, 0, 0, 0, 0, 0, 0, 0, 0]);
    let file = [
        b"REDIS0009",
        &[kind, 1, b'k', 0x80][..],
        &(bytes.len() as u32).to_be_bytes(),
        bytes,
        &end,
    ];
    let options = [SANITIZE, &["--rdbcompression", "no", "--hash-max-ziplist-entries", "40000"]];
    let server = Server::start_with(release, &options.concat(), Some(&file.concat()))?;
    let mut client = server.connect()?;
    for step in 0..10 {
        if step < 5 {
            // A failure would show in the bytes.
            let _ = hash.remove_range(0, 1);
            client.run(&command!["HDEL", "k", step * 2])?;
        } else {
            hash.push_back(-step).and_then(|()| hash.push_back(step))?;
            client.run(&command!["HSET", "k", -step, step])?;
        }
        let payload = client.run(&command!["DUMP", "k"])?.into_bytes()?;
        let is_same = payload_body(&payload).ends_with(hash.as_bytes());
        ensure!(is_same, "{} entries have other bytes on {release}", hash.len());
    }
    Ok(())
}

/// Compares a ziplist's bytes with those of Redis 6.2 after each of many changes, and returns how
/// many of them cascaded.
pub fn check_cascades() -> Result<usize> {
    let options = ["--rdbcompression", "no", "--list-max-ziplist-size", "-5"];
    let server = Server::start_with(Release::Redis62, &options, None)?;
    let mut client = server.connect()?;
    let (mut on_insert, mut on_removal) = (0, 0);
    for seed in 0..SEEDS {
        let (mut rng, mut list) = (Rng::with_seed(seed), Ziplist::new());
        let (mut commands, mut states) = (vec![command!["DEL", "k"]], Vec::new());
        for serial in 0..CHANGES {
            let (len, padding) = (list.len(), overhead(&list));
            commands.extend([change(&mut list, serial, &mut rng)?, command!["DUMP", "k"]]);
            states.push(list.as_bytes().to_vec());
            // More than the entry itself and its neighbour can account for.
            on_insert +=
                usize::from(list.len() > len && overhead(&list) > padding + 7 + PREVLEN_GROWTH);
            on_removal +=
                usize::from(list.len() < len && overhead(&list) > padding + PREVLEN_GROWTH);
        }
        let replies = client.call_all(commands.iter().map(|command| command.as_slice()))?;
        for (at, (ours, dump)) in
            states.iter().zip(replies.into_iter().skip(2).step_by(2)).enumerate()
        {
            if !payload_body(&dump.into_bytes()?).ends_with(ours) {
                let changes = commands.iter().skip(1).step_by(2).take(at + 1);
                let lines: Vec<_> = changes.map(Command::to_string).collect();
                bail!("a ziplist differs from Redis 6.2's at seed {seed}:\n{}", lines.join("\n"));
            }
        }
    }
    ensure!(
        on_insert > 0 && on_removal > 0,
        "{on_insert} insertions and {on_removal} removals cascaded"
    );
    Ok(on_insert + on_removal)
}

/// The bytes that are not the text of an element.
fn overhead(list: &Ziplist) -> usize {
    list.as_bytes().len() - list.iter().map(|element| element.len()).sum::<usize>()
}

/// Changes `list` at random, and returns the command that does the same. No element comes twice.
fn change(list: &mut Ziplist, serial: i64, rng: &mut Rng) -> Result<Command> {
    let mut new = word(serial);
    new.resize(
        new.len().max(pick(rng, &[0, 3, 247, 248, 249, 250, 250, 250, 250, 251, 300])),
        b'a',
    );
    let at = rng.i64(0..list.len().max(1) as i64);
    let old = list.get(at).map(word).unwrap_or_default();
    Ok(match if list.len() < 8 { 0 } else { rng.u8(..8) } {
        0 => list.push_back(&new).map(|()| command!["RPUSH", "k", &new])?,
        1 => list.push_front(&new).map(|()| command!["LPUSH", "k", &new])?,
        2 | 3 => list.insert(at, &new).map(|()| command!["LINSERT", "k", "BEFORE", &old, &new])?,
        4 => list.replace(at, &new).map(|()| command!["LSET", "k", at, &new])?,
        _ => list.remove_range(at, at).map(|_| command!["LREM", "k", 1, &old])?,
    })
}
