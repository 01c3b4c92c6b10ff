use std::collections::BTreeSet;

use redlet_dict::{BytesDict, Dict, DictSet, KeyDict};
use redlet_testkit::for_seeds;

use crate::squares;

fn until_done(mut step: impl FnMut(u64) -> u64) {
    let mut cursor = step(0);
    while cursor != 0 {
        cursor = step(cursor);
    }
}

#[test]
fn a_still_table_shows_each_entry_once() {
    for len in (0..80).chain([255, 256, 257, 700]) {
        let (dict, mut seen) = (squares(0..len), Vec::new());
        until_done(|cursor| dict.scan(cursor, |&key, _| seen.push(key)));
        seen.sort();
        assert!(seen.into_iter().eq(0..len));
    }
}

#[test]
fn entries_present_throughout_are_seen_while_the_table_grows_and_shrinks() {
    for_seeds(30, |rng| {
        let staying = rng.u32(1..120);
        let mut end = staying + rng.u32(..600);
        let (mut dict, mut seen) = (squares(0..end), BTreeSet::new());
        until_done(|cursor| {
            let next = dict.scan(cursor, |&key, _| _ = seen.insert(key));
            if rng.u8(..4) == 0 {
                let new_end = staying + rng.u32(..600) / rng.u32(1..20);
                (new_end..end).for_each(|key| assert!(dict.remove(&key).is_some()));
                dict.try_extend((end..new_end).map(|key| (key, 0))).unwrap();
                end = new_end;
            }
            next
        });
        assert!(seen.range(..staying).copied().eq(0..staying));
    });
}

#[test]
fn a_growing_table_shows_no_entry_twice() {
    let (mut dict, mut seen) = (squares(0..50), BTreeSet::new());
    let mut fresh = 50..2000;
    until_done(|cursor| {
        dict.try_extend(fresh.by_ref().take(7).map(|key| (key, 0))).unwrap();
        dict.scan(cursor, |&key, _| assert!(seen.insert(key)))
    });
    assert!(seen.range(..50).copied().eq(0..50));
}

#[test]
fn a_sweep_removes_all_that_it_refuses() {
    for kept in [0, 3, 500, 1000] {
        let mut dict = squares(0..1000);
        until_done(|cursor| dict.scan_retain(cursor, |&key, _| key < kept));
        assert_eq!(dict, squares(0..kept));
        assert!(
            dict.heap_bytes() <= 2 * squares(0..kept).heap_bytes() + kept.min(1) as usize * 512
        );
    }
}

#[test]
fn every_container_scans() {
    let (mut bytes, mut keyed, mut set) = (BytesDict::new(), KeyDict::new(), DictSet::new());
    bytes.insert("a", 1).unwrap();
    keyed.insert("b", b'2').unwrap();
    set.insert(b'c').unwrap();
    let mut seen = Vec::new();
    until_done(|cursor| bytes.scan(cursor, |key, value| seen.extend([key, value].concat())));
    until_done(|cursor| keyed.scan(cursor, |key, value| seen.extend(key.iter().chain([value]))));
    until_done(|cursor| set.scan(cursor, |&member| seen.push(member)));
    assert_eq!(seen, b"a1b2c");
}

#[test]
fn any_number_is_a_cursor() {
    let dict = squares(0..100);
    for cursor in [1, 63, 1 << 31, 1 << 40, u64::MAX] {
        assert!(dict.scan(cursor, |key, value| assert_eq!(key * key, *value)) < 64);
        assert_eq!(Dict::<u8, u8>::new().scan(cursor, |_, _| unreachable!()), 0);
    }
}
