use redlet_dict::{BytesDict, Dict, DictSet, Error, KeyDict, Prng};
use redlet_testkit::heap;

use crate::{Model, assert_holds, bytes_dict, squares};

/// Sizes at which the next insertion makes the buckets, the classes, a longer first segment, a
/// second segment, or a longer directory.
const THRESHOLDS: [u32; 5] = [0, 16, 64, 128, 384];

fn model(len: u32) -> Model {
    (0..len).map(|key| (format!("key-{key:04}").into(), b"value".into())).collect()
}

#[test]
fn a_refused_insertion_or_replacement_changes_nothing() {
    let mut failures = 0;
    for len in THRESHOLDS.into_iter().chain(33..60) {
        let before = model(len);
        for (key, value) in
            [("key-9999", &b"value"[..]), ("key-0000", &[7; 40]), ("big", &[7; 300])]
        {
            let mut after = before.clone();
            let is_new = after.insert(key.into(), value.into()).is_none();
            failures += heap::fail_each_allocation(
                || bytes_dict(&before),
                |dict| dict.insert(key, value),
                |dict, result| {
                    if result != Ok(is_new) {
                        assert_eq!(result, Err(Error::OutOfMemory));
                        assert_holds(dict, &before);
                        assert_eq!(dict.heap_bytes() == 0, len == 0);
                        dict.insert(key, value).unwrap();
                    }
                    assert_holds(dict, &after);
                },
            );
        }
    }
    assert!(failures > 100);
}

#[test]
fn refused_arguments_come_back() {
    let owned = |text| Box::<str>::from(text);
    let (key, value) = (owned("key"), owned("value"));
    let (key, value) = heap::full(|| {
        let (key, value) = Dict::new().insert(key, value).unwrap_err().into_inner();
        let (key, value) = Dict::new().get_or_insert_with(key, || value).unwrap_err().into_inner();
        let value = KeyDict::new().insert("key", value).unwrap_err().into_inner();
        let value = KeyDict::new().get_or_insert_with("key", || value).unwrap_err().into_inner();
        let (key, value) = Dict::new().entry(key).or_insert(value).unwrap_err().into_inner();
        let value = KeyDict::new().entry("key").or_insert(value).unwrap_err().into_inner();
        (DictSet::new().insert(key).unwrap_err().into_inner(), value)
    });
    assert_eq!((key, value), (owned("key"), owned("value")));
}

#[test]
fn extending_says_how_far_it_got() {
    let failures = heap::fail_each_allocation(
        Dict::new,
        |dict| dict.try_extend((0..70).map(|key| (key, key * key))),
        |dict, result| {
            let len = result.map_or_else(|partial| partial.completed() as u32, |()| 70);
            assert_eq!(*dict, squares(0..len));
        },
    );
    assert!(failures > 0);
}

#[test]
fn a_refused_copy_leaks_nothing() {
    fn check<T: PartialEq + std::fmt::Debug>(original: T, copy: fn(&T) -> Result<T, Error>) {
        let compare = |(): &mut (), copy: Result<T, _>| match copy {
            Ok(copy) => assert_eq!(copy, original),
            Err(error) => assert_eq!(error, Error::OutOfMemory),
        };
        assert!(heap::fail_each_allocation(|| (), |()| copy(&original), compare) > 0);
    }

    let keyed = KeyDict::try_from_iter(squares(0..60)).unwrap();
    let set = DictSet::try_from_iter(0..60).unwrap();
    check(squares(0..60), |dict| {
        Dict::try_from_iter(dict.iter().map(|(&key, &value)| (key, value)))
    });
    check(bytes_dict(&model(140)), BytesDict::try_clone);
    check(squares(0..60), Dict::try_clone);
    check(keyed, KeyDict::try_clone);
    check(set, DictSet::try_clone);
}

#[test]
fn a_refused_reservation_is_given_back() {
    for len in [0, 40] {
        let failures = heap::fail_each_allocation(
            || squares(0..len),
            |dict| dict.try_reserve(700),
            |dict, result| {
                assert_eq!(*dict, squares(0..len));
                assert_eq!(dict.heap_bytes() == 0, len == 0 && result.is_err());
            },
        );
        assert!(failures > 0);
    }
    let (result, usage) = heap::measure(|| BytesDict::new().try_reserve(usize::MAX));
    assert_eq!((result, usage.requests), (Err(Error::TooLarge), 0));
}

#[test]
fn reading_and_overwriting_ask_for_nothing() {
    let mut dict = bytes_dict(&model(200));
    let ((), usage) = heap::measure(|| {
        assert_eq!(dict.insert("key-0007", "other"), Ok(false));
        assert_eq!(dict.get("key-0007"), Some(&b"other"[..]));
        assert!(!dict.contains_key(7) && dict.random(&mut Prng::new(1)).is_some());
        assert_eq!(dict.iter().count(), 200);
        assert_ne!(dict.scan(0, |_, _| {}), 0);
    });
    assert_eq!(usage.requests, 0);
}

#[test]
fn every_kind_of_removal_works_on_a_full_heap() {
    let key = |number: u32| format!("{number:0width$}", width = number as usize % 400);
    let keys: Vec<_> = (0..1000).map(key).collect();
    let mut dict = KeyDict::new();
    dict.try_extend(keys.iter().zip(0_u32..)).unwrap();
    heap::full(|| {
        keys.iter()
            .zip(0..200)
            .for_each(|(key, number)| assert_eq!(dict.remove(key), Some(number)));
        dict.retain(|_, number| *number >= 400);
        let mut cursor = dict.scan_retain(0, |_, number| *number >= 600);
        while cursor != 0 {
            cursor = dict.scan_retain(cursor, |_, number| *number >= 600);
        }
        assert_eq!(dict.len(), 400);
        let mut random = Prng::new(1);
        let check = |key: &[u8], &number: &u32| assert_eq!(key, keys[number as usize].as_bytes());
        for _ in 0..400 {
            dict.pop_sampled_with(&mut random, 5, |_, &number| Some(number), check).unwrap();
        }
    });
    assert_eq!((dict.len(), dict.heap_bytes()), (0, 0));
}
