//! What commits cost. `cargo xtask bench` has the figures for longer runs.

use redlet_flash_sim::{Counts, Flash};
use redlet_keyspace::{Error, Expiry, Keyspace};
use redlet_testkit::{Rng, heap};

use crate::{boot, fill, key, value};

/// The bytes that committing `write` programs, in a keyspace whose collections have 300 elements.
fn cost<R>(write: impl FnOnce(&mut Keyspace) -> Result<R, Error>) -> u64 {
    let flash = Flash::<4>::blank(16);
    let (mut store, mut keys, _) = boot(&flash);
    for number in 0..300 {
        keys.list_mut("l").unwrap().push_back(number).unwrap();
        keys.hash_mut("h").unwrap().insert(number, "x").unwrap();
        keys.set_mut("s").unwrap().insert(number).unwrap();
        keys.sorted_set_mut("z").unwrap().insert(number, number.into()).unwrap();
    }
    keys.set("text", "on").unwrap();
    store.commit(&mut keys).unwrap();
    // This leaves none of the collections selected.
    keys.set("text", "off").unwrap();
    store.commit(&mut keys).unwrap();
    flash.take_counts();

    write(&mut keys).unwrap();
    heap::full(|| store.commit(&mut keys)).unwrap();
    assert_eq!(boot(&flash).1, keys);
    flash.counts().programmed
}

#[test]
fn a_commit_costs_the_elements_that_changed() {
    assert_eq!(cost(|keys| Ok(keys.get("l").is_some())), 0);
    assert_eq!(cost(|keys| keys.set(&key(1), &value(1))), 28);
    assert_eq!(cost(|keys| keys.hash_mut("h")?.insert(7, "y")), 12);
    assert_eq!(cost(|keys| Ok(keys.set_mut("s")?.remove(7))), 12);
    assert_eq!(cost(|keys| keys.sorted_set_mut("z")?.insert(7, 0.5)), 12);
    assert_eq!(cost(|keys| Ok(keys.sorted_set_mut("z")?.remove_range(0, 1))), 12);
    assert_eq!(cost(|keys| keys.list_mut("l")?.push_back_bounded("new", 300)), 16);
    assert_eq!(cost(|keys| keys.list_mut("l")?.set(9, "new")), 12);
    assert_eq!(cost(|keys| keys.list_mut("l")?.pop_front()), 12);
    assert_eq!(cost(|keys| keys.set_expiry("h", Expiry::After(5))), 12);
    assert_eq!(cost(|keys| Ok(keys.remove("h"))), 8);
    assert_eq!(cost(|keys| (0..999).try_for_each(|_| keys.set("text", "x"))), 12);
}

#[test]
fn no_commit_waits_for_a_whole_image() {
    let (flash, rng) = (Flash::<4>::blank(16), &mut Rng::with_seed(1));
    let (mut store, mut keys, _) = boot(&flash);
    fill(&mut keys, 200);
    store.commit(&mut keys).unwrap();
    flash.take_counts();
    let mut erased = 0;
    for number in 0..3_000 {
        keys.set(&key(rng.u32(..200)), &value(number)).unwrap();
        store.commit(&mut keys).unwrap();
        let Counts { programmed, erases, read } = flash.take_counts();
        assert!(programmed <= 1024 && erases <= 1 && read == 0, "{programmed} {erases} {read}");
        erased += erases;
    }
    // Each bank of 8 pages takes an image of 4,600 bytes and then 1,000 commits.
    assert!((22..=26).contains(&erased), "{erased}");
    assert_eq!(boot(&flash).1, keys);
    assert!(flash.counts().read <= flash.region().len() as u64);
}

#[test]
fn a_device_that_resets_to_wake_does_not_erase_at_each_boot() {
    let flash = Flash::<4, 1024>::blank(8);
    for number in 0..500 {
        let (mut store, mut keys, _) = boot(&flash);
        keys.set(&key(number % 20), &value(number)).unwrap();
        store.commit(&mut keys).unwrap();
    }
    // The commits alone fill 16 pages.
    assert!(flash.counts().erases <= 22, "{:?}", flash.counts());
}

#[test]
fn prepare_takes_the_erases_out_of_commits() {
    let flash = Flash::<4, 1024>::blank(8);
    let (mut store, mut keys, _) = boot(&flash);
    let mut prepared = 0;
    for number in 0..600 {
        keys.set(&key(number % 20), &value(number)).unwrap();
        flash.take_counts();
        store.commit(&mut keys).unwrap();
        assert!(number == 0 || flash.counts().erases == 0, "commit {number} erased");
        while store.prepare().unwrap() {
            prepared += 1;
        }
    }
    assert!((17..=26).contains(&prepared), "{prepared}");
    assert_eq!(boot(&flash).1, keys);
}
