use std::cell::Cell;
use std::collections::{BTreeMap, btree_map};

use redlet_dict::{Dict, KeyDict, keyed, map};
use redlet_testkit::{for_seeds, heap};

use crate::{bent, squares};

/// Runs the same entry operations on `$dict` and on a `BTreeMap`.
macro_rules! compare_entries {
    ($dict:expr, $module:ident) => {
        for_seeds(3, |rng| {
            let (mut dict, mut model) = ($dict, BTreeMap::new());
            for _ in 0..4000 {
                let (key, value) = (rng.u32(..400), rng.u64(..1000));
                let (entry, expected) = (dict.entry(key), model.entry(key));
                match (rng.u8(..6), entry, expected) {
                    (0, entry, expected) => {
                        assert_eq!(entry.or_default(), Ok(expected.or_default()))
                    }
                    (1, entry, expected) => assert_eq!(
                        entry.and_modify(|old| *old += value).or_insert(value),
                        Ok(expected.and_modify(|old| *old += value).or_insert(value))
                    ),
                    (
                        2,
                        $module::Entry::Occupied(mut entry),
                        btree_map::Entry::Occupied(mut expected),
                    ) => {
                        assert_eq!(entry.insert(value), expected.insert(value));
                        assert_eq!(entry.get(), expected.get());
                    }
                    (_, $module::Entry::Occupied(entry), btree_map::Entry::Occupied(expected)) => {
                        assert_eq!(entry.remove(), expected.remove());
                    }
                    (_, $module::Entry::Vacant(entry), btree_map::Entry::Vacant(expected)) => {
                        assert_eq!(entry.insert(value), Ok(expected.insert(value)));
                    }
                    (_, entry, expected) => panic!("{entry:?} is not {expected:?}"),
                }
                assert_eq!(dict.len(), model.len());
            }
            assert!(
                model.iter().all(|(&key, value)| dict.entry(key).or_default().unwrap() == value)
            );
        })
    };
}

#[test]
fn entries_match_those_of_a_map() {
    compare_entries!(Dict::new(), map);
    compare_entries!(KeyDict::new(), keyed);
}

#[test]
fn an_entry_hashes_once_and_allocates_only_to_insert() {
    let hashes = Cell::new(0);
    let mut dict = KeyDict::with_hasher(bent(|hash| {
        hashes.update(|hashes| hashes + 1);
        hash
    }));
    dict.entry("present").or_insert(1).unwrap();
    let ((), usage) = heap::measure(|| {
        assert_eq!(dict.entry("present").or_insert_with(|| unreachable!()), Ok(&mut 1));
        assert_eq!(dict.entry("absent").and_modify(|_| unreachable!()).key(), b"absent");
    });
    assert_eq!((hashes.get(), usage.requests, dict.len()), (3, 0, 1));
}

#[test]
fn an_entry_gives_its_key_back() {
    let mut dict = squares(3..4);
    assert_eq!([*dict.entry(3).key(), *dict.entry(4).key()], [3, 4]);
    let map::Entry::Vacant(entry) = dict.entry(4) else { panic!("4 is absent") };
    assert_eq!(entry.into_key(), 4);
    let map::Entry::Occupied(entry) = dict.entry(3) else { panic!("3 is present") };
    assert_eq!((entry.remove_entry(), dict.heap_bytes()), ((3, 9), 0));
}

#[test]
fn entries_print_their_keys_and_values() {
    let (mut dict, mut keyed) = (squares(3..4), KeyDict::try_from_iter([(-1, 'x')]).unwrap());
    assert_eq!(format!("{:?}", dict.entry(3)), "OccupiedEntry(3, 9)");
    assert_eq!(format!("{:?}", dict.entry(4)), "VacantEntry(4)");
    assert_eq!(format!("{:?}", keyed.entry("-1")), r#"OccupiedEntry("-1", 'x')"#);
    assert_eq!(format!("{:?}", keyed.entry(b"\xff")), r#"VacantEntry("\xff")"#);
}
