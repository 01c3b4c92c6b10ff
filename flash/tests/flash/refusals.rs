//! Regions and keyspaces that a store refuses, each for its own reason and with no harm done.

use redlet_flash::kinds::{Hashes, Strings};
use redlet_flash::{Clock, Error, Found, Options, Store};
use redlet_flash_sim::{Failed, Failure, Flash, Operation};
use redlet_keyspace::{Keyspace, Kind};
use redlet_testkit::Rng;

use crate::{boot, committed, fill, key, store_on, value};

fn mount_region<const W: usize, const P: usize>(
    flash: &Flash<W, P>,
    region: std::ops::Range<u32>,
) -> Result<Found, Error<Failed>> {
    Store::new(flash.clone(), region, Options::new(Clock::Restarts))?.mount(&mut Keyspace::new())
}

#[test]
fn a_region_must_be_two_whole_pages_of_the_flash() {
    let flash = Flash::<4, 1024>::blank(4);
    for (start, end) in [(0, 0), (0, 1024), (2048, 0), (512, 3072), (0, 2500), (2048, 5120)] {
        assert_eq!(mount_region(&flash, start..end), Err(Error::Region), "{start}..{end}");
    }
    assert_eq!(mount_region(&flash, 1024..4096), Ok(Found::Blank));
    assert_eq!(mount_region(&Flash::<64, 4096>::blank(2), 0..8192), Err(Error::Region));
    assert_eq!(mount_region(&Flash::<32, 256>::blank(2), 0..512), Err(Error::Region));
}

#[test]
fn nothing_outside_the_region_is_touched() {
    let flash = Flash::<4, 512>::holding(vec![0x5a; 8 * 512]);
    flash.chip().sabotage(|(Operation::Read(at) | Operation::Write(at) | Operation::Erase(at))| {
        assert!(1024 <= at.start && at.end <= 3072, "{at:?}");
        None
    });
    let (mut store, mut keys) =
        (Store::new(flash, 1024..3072, Options::new(Clock::Restarts)).unwrap(), Keyspace::new());
    store.format().unwrap();
    for number in 0..200 {
        keys.set(&key(number % 9), &value(number)).unwrap();
        store.commit(&mut keys).unwrap();
    }
    assert_eq!(store.mount(&mut keys), Ok(Found::Clean));
}

#[test]
fn foreign_bytes_stay_until_a_format() {
    let mut junk = vec![0; 4096];
    Rng::with_seed(1).fill(&mut junk);
    let one_byte =
        |at| Vec::from_iter((0..4096).map(|index| if index == at { 0x7f } else { 0xff }));
    for bytes in [junk, vec![0; 4096], one_byte(0), one_byte(1500), one_byte(2048), one_byte(4095)]
    {
        let flash = Flash::<4, 1024>::holding(bytes.clone());
        let (mut store, mut keys) = (store_on(&flash), Keyspace::new());
        fill(&mut keys, 3);
        assert_eq!(store.commit(&mut keys), Err(Error::NotMounted));
        assert_eq!(store.mount(&mut keys), Err(Error::Foreign));
        assert_eq!(store.commit(&mut keys), Err(Error::NotMounted));
        assert_eq!(store.prepare(), Err(Error::NotMounted));
        assert_eq!((keys.len(), &flash.chip().bytes), (3, &bytes));

        store.format().unwrap();
        assert!(boot(&flash).1.is_empty());
        store.commit(&mut keys).unwrap();
        assert_eq!(boot(&flash).1, keys);
    }
}

#[test]
fn a_format_leaves_nothing_of_the_keys() {
    let (flash, mut store, _) = committed(30);
    store.format().unwrap();
    assert!(!flash.chip().bytes.windows(4).any(|bytes| bytes == b"dev:"));
}

#[test]
fn a_region_that_has_changed_is_told_from_a_foreign_one() {
    for images in 1..=3 {
        let flash = Flash::<4, 1024>::blank(12);
        let mut store =
            Store::new(flash.clone(), 2048..10_240, Options::new(Clock::Restarts)).unwrap();
        let mut keys = Keyspace::new();
        store.mount(&mut keys).unwrap();
        fill(&mut keys, 50);
        (0..images).for_each(|_| store.compact(&mut keys).unwrap());
        for region in [2048..12_288, 2048..8192, 0..10_240, 0..8192, 1024..9216] {
            assert_eq!(mount_region(&flash, region.clone()), Err(Error::Geometry), "{region:?}");
        }
        let bytes = flash.chip().bytes.clone();
        let (wider, finer) =
            (Flash::<8, 1024>::holding(bytes.clone()), Flash::<4, 512>::holding(bytes));
        assert_eq!(mount_region(&wider, 2048..10_240), Err(Error::Geometry));
        assert_eq!(mount_region(&finer, 2048..10_240), Err(Error::Geometry));
    }
}

#[test]
fn a_type_that_was_not_named_is_neither_written_nor_dropped() {
    let (flash, mut store, mut keys) = committed(3);
    keys.hash_mut("hash").unwrap().insert("a", 1).unwrap();
    store.commit(&mut keys).unwrap();

    let mut strings =
        Store::new(flash.clone(), flash.region(), Options::new(Clock::Restarts).kinds(Strings))
            .unwrap();
    assert_eq!(strings.mount(&mut keys), Err(Error::Unsupported(Kind::Hash)));
    assert!(keys.is_empty());
    let mut hashes =
        Store::new(flash.clone(), flash.region(), Options::new(Clock::Restarts).kinds(Hashes))
            .unwrap();
    assert_eq!(hashes.mount(&mut keys), Err(Error::Unsupported(Kind::String)));

    let options = Options::new(Clock::Restarts).kinds((Strings, Hashes));
    let mut both = Store::new(flash.clone(), flash.region(), options).unwrap();
    both.mount(&mut keys).unwrap();
    keys.list_mut("list").unwrap().push_back(1).unwrap();
    flash.take_counts();
    assert_eq!(both.commit(&mut keys), Err(Error::Unsupported(Kind::List)));
    assert_eq!(both.compact(&mut keys), Err(Error::Unsupported(Kind::List)));
    assert_eq!(flash.counts().programmed, 0);
    keys.remove("list");
    both.commit(&mut keys).unwrap();
    assert_eq!(boot(&flash).1.len(), 4);
}

#[test]
fn a_full_flash_keeps_the_last_commit_and_a_deletion_gets_out_of_it() {
    fn check<const W: usize>() {
        let flash = Flash::<W>::blank(16);
        let (mut store, mut keys, _) = boot(&flash);
        fill(&mut keys, 1_400);
        let (needed, capacity) = loop {
            match store.commit(&mut keys) {
                Err(Error::Full { needed, capacity }) => break (needed, capacity),
                result => result.unwrap(),
            }
            keys.set(&key(keys.len() as u32), &value(0)).unwrap();
        };
        assert!(keys.len() > 1_400 && (capacity + 1..capacity + 64).contains(&needed));
        assert_eq!(boot(&flash).1.len(), keys.len() - 1);

        keys.remove(&key(0));
        store.commit(&mut keys).unwrap();
        keys.set(&key(1), &value(99)).unwrap();
        store.commit(&mut keys).unwrap();
        assert_eq!(boot(&flash).1, keys);
    }
    check::<4>();
    check::<16>();
}

#[test]
fn a_flash_that_cannot_be_read_is_an_error_and_not_an_empty_store() {
    let (flash, mut store, mut keys) = committed(30);
    let expected = keys.try_clone().unwrap();
    for reads in 0.. {
        flash.chip().repair();
        flash.chip().fail_after(reads, Failure::PowerCut);
        match store.mount(&mut keys) {
            Ok(_) => return assert!(reads > 6 && keys == expected),
            Err(error) => assert_eq!(error, Error::Flash(Failed(Failure::PowerCut))),
        }
        assert!(keys.is_empty() || keys == expected);
        assert_eq!(store.commit(&mut keys), Err(Error::NotMounted));
    }
}
