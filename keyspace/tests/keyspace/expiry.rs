use std::collections::BTreeSet;

use redlet_keyspace::{Expiry, Keyspace, Policy, Prng};

use crate::{filled, key};

#[test]
fn a_key_lasts_through_its_deadline() {
    let mut keys = Keyspace::new();
    keys.set_time(10);
    keys.set_with("key", 1, Expiry::After(90)).unwrap();
    assert_eq!((keys.deadline("key"), keys.time_to_live("key")), (Some(100), Some(90)));
    keys.set_time(100);
    assert_eq!(keys.string_mut("key").unwrap().increment(1), Ok(2));
    assert!(keys.get("key").is_some() && keys.time_to_live("key") == Some(0));

    keys.set_time(101);
    assert_eq!(
        (keys.peek("key"), keys.deadline("key"), keys.time_to_live("key")),
        (None, None, None)
    );
    assert_eq!(keys.len(), 1);
    assert_eq!(keys.get("key"), None);
    let stats = keys.stats();
    assert_eq!((stats.hits, stats.misses, stats.expired, keys.heap_bytes()), (1, 1, 1, 0));
}

#[test]
fn a_span_past_the_end_of_time_never_ends() {
    let mut keys = Keyspace::new();
    keys.set_time(5);
    keys.set_with("key", 1, Expiry::After(u64::MAX)).unwrap();
    keys.set_time(u64::MAX);
    assert!(keys.contains_key("key"));
}

#[test]
fn a_sweep_does_bounded_work_and_goes_on_where_it_stopped() {
    let mut keys = filled(Policy::NoEviction, 2000);
    keys.set_time(1_001_000);
    assert_eq!(keys.sweep(0), 0);
    let removed: Vec<_> = (0..300).map(|_| keys.sweep(2)).collect();
    assert!(removed.iter().all(|&count| count < 20));
    assert_eq!((removed.iter().sum::<usize>(), keys.stats().expired), (500, 500));

    keys.set_time(2_000_000);
    assert_eq!(keys.sweep(usize::MAX), 500);
    assert_eq!((keys.len(), keys.volatile_len()), (1000, 0));
}

#[test]
fn no_step_of_a_sweep_is_spent_on_nothing() {
    for number in 0..20 {
        let mut keys = Keyspace::new();
        keys.set_with(number, 1, Expiry::At(5)).unwrap();
        keys.set_time(6);
        assert_eq!(keys.sweep(1), 1);
    }
}

#[test]
fn a_scan_sees_every_lasting_key_and_no_expired_one() {
    let mut keys = filled(Policy::NoEviction, 600);
    keys.set_time(2_000_000);
    let (mut seen, mut cursor) = (BTreeSet::new(), 0);
    for step in 0.. {
        cursor = keys.scan(cursor, |key, _| _ = seen.insert(key.to_vec()));
        if cursor == 0 {
            break;
        }
        keys.sweep(1);
        keys.set(step, 1).unwrap();
    }
    assert!((0..600).all(|number| seen.contains(key(number).as_bytes()) == (number % 2 == 0)));
}

#[test]
fn a_random_key_is_any_that_has_not_expired() {
    let (mut keys, mut random) = (Keyspace::new(), Prng::new(1));
    (0..1000).for_each(|number| keys.set_with(number, 1, Expiry::At(5)).unwrap());
    keys.set_time(6);
    assert_eq!(keys.random(&mut random), None);
    ["a", "b", "c"].into_iter().for_each(|key| keys.set(key, 1).unwrap());
    let drawn: BTreeSet<_> = (0..25).map(|_| keys.random(&mut random).unwrap().0).collect();
    assert_eq!(drawn, [&b"a"[..], b"b", b"c"].into());
}
