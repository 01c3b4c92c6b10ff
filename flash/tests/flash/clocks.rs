//! Deadlines across a reboot.

use redlet_flash::{Clock, Options, Store};
use redlet_flash_sim::Flash;
use redlet_keyspace::{Expiry, Keyspace};

fn store_with(flash: &Flash, clock: Clock) -> Store<Flash> {
    Store::new(flash.clone(), flash.region(), Options::new(clock)).unwrap()
}

/// Boots at `time`, does `work`, and commits.
fn run(flash: &Flash, (clock, time): (Clock, u64), work: impl FnOnce(&mut Keyspace)) {
    let (mut store, mut keys) = (store_with(flash, clock), Keyspace::new());
    keys.set_time(time);
    store.mount(&mut keys).unwrap();
    work(&mut keys);
    store.commit(&mut keys).unwrap();
}

#[test]
fn on_a_clock_that_restarts_only_the_time_with_power_counts() {
    let flash = &Flash::blank(4);
    run(flash, (Clock::Restarts, 90_000), |keys| {
        keys.set_with("a", 1, Expiry::After(5_000)).unwrap()
    });
    for (start, left) in [(0, 5_000), (700_000, 3_000), (3, 1_000)] {
        run(flash, (Clock::Restarts, start), |keys| {
            assert_eq!((keys.time(), keys.time_to_live("a")), (start, Some(left)));
            assert_eq!(keys.idle_seconds("a"), Some(0));
            keys.set_time(start + 2_000);
        });
    }
    run(flash, (Clock::Restarts, 0), |keys| assert!(keys.is_empty()));
}

#[test]
fn on_an_absolute_clock_the_time_without_power_counts_too() {
    let flash = &Flash::blank(4);
    run(flash, (Clock::Absolute, 1_000), |keys| keys.set_with("a", 1, Expiry::At(5_000)).unwrap());
    run(flash, (Clock::Absolute, 4_000), |keys| assert_eq!(keys.time_to_live("a"), Some(1_000)));
    run(flash, (Clock::Absolute, 5_001), |keys| assert!(!keys.contains_key("a")));
    // A device whose real-time clock has stopped can carry on from its last commit.
    run(flash, (Clock::Restarts, 0), |keys| assert!(keys.is_empty()));
}

#[test]
fn a_rebase_costs_no_image_on_a_clock_that_restarts() {
    let flash = &Flash::blank(4);
    run(flash, (Clock::Restarts, 0), |keys| keys.set_with("a", 1, Expiry::After(5_000)).unwrap());
    flash.take_counts();
    run(flash, (Clock::Restarts, 0), |keys| {
        keys.rebase_time(1_800_000_000_000);
        keys.set_with("b", 1, Expiry::After(7_000)).unwrap();
    });
    assert_eq!(flash.counts().erases, 0);
    run(flash, (Clock::Restarts, 0), |keys| {
        assert_eq!(["a", "b"].map(|key| keys.time_to_live(key)), [Some(5_000), Some(7_000)]);
    });
}

#[test]
fn time_alone_is_written_only_where_a_mount_needs_it() {
    for (clock, is_written) in [(Clock::Restarts, true), (Clock::Absolute, false)] {
        let flash = &Flash::<4>::blank(4);
        let (mut store, mut keys) = (store_with(flash, clock), Keyspace::new());
        store.mount(&mut keys).unwrap();
        keys.set_with("a", 1, Expiry::After(5_000)).unwrap();
        assert!(!store.is_committed(&keys));
        store.commit(&mut keys).unwrap();
        flash.take_counts();

        store.commit(&mut keys).unwrap();
        assert_eq!(flash.counts().programmed, 0);
        keys.set_time(10);
        assert!(store.is_committed(&keys));
        store.commit(&mut keys).unwrap();
        assert_eq!(flash.counts().programmed > 0, is_written);
    }
}

#[test]
fn a_store_that_was_formatted_and_never_mounted_knows_its_clock() {
    const NOW: u64 = 1_800_000_000_000;
    let flash = &Flash::blank(4);
    let (mut store, mut keys) = (store_with(flash, Clock::Absolute), Keyspace::new());
    store.format().unwrap();
    keys.set_with("a", 1, Expiry::After(60_000)).unwrap();
    store.commit(&mut keys).unwrap();
    keys.rebase_time(NOW);
    store.commit(&mut keys).unwrap();
    run(flash, (Clock::Absolute, NOW), |keys| assert_eq!(keys.time_to_live("a"), Some(60_000)));
}

#[test]
fn keys_that_have_expired_do_not_keep_the_flash_full() {
    let flash = &Flash::blank(2);
    run(flash, (Clock::Absolute, 0), |keys| {
        keys.set_with("old", &[b'o'; 3_000], Expiry::At(5)).unwrap();
    });
    run(flash, (Clock::Absolute, 6), |keys| keys.set("new", &[b'n'; 3_000]).unwrap());
    run(flash, (Clock::Absolute, 7), |keys| assert!(keys.contains_key("new")));
}
