//! What mounting and committing ask of the heap, and what they do to a budget.

use redlet_flash::{Clock, Error, Options, Store};
use redlet_flash_sim::Flash;
use redlet_keyspace::{Keyspace, Policy};
use redlet_testkit::{for_seeds, heap};

use crate::{boot, committed, fill, key, store_on};

#[test]
fn a_keyspace_that_filled_its_budget_mounts_whole() {
    for_seeds(8, |rng| {
        let empty = || Keyspace::new().with_budget(6_000).with_policy(Policy::AllKeysLru);
        let flash = Flash::<4>::blank(8);
        let (mut store, mut keys) = (store_on(&flash), empty());
        store.mount(&mut keys).unwrap();
        for number in 0..600 {
            let (name, value) = (&key(rng.u32(..40)), &vec![b'v'; rng.usize(..90)]);
            let _ = match name.as_bytes()[8] % 3 {
                0 => keys.set(name, value),
                1 => keys.list_mut(name).unwrap().push_back(value),
                _ => keys.hash_mut(name).unwrap().insert(number, value).map(drop),
            };
            store.commit(&mut keys).unwrap();
        }
        assert!(keys.stats().evicted > 0);
        let mut mounted = empty();
        heap::limited(9_000, || store.mount(&mut mounted)).unwrap();
        assert_eq!((&mounted, mounted.budget()), (&keys, Some(6_000)));
        assert!(mounted.heap_bytes() <= 6_600, "{}", mounted.heap_bytes());
    });
}

#[test]
fn a_long_string_is_never_on_the_heap_twice() {
    let flash = Flash::<4>::blank(32);
    let (mut store, mut keys, _) = boot(&flash);
    keys.set("b", &[b'b'; 8_000]).unwrap();
    store.commit(&mut keys).unwrap();
    keys.set("b", &[b'c'; 8_000]).unwrap();
    store.commit(&mut keys).unwrap();
    // The journal has these in the wrong order for a small heap.
    keys.remove("b");
    keys.set("a", &[b'a'; 8_000]).unwrap();
    keys.set("b", &[b'b'; 100]).unwrap();
    store.commit(&mut keys).unwrap();

    let mut mounted = Keyspace::new();
    heap::limited(9_200, || store.mount(&mut mounted)).unwrap();
    assert_eq!(mounted, keys);
}

/// Makes the collection at a key take about so many bytes.
type Resize = fn(&mut Keyspace, &str, usize);

const RESIZES: [Resize; 6] = [
    |keys, name, bytes| {
        let mut list = keys.list_mut(name).unwrap();
        while list.len() <= bytes / 50 {
            list.push_back(&[b'e'; 48]).unwrap();
        }
        list.trim(0, bytes as i64 / 50);
    },
    |keys, name, bytes| {
        let mut list = keys.list_mut(name).unwrap();
        list.push_front("new").unwrap();
        list.push_back("new").unwrap();
        list.set(list.len() as i64 / 2, &vec![b'e'; bytes]).unwrap();
    },
    |keys, name, bytes| {
        let mut hash = keys.hash_mut(name).unwrap();
        hash.insert("only", &vec![b'v'; bytes]).unwrap();
    },
    |keys, name, bytes| {
        let mut hash = keys.hash_mut(name).unwrap();
        if hash.is_empty() {
            hash.insert("fixed", 1).unwrap();
        }
        hash.insert("varied", &vec![b'v'; bytes]).unwrap();
    },
    |keys, name, bytes| {
        let mut set = keys.set_mut(name).unwrap();
        set.insert(&vec![b'm'; bytes]).unwrap();
        set.retain(|member| member.len() == bytes);
    },
    |keys, name, bytes| {
        let mut set = keys.sorted_set_mut(name).unwrap();
        if set.is_empty() {
            set.insert("fixed", -1.0).unwrap();
        }
        set.remove_range_by_score(0.0..);
        set.insert(&vec![b'm'; bytes], 1.0).unwrap();
    },
];

#[test]
fn a_mount_frees_what_one_key_lost_before_it_takes_what_another_gained() {
    const BIG: usize = 10_000;
    for (number, resize) in RESIZES.into_iter().enumerate() {
        for small in [1, 100] {
            let flash = Flash::<4>::blank(64);
            let options = Options::new(Clock::Restarts).journal_bytes(4 * BIG);
            let mut store = Store::new(flash.clone(), flash.region(), options).unwrap();
            let mut keys = Keyspace::new();
            store.mount(&mut keys).unwrap();
            for sizes in [[small, BIG], [BIG, small]] {
                resize(&mut keys, "a", sizes[0]);
                resize(&mut keys, "b", sizes[1]);
                store.commit(&mut keys).unwrap();
            }
            // A mount holds one element twice, which is a large part of all but the first.
            let limit = if number == 0 { BIG * 3 / 2 } else { BIG * 5 / 2 };
            let mut mounted = Keyspace::new();
            let found = heap::limited(limit, || store_on(&flash).mount(&mut mounted));
            assert!(found.is_ok() && mounted == keys, "{found:?} for resize {number} to {small}");
        }
    }
}

#[test]
fn a_mount_that_runs_out_of_memory_says_so_and_refuses_commits() {
    let (flash, mut store, mut keys) = committed(4);
    keys.hash_mut("hash").unwrap().try_extend([("a", &[b'x'; 99]), ("b", &[b'y'; 99])]).unwrap();
    keys.set("long", &[b'z'; 99]).unwrap();
    store.commit(&mut keys).unwrap();
    let failures = heap::fail_each_allocation(
        || (store_on(&flash), Keyspace::new()),
        |(store, mounted)| store.mount(mounted),
        |(store, mounted), result| match result {
            Ok(_) => assert_eq!(*mounted, keys),
            Err(error) => {
                assert_eq!((error, mounted.len()), (Error::OutOfMemory, 0));
                assert_eq!(store.commit(mounted), Err(Error::NotMounted));
            }
        },
    );
    assert!(failures > 10);
}

#[test]
fn any_keyspace_can_be_committed_on_a_full_heap() {
    let (flash, mut store, mut first) = committed(4);
    let mut second = Keyspace::new();
    fill(&mut second, 9);
    for round in 0..6 {
        let keys = if round % 3 == 2 { &mut first } else { &mut second };
        keys.remove(&key(round));
        heap::full(|| store.commit(keys)).unwrap();
        assert_eq!(boot(&flash).1, *keys);
    }
}

#[test]
fn a_keyspace_that_was_committed_elsewhere_is_written_whole() {
    let ((flash, mut store, mut keys), (_, mut other, _)) = (committed(4), committed(2));
    keys.remove(&key(0));
    other.commit(&mut keys).unwrap();
    assert!(other.is_committed(&keys) && !store.is_committed(&keys));
    store.commit(&mut keys).unwrap();
    assert_eq!(boot(&flash).1, keys);
}

#[test]
fn a_store_is_small() {
    assert!(size_of::<redlet_flash::Store<()>>() <= 256);
}
