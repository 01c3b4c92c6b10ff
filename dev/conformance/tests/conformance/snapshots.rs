//! Files that a release has written must keep opening.

use std::collections::BTreeSet;
use std::fs;

use redlet_conformance::sample::check_all;
use redlet_conformance::snapshots::{contents, folder};
use redlet_conformance::{Profile, Redlet};

#[test]
fn every_snapshot_opens_under_every_profile() {
    let samples = contents();
    for entry in fs::read_dir(folder()).unwrap() {
        let path = entry.unwrap().path();
        for profile in Profile::ALL {
            let mut redlet = Redlet::new(profile);
            let opened = redlet.load(&fs::read(&path).unwrap());
            let checked = opened.and_then(|_| check_all(&samples, &mut redlet));
            checked.unwrap_or_else(|error| panic!("{path:?} under {profile:?}: {error:#}"));
        }
    }
}

#[test]
fn the_first_release_left_every_encoding_of_every_profile() {
    let ziplists = "hash:ziplist list:linkedlist list:ziplist zset:ziplist";
    let listpacks = "hash:listpack list:listpack list:quicklist set:listpack zset:listpack";
    let shared =
        "hash:hashtable set:hashtable set:intset string:embstr string:int string:raw zset:skiplist";
    for (profile, own) in Profile::ALL.into_iter().zip([ziplists, listpacks, listpacks]) {
        let mut redlet = Redlet::new(profile);
        let path = folder().join(format!("0.1.0-{}.rdb", profile.name()));
        redlet.load(&fs::read(path).unwrap()).unwrap();
        let found = contents()
            .into_iter()
            .map(|it| format!("{}:{}", it.kind, redlet.encoding(&it.key).unwrap()));
        let expected = shared.split(' ').chain(own.split(' ')).map(String::from);
        assert_eq!(found.collect::<BTreeSet<_>>(), expected.collect());
    }
}
