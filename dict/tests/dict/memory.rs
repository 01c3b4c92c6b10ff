use std::fmt::Debug;

use redlet_dict::{BytesDict, Dict, DictSet, KeyDict};
use redlet_testkit::heap;

use crate::{Model, assert_holds, bytes_dict, squares};

#[test]
fn a_dict_held_at_100_entries_does_not_grow() {
    let key = |number: u32| format!("key-{number:05}");
    let mut dict = BytesDict::new();
    (0..100).for_each(|number| assert_eq!(dict.insert(&key(number), "value"), Ok(true)));
    let settled = dict.heap_bytes();
    let ((), usage) = heap::measure(|| {
        for oldest in 0..10_000 {
            assert!(dict.remove(&key(oldest)));
            assert_eq!(dict.insert(&key(oldest + 100), "value"), Ok(true));
            assert!(dict.heap_bytes() <= settled);
        }
    });
    assert!(usage.growth <= 0);
}

#[test]
fn heap_bytes_follows_the_allocator_all_the_way_down() {
    let (mut dict, usage) = heap::measure(|| squares(0..3000));
    let mut live = usage.growth;
    for key in 0..3000 {
        assert_eq!(dict.heap_bytes() as isize, live);
        live += heap::measure(|| dict.remove(&key)).1.growth;
    }
    assert_eq!((live, dict.heap_bytes()), (0, 0));
}

#[test]
fn reserved_buckets_are_used_and_can_be_given_back() {
    let mut dict = squares(0..10);
    let small = dict.heap_bytes();
    dict.try_reserve(2000).unwrap();
    assert!(dict.heap_bytes() > small + 1000 * size_of::<usize>());
    dict.shrink_to_fit();
    assert!(dict.heap_bytes() <= small);
    assert_eq!(dict, squares(0..10));
    dict.clear();
    assert_eq!((dict.len(), dict.heap_bytes()), (0, 0));
}

#[test]
fn trimming_pages_frees_their_vacant_slots_and_keeps_every_entry() {
    // Three sizes of entry, so that some page is partly filled.
    let entry = |key: u8| (vec![key], vec![key; usize::from(key % 3) * 20]);
    let model: Model = (0..200).map(entry).collect();
    let mut dict = bytes_dict(&model);
    let untrimmed = dict.heap_bytes() as isize;
    let growth = heap::measure(|| dict.trim_pages()).1.growth;
    assert_eq!(dict.heap_bytes() as isize, untrimmed + growth);
    // With one record to a page, no slot is ever vacant.
    assert!(growth < 0 || cfg!(redlet_own_blocks));
    assert_holds(&dict, &model);
}

#[test]
fn zero_sized_entries_are_counted() {
    let (mut dict, mut set) = (Dict::new(), DictSet::new());
    assert_eq!([dict.insert((), ()), dict.insert((), ())], [Ok(None), Ok(Some(()))]);
    assert_eq!([set.insert(()), set.insert(())], [Ok(true), Ok(false)]);
    assert_eq!((dict.into_iter().count(), set.take(&()), set.len()), (1, Some(()), 0));
}

/// Fills and thins a map, so that records are paged and moved.
fn check_alignment<V: Copy + PartialEq + Debug>(value: V) {
    let key = |number: usize| format!("{number:0width$}", width = number % 70);
    let mut dict = KeyDict::new();
    (0..400).for_each(|number| assert_eq!(dict.insert(&key(number), value), Ok(None)));
    (0..400).step_by(2).for_each(|number| assert_eq!(dict.remove(&key(number)), Some(value)));
    for (_, stored) in &dict {
        assert!((&raw const *stored).is_aligned() && *stored == value);
    }
    assert_eq!(dict.len(), 200);
}

#[test]
fn values_are_aligned_whatever_they_ask_for() {
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[repr(align(32))]
    struct Paged<T>(T);
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[repr(align(1024))]
    struct Huge(u8);

    check_alignment([1_u8, 2, 3]);
    check_alignment(u64::MAX);
    check_alignment(Paged(7_u8));
    check_alignment(Paged(()));
    check_alignment(Huge(7));
}
