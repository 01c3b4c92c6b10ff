//! Bits that change after they were committed.

use redlet_flash::{Error, Found};
use redlet_flash_sim::{Failure, Flash, Operation};
use redlet_keyspace::Keyspace;

use crate::{boot, committed, key, store_on, value};

/// A flash with an image of 5 keys and then commits that add one each, and where each of those ends.
fn history() -> (Vec<u8>, Vec<usize>) {
    let (flash, mut store, mut keys) = committed(5);
    let mut ends = Vec::new();
    for number in 5..12 {
        let usage = store.usage(&keys).unwrap();
        ends.push((4096 - usage.capacity + usage.log) as usize);
        keys.set(&key(number), &value(number)).unwrap();
        store.commit(&mut keys).unwrap();
    }
    let bytes = flash.chip().bytes.clone();
    (bytes, ends)
}

#[test]
fn no_flipped_bit_loses_a_commit_unreported() {
    let (bytes, ends) = history();
    for (offset, bit) in (0..ends[6] + 28).flat_map(|offset| (0..8).map(move |bit| (offset, bit))) {
        let (flash, mut keys) = (Flash::<4, 1024>::holding(bytes.clone()), Keyspace::new());
        flash.chip().bytes[offset] ^= 1 << bit;
        let found = store_on(&flash).mount(&mut keys);
        let commits_before = ends.iter().filter(|&&end| end <= offset).count();
        match found {
            // The bit was a vote, or in a checksum that a later one made up for.
            Ok(Found::Clean) => assert_eq!(keys.len(), 12),
            Err(Error::Damaged) => assert_eq!(commits_before, 0),
            Ok(Found::Damaged) => assert_eq!(keys.len(), 4 + commits_before),
            // Decay in the last commit looks like a cut.
            Ok(Found::Recovered) => assert_eq!((commits_before, keys.len()), (7, 11)),
            other => panic!("{other:?} for bit {bit} at {offset}"),
        }
        assert!(keys.iter().all(|(name, object)| {
            let number = str::from_utf8(&name[4..]).unwrap().parse().unwrap();
            object.as_string().unwrap().get() == &value(number)
        }));
    }
}

#[test]
fn a_store_goes_on_from_before_the_damage() {
    let (bytes, ends) = history();
    let flash = Flash::<4, 1024>::holding(bytes);
    flash.chip().bytes[ends[2] + 9] ^= 0x10;
    let (mut store, mut keys, found) = boot(&flash);
    assert_eq!((found, keys.len()), (Found::Damaged, 7));
    store.commit(&mut keys).unwrap();
    assert!(matches!(boot(&flash), (_, again, Found::Clean) if again == keys));
}

#[test]
fn a_live_bank_that_is_lost_does_not_bring_the_older_one_back() {
    let (flash, mut store, mut keys) = committed(5);
    keys.clear();
    store.commit(&mut keys).unwrap();
    flash.chip().bytes[4096..].fill(0xff);
    assert_eq!(store.mount(&mut keys), Err(Error::Damaged));
}

#[test]
fn bytes_that_differ_when_they_are_read_again_are_not_mounted() {
    let (bytes, ends) = history();
    let flash = Flash::<4, 1024>::holding(bytes);
    flash.chip().weaken(ends[1] + 20, 0x01);
    let (mut store, mut keys) = (store_on(&flash), Keyspace::new());
    let mut refusals = 0;
    for _ in 0..40 {
        match store.mount(&mut keys) {
            Ok(Found::Clean) => {
                assert_eq!(keys.get_string(&key(6)).unwrap().unwrap().get(), &value(6))
            }
            Ok(found) => assert_eq!((found, keys.len()), (Found::Damaged, 6)),
            Err(error) => {
                assert_eq!((error, keys.len()), (Error::Damaged, 0));
                refusals += 1;
            }
        }
    }
    assert!(refusals > 0);
}

#[test]
fn a_stretch_that_cannot_be_read_is_damage() {
    let (bytes, ends) = history();
    let (flash, bad) = (Flash::<4, 1024>::holding(bytes), ends[3]..ends[4]);
    flash.chip().sabotage(move |operation| match operation {
        Operation::Read(at) if at.start < bad.end && bad.start < at.end => Some(Failure::Error),
        _ => None,
    });
    assert!(matches!(boot(&flash), (_, keys, Found::Damaged) if keys.len() == 8));
}
