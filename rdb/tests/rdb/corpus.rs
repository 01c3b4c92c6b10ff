//! Every `.rdb` file in a folder: by default, the snapshots that Redlet's releases wrote.
//!
//! `REDLET_RDB_CORPUS` names another folder, and adds a comparison with real servers. They may have
//! to be installed, which a plain `cargo test` must not do.

use std::collections::BTreeMap;
use std::io::{Write, stderr};
use std::path::Path;
use std::time::UNIX_EPOCH;
use std::{env, fs};

use redlet_rdb::object::{Classic, Embedded, Modern, Profile};
use redlet_rdb::{Entry, FileReader, FileWriter, Unsupported};
use redlet_servers::{Client, Release, Reply, Server};

use crate::bytes::drain;
use crate::model::{Bytes, Model, text};

const VARIABLE: &str = "REDLET_RDB_CORPUS";
const OWN_FILES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../dev/conformance/tests/snapshots");

/// By database and key: the deadline, and the value or what it is instead.
type Keys = BTreeMap<(u32, Bytes), (Option<u64>, Result<Model, Unsupported>)>;

#[test]
fn each_file_loads_and_is_written_back_whole() {
    let named = env::var_os(VARIABLE);
    let folder = named.as_deref().unwrap_or(OWN_FILES.as_ref());
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let paths: Vec<_> = paths.filter(|path| path.extension() == Some("rdb".as_ref())).collect();
    assert!(!paths.is_empty(), "{folder:?} has no .rdb file");
    let mut everything = Keys::new();
    for (index, path) in paths.iter().enumerate() {
        let (name, bytes) = (path.display(), fs::read(path).unwrap());
        let ours = loaded::<Embedded>(&bytes);
        assert!(loaded::<Modern>(&bytes) == ours && loaded::<Classic>(&bytes) == ours, "{name}");
        if named.is_some() {
            assert_a_server_loads(path, &bytes, &ours);
        }
        let stored = ours.into_iter().filter(|(_, (_, value))| value.is_ok());
        everything.extend(stored.map(|((database, key), value)| {
            ((0, [format!("{index}:{database}:").into(), key].concat()), value)
        }));
    }
    assert!(named.is_some() || !everything.is_empty(), "the snapshots gave no keys");

    let all = if named.is_some() { Release::available().unwrap() } else { Vec::new() };
    let rewritten = [
        (written::<Classic>(&everything, false), &[Release::Redis62][..]),
        (written::<Modern>(&everything, false), &[Release::Valkey91]),
        (written::<Embedded>(&everything, false), &[Release::Valkey91]),
        (written::<Embedded>(&everything, true), &all),
    ];
    for (bytes, releases) in rewritten {
        assert!(loaded::<Embedded>(&bytes) == everything, "a rewritten file has other keys");
        if named.is_some() {
            releases.iter().for_each(|&release| assert_accepts(release, &bytes, &everything));
        }
    }
    if named.is_some() {
        say(format!(
            "{} files load; servers take their {} keys back",
            paths.len(),
            everything.len()
        ));
    }
}

/// Prints `line` even though the test passes, which `println!` would not.
fn say(line: String) {
    stderr().write_all((line + "\n").as_bytes()).unwrap();
}

/// Checks that a server finds the keys `ours` in the file at `path`.
fn assert_a_server_loads(path: &Path, bytes: &[u8], ours: &Keys) {
    let name = path.display();
    // Valkey reads the most versions, but is stricter than Redis about old streams.
    let relaxed = ["--rdb-version-check", "relaxed"];
    let server = Server::start_with(Release::Valkey91, &relaxed, Some(bytes))
        .or_else(|_| Server::start_with(Release::Redis70, &[], Some(bytes)));
    let is_field_expiry = ours.values().all(|key| key.1 == Err(Unsupported::FieldExpiry));
    match server {
        Ok(server) => assert_eq!(*ours, held(&server, true), "{name}"),
        // Only Redis 7.4 and later read their own field expiry.
        Err(_) if is_field_expiry && !ours.is_empty() => {
            say(format!("{name}: reported as field expiry, and no server here loads it"));
        }
        Err(error) => panic!("{name}: {error:#}"),
    }
}

fn loaded<P: Profile>(bytes: &[u8]) -> Keys {
    let now = UNIX_EPOCH.elapsed().unwrap().as_millis() as u64;
    let (mut file, mut keys) = (FileReader::new(bytes), Keys::new());
    while let Some(record) = file.next_record().unwrap() {
        let (key, deadline) = ((record.database(), text(record.key())), record.deadline());
        let value = match record.unsupported() {
            Some(what) => what.has_key().then_some(Err(what)),
            None => record.load_as::<P>().unwrap().map(|object| Ok(Model::of(&object))),
        };
        if deadline.is_none_or(|deadline| deadline >= now) {
            keys.extend(value.map(|value| (key, (deadline, value))));
        }
    }
    keys
}

/// A file of `keys`, written under `P`.
fn written<P: Profile>(keys: &Keys, portable: bool) -> Bytes {
    let objects: Vec<_> =
        keys.values().map(|(_, value)| value.as_ref().unwrap().build::<P>()).collect();
    let entries = keys.iter().zip(&objects).map(|(((_, key), (deadline, _)), object)| {
        Entry::new(key, object).with_deadline(*deadline)
    });
    let mut writer =
        if portable { FileWriter::portable(entries) } else { FileWriter::new(entries) };
    drain(4096, |buffer| writer.read(buffer))
}

/// Checks that `release` holds `keys` after it loads the file `bytes`.
fn assert_accepts(release: Release, bytes: &[u8], keys: &Keys) {
    let server = Server::start_with(release, &["--sanitize-dump-payload", "yes"], Some(bytes));
    let held = held(&server.unwrap(), false);
    // Redis 6.2 cannot tell a deadline, only whether there is one.
    let brief = |keys: &Keys| -> Vec<_> {
        keys.iter().map(|(key, value)| (key.clone(), value.0.is_some(), value.1.clone())).collect()
    };
    assert!(brief(&held) == brief(keys), "{release} holds something else");
}

/// Without `exact_deadlines`, a deadline is the time left.
fn held(server: &Server, exact_deadlines: bool) -> Keys {
    let (mut client, mut keys) = (server.connect().unwrap(), Keys::new());
    for database in 0..16 {
        client.call(&["SELECT", &database.to_string()]).unwrap();
        for key in strings(ask(&mut client, "KEYS", b"*", "")) {
            let command = if exact_deadlines { "PEXPIRETIME" } else { "PTTL" };
            let Reply::Integer(deadline) = ask(&mut client, command, &key, "") else { panic!() };
            let value = value(&mut client, &key);
            keys.insert((database, key), (deadline.try_into().ok(), value));
        }
    }
    keys
}

fn value(client: &mut Client, key: &[u8]) -> Result<Model, Unsupported> {
    const VALKEY_FIELD_EXPIRY: u8 = 22;
    let Reply::Status(kind) = ask(client, "TYPE", key, "") else { panic!() };
    let (command, rest) = match &*kind {
        "stream" => return Err(Unsupported::Stream),
        "hash" if strings(ask(client, "DUMP", key, ""))[0][0] == VALKEY_FIELD_EXPIRY => {
            return Err(Unsupported::FieldExpiry);
        }
        "string" => ("GET", ""),
        "list" => ("LRANGE", "0 -1"),
        "hash" => ("HGETALL", ""),
        "set" => ("SMEMBERS", ""),
        _ => ("ZRANGE", "0 -1 WITHSCORES"),
    };
    Ok(Model::from_words(&kind, strings(ask(client, command, key, rest))))
}

fn ask(client: &mut Client, command: &str, key: &[u8], rest: &str) -> Reply {
    let words =
        [command.as_bytes(), key].into_iter().chain(rest.split_whitespace().map(str::as_bytes));
    client.call(&words.collect::<Vec<_>>()).unwrap().into_result().unwrap()
}

fn strings(reply: Reply) -> Vec<Bytes> {
    let replies = if let Reply::Array(replies) = reply { replies } else { vec![reply] };
    replies.into_iter().map(|reply| reply.into_bytes().unwrap()).collect()
}
