use redlet_base::{Error, Quota};
use redlet_pool::{Iter, Paging, RawTable, Shape, Table};
use redlet_testkit::heap;

use crate::{hash, remove, set};

#[test]
fn every_short_length_and_those_around_the_long_form_read_back() {
    let bytes: Vec<u8> = (0..70_000_u32).map(|n| (n % 251) as u8).collect();
    let lengths = || (0..20).chain(250..258).chain([65_536]);
    let mut table = Table::new();
    for key in lengths().map(|len| &bytes[..len]) {
        for value in lengths().map(|len| &bytes[7..][..len]) {
            set(&mut table, key, value);
            let entry = table.get(hash(key), key).unwrap();
            assert!(entry.key == key && entry.value == value, "{} and {}", key.len(), value.len());
        }
    }
    assert_eq!(table.len(), lengths().count());
}

#[test]
fn padding_is_the_least_that_aligns_a_value() {
    let mut table = Table::new();
    for len in (0..20).chain(245..260) {
        let (key, padding) = (vec![1; len], Shape::value_padding(len));
        set(&mut table, &key, &[2; 8]);
        let address = table.get(hash(&key), &key).unwrap().value.as_ptr().addr();
        assert_eq!(address + padding, address.next_multiple_of(4), "a key of {len} bytes");
    }
}

#[test]
fn a_sweep_shows_each_entry_and_frees_those_that_are_rejected() {
    let sweeps: [fn(&mut Table<()>, u8); 2] = [
        |table, least| table.retain(|(), key, value| key[0] >= least && value == key),
        |table, least| {
            let mut step = |cursor| table.scan_retain(cursor, |(), key, _| key[0] >= least);
            let mut cursor = step(0);
            while cursor != 0 {
                cursor = step(cursor);
            }
        },
    ];
    for sweep in sweeps {
        let mut table = Table::new();
        (0..200).for_each(|key| assert!(set(&mut table, &[key], &[key])));
        for least in [0, 1, 150, 200] {
            heap::full(|| sweep(&mut table, least));
            let is_held = |&key: &u8| table.get(hash(&[key]), &[key]).is_some();
            assert!((0..200).filter(is_held).eq(least..200));
            assert_eq!(table.len(), usize::from(200 - least));
        }
        assert_eq!(table.heap_bytes(), 0);
    }
}

#[test]
fn trimming_pages_keeps_every_entry_whichever_allocation_fails() {
    // Three sizes of record, each with enough records to start a page.
    let entries = || (0..200_u8).map(|key| ([key], &[7; 40][..usize::from(key % 3) * 20]));
    let build = || {
        let mut table = Table::new();
        entries().for_each(|(key, value)| assert!(set(&mut table, &key, value)));
        table
    };
    let (untrimmed, mut smallest) = (build().heap_bytes(), usize::MAX);
    heap::fail_each_allocation(
        build,
        |table| Ok::<_, Error>(heap::measure(|| table.trim_pages()).1.growth),
        |table, growth| {
            assert_eq!(Ok(table.heap_bytes() as isize - untrimmed as isize), growth);
            smallest = smallest.min(table.heap_bytes());
            for (key, value) in entries() {
                assert_eq!(table.get(hash(&key), &key).unwrap().value, value);
                remove(table, &key);
            }
            assert_eq!(table.heap_bytes(), 0);
        },
    );
    // With one record to a page, no slot is ever vacant.
    assert!(smallest < untrimmed || cfg!(redlet_own_blocks));
}

#[test]
fn keys_of_one_hash_are_told_apart_by_any_byte() {
    let mut table = Table::new();
    let keys = (1..20).flat_map(|len| {
        (0..=len).map(move |odd| (0..len).map(|at| u8::from(at == odd)).collect::<Vec<_>>())
    });
    for key in keys.clone() {
        assert_eq!(table.set(0, &key, &key, Quota::UNLIMITED, |_| 0), Ok(true));
    }
    for key in keys {
        assert_eq!(table.get(0, &key).unwrap().value, key);
    }
}

#[test]
#[allow(unsafe_code)]
fn an_entry_over_the_limit_is_refused_before_anything_is_allocated() {
    let mut table = RawTable::new();
    for value_len in [1 << 30, usize::MAX - 1, usize::MAX] {
        // SAFETY: the table is given one shape, and no record is made.
        let insert =
            || unsafe { table.insert(Shape::of::<()>(), 0, b"k", value_len, Paging::Usual) }.err();
        let (error, usage) = heap::measure(insert);
        assert_eq!((error, usage.requests), (Some(Error::TooLarge), 0));
    }
}

#[test]
fn a_table_that_cannot_grow_its_index_still_finds_everything() {
    let mut table = Table::new();
    let keys = || (0..600_u32).map(u32::to_be_bytes);
    set(&mut table, b"first", b"");
    // The heap has space for one record at a time, but never for more buckets or for a page.
    keys().for_each(|key| assert!(heap::limited(64, || set(&mut table, &key, b""))));
    assert_eq!(Iter::new(&table).count(), 601);
    keys().for_each(|key| remove(&mut table, &key));
    assert_eq!(Iter::new(&table).map(|entry| entry.key).collect::<Vec<_>>(), [b"first"]);
}
