//! Payloads that real servers wrote. `cargo xtask fixtures` captures them again.

use redlet_rdb::object::{Classic, Embedded, Hash, List, Modern, Profile, Set, SortedSet, Str};
use redlet_rdb::{Object, PayloadReader, PayloadWriter};
use redlet_testkit::script::Script;

use crate::bytes::{drain, payload};
use crate::model::Model;

fn replay<P: Profile>(script: &Script) -> Object<P> {
    let (mut string, mut list, mut hash) = (Str::default(), List::default(), Hash::default());
    let (mut set, mut sorted_set) = (Set::default(), SortedSet::default());
    for command in &script.commands {
        let (words, pairs) = (&command[2..], command[2..].chunks(2));
        match &*command[0] {
            "SET" => string.set(&words[0]).unwrap(),
            "APPEND" => drop(string.append(&words[0]).unwrap()),
            "RPUSH" => list.try_extend(words).unwrap(),
            "SADD" => set.try_extend(words).unwrap(),
            "HSET" => hash.try_extend(pairs.map(|pair| (&pair[0], &pair[1]))).unwrap(),
            "ZADD" => {
                let members = pairs.map(|pair| (&pair[1], pair[0].parse().unwrap()));
                sorted_set.try_extend(members).unwrap();
            }
            other => panic!("{other} cannot be replayed"),
        }
    }
    let collections = [Object::from(list), hash.into(), set.into(), sorted_set.into()];
    collections.into_iter().find(|object| !object.is_empty()).unwrap_or(string.into())
}

fn matches<P: Profile>(extension: &str, version: u16) {
    let scripts = Script::all_in(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures")).unwrap();
    assert!(!scripts.is_empty());
    for script in scripts {
        let (object, theirs) = (replay::<P>(&script), script.fixture(extension).unwrap());
        let mut writer = PayloadWriter::new(&object);
        let expected = payload(&theirs[..theirs.len() - 10], version);
        assert_eq!(drain(64, |buffer| writer.read(buffer)), expected, "{:?}", script.path);

        let loaded = PayloadReader::new(&theirs).unwrap().load_as::<Embedded>().unwrap();
        assert_eq!(Model::of(&loaded), Model::of(&object));
    }
}

#[test]
fn classic_writes_what_redis_6_2_does() {
    matches::<Classic>("redis.dump", 9);
}

#[test]
fn modern_writes_what_valkey_does_but_for_the_version() {
    matches::<Modern>("valkey.dump", 11);
}
