//! What mounting and committing ask of the heap, and what they do to a budget.

use redlet_flash::{Clock, Error};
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
        store.mount(&mut keys, Clock::Restarts).unwrap();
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
        heap::limited(9_000, || store.mount(&mut mounted, Clock::Restarts)).unwrap();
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
    heap::limited(9_200, || store.mount(&mut mounted, Clock::Restarts)).unwrap();
    assert_eq!(mounted, keys);
}

#[test]
fn a_mount_that_runs_out_of_memory_says_so_and_refuses_commits() {
    let (flash, mut store, mut keys) = committed(4);
    keys.hash_mut("hash").unwrap().try_extend([("a", &[b'x'; 99]), ("b", &[b'y'; 99])]).unwrap();
    keys.set("long", &[b'z'; 99]).unwrap();
    store.commit(&mut keys).unwrap();
    let failures = heap::fail_each_allocation(
        || (store_on(&flash), Keyspace::new()),
        |(store, mounted)| store.mount(mounted, Clock::Restarts),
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
