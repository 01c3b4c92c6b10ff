//! Files and payloads from Redis 8.10.2, and one file each from Redis 8.6.2 and Valkey 9.1.2.
//!
//! `expected.json` has what Redis 8.10.2 held, without its streams and arrays.

use std::collections::BTreeMap;
use std::fs;

use redlet_rdb::object::{Classic, Embedded};
use redlet_rdb::{FileReader, PayloadReader, Unsupported};
use serde_json::Value as Json;

use crate::model::{Bytes, Model, keys, load};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/newest");

fn read(name: &str) -> Bytes {
    fs::read(format!("{FOLDER}/{name}")).unwrap()
}

pub(crate) fn files() -> impl Iterator<Item = Bytes> {
    let names = fs::read_dir(FOLDER).unwrap().map(|it| it.unwrap().file_name().into_string());
    names.flatten().filter(|name| name.ends_with(".rdb")).map(|name| read(&name))
}

fn model(typed: &Json) -> Model {
    let text = |json: &Json| Bytes::from(json.as_str().unwrap());
    match typed[1].as_object() {
        Some(hash) => Model::Hash(hash.iter().map(|(a, b)| (a.clone().into(), text(b))).collect()),
        None => Model::String(text(&typed[1])),
    }
}

#[test]
fn each_holds_what_the_server_did() {
    let expected: BTreeMap<String, Json> = serde_json::from_slice(&read("expected.json")).unwrap();
    assert_eq!(expected.len(), 12);
    for (name, contents) in expected {
        let bytes = read(&name);
        if let Some(keys) = contents.as_object() {
            let keys = keys.iter().map(|(key, typed)| (key.clone().into(), model(typed)));
            let loaded = load::<Embedded>(&bytes[..]).unwrap();
            assert_eq!(load::<Classic>(&bytes[..]).as_ref(), Ok(&loaded), "{name}");
            assert_eq!(BTreeMap::from_iter(loaded), keys.collect(), "{name}");
        } else {
            let object = PayloadReader::new(&bytes).unwrap().load().unwrap();
            assert_eq!(Model::of(&object), model(&contents), "{name}");
        }
    }
}

#[test]
fn streams_and_arrays_are_reported_by_key_and_nothing_else_is() {
    let cases = [
        ("streams.rdb", "boiler:log door:log meter:log", ""),
        ("arrays.rdb", "", "hourly recent rooms"),
        ("mixed.rdb", "events", "levels"),
        ("key-notes.rdb", "", ""),
        ("valkey-import.rdb", "", ""),
    ];
    for (name, streams, arrays) in cases {
        let (bytes, mut reported) = (read(name), BTreeMap::new());
        let mut file = FileReader::new(&bytes[..]);
        while let Some(record) = file.next_record().unwrap() {
            reported.extend(record.unsupported().map(|what| (record.key().to_string(), what)));
        }
        let each =
            |keys: &'static str, what| keys.split_whitespace().map(move |it| (it.into(), what));
        let expected = each(streams, Unsupported::Stream).chain(each(arrays, Unsupported::Array));
        assert_eq!(reported, expected.collect(), "{name}");
    }
}

#[test]
fn the_keys_of_a_slot_import_load_like_any_other() {
    let bytes = read("valkey-import.rdb");
    let loaded = load::<Embedded>(&bytes[..]).unwrap();
    let count = |text: &str| loaded.iter().filter(|it| it.1 == Model::String(text.into())).count();
    assert_eq!((count("own"), count("moving"), keys(&bytes[..]).unwrap().len()), (2, 3, 5));
}
