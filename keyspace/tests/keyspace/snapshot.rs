use redlet_keyspace::rdb::{ErrorKind, Source, SourceError, Unsupported};
use redlet_keyspace::{Classic, Expiry, Keyspace, LoadOptions, Policy, Profile, SaveOptions};
use redlet_testkit::{Rng, for_seeds, heap};

use crate::full_heap::varied;
use crate::model::Model;
use crate::{filled, key};

/// Saves on a full heap, a few bytes at a time.
pub(crate) fn saved<P: Profile>(keys: &Keyspace<P>, options: SaveOptions) -> Vec<u8> {
    let mut file = vec![0; keys.save_with(options).remaining()];
    heap::full(|| {
        let mut snapshot = keys.save_with(options);
        file.chunks_mut(7).for_each(|chunk| assert_eq!(snapshot.read(chunk), chunk.len()));
        assert_eq!(snapshot.read(&mut [0]), 0);
    });
    file
}

#[test]
fn what_is_saved_loads_under_any_profile() {
    for_seeds(8, |rng| {
        let (mut keys, is_portable) = (varied(rng, 80), rng.bool());
        keys.set_time(300);
        let file = saved(&keys, SaveOptions::new().portable(is_portable));
        assert!(file.starts_with(if is_portable { b"REDIS0009" } else { b"REDIS0011" }));
        assert_eq!(Model::of(&keys.load(&*file).unwrap()), Model::of(&keys));
        let classic = Keyspace::with_profile(Classic).load(&*file).unwrap();
        assert_eq!(Model::of(&classic).keys, Model::of(&keys).keys);
    });
}

#[test]
fn deadlines_shift_between_clocks() {
    let mut keys = Keyspace::new();
    keys.set_time(5000);
    keys.set_with("soon", 1, Expiry::After(100)).unwrap();
    keys.set_with("late", 1, Expiry::After(900)).unwrap();
    let file = saved(&keys, SaveOptions::new().file_time(70_000));
    let deadlines = |now, options| {
        let mut booted = Keyspace::new();
        booted.set_time(now);
        let loaded = booted.load_with(&*file, options).unwrap();
        (loaded.len(), loaded.deadline("soon"), loaded.deadline("late"))
    };
    assert_eq!(deadlines(0, LoadOptions::new()), (2, Some(70_100), Some(70_900)));
    assert_eq!(deadlines(70_101, LoadOptions::new()), (1, None, Some(70_900)));
    assert_eq!(deadlines(3, LoadOptions::new().file_time(70_000)), (2, Some(103), Some(903)));
    assert_eq!(deadlines(0, LoadOptions::new().file_time(70_100)), (2, Some(0), Some(800)));
    assert_eq!(deadlines(3, LoadOptions::new().file_time(70_500)), (1, None, Some(403)));
}

#[test]
fn how_keys_were_used_survives() {
    for (policy, expected) in
        [(Policy::AllKeysLru, (Some(77), None)), (Policy::VolatileLfu, (None, Some(42)))]
    {
        let mut keys = filled(policy, 1);
        keys.set_idle_seconds(&key(0), 77);
        keys.set_frequency(&key(0), 42);
        let loaded = keys.load(&*saved(&keys, SaveOptions::new())).unwrap();
        assert_eq!((loaded.idle_seconds(&key(0)), loaded.frequency(&key(0))), expected);
    }
}

#[test]
fn a_load_keeps_to_the_budget() {
    let file = saved(&filled(Policy::NoEviction, 200), SaveOptions::new());
    let small = Keyspace::new().with_budget(2000);
    assert_eq!(small.load(&*file).unwrap_err().kind(), ErrorKind::OutOfMemory);
    let cache = small.with_policy(Policy::AllKeysLru).load(&*file).unwrap();
    assert!(cache.heap_bytes() <= 2000 && cache.len() as u64 + cache.stats().evicted == 200);

    let short = LoadOptions::new().max_len(8);
    let error = Keyspace::new().load_with(&*file, short).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooLarge);
}

#[test]
fn a_full_keyspace_loads_its_own_snapshot_whole() {
    for (budget, policy) in (500..6000).step_by(129).zip(Policy::ALL.iter().cycle()) {
        let mut keys = Keyspace::new().with_budget(budget);
        while keys.set(keys.len() as i64, 0).is_ok() {}
        keys.set_policy(*policy);
        let rebooted = Keyspace::new().with_budget(budget).with_policy(*policy);
        let mut loaded = rebooted.load(&*saved(&keys, SaveOptions::new())).unwrap();
        assert_eq!(loaded, keys, "{budget} B");
        assert!(loaded.set("next", 1).is_err() || loaded.heap_bytes() <= budget);
    }
}

#[test]
fn a_collection_that_was_never_within_the_budget_is_held_to_it() {
    let mut keys = Keyspace::new();
    for number in 0..10 {
        keys.sorted_set_mut(number)
            .unwrap()
            .try_extend((0..90).map(|member| (member, 1.0)))
            .unwrap();
    }
    let cache = Keyspace::new().with_budget(8192).with_policy(Policy::AllKeysLru);
    assert!(cache.load(&*saved(&keys, SaveOptions::new())).unwrap().heap_bytes() <= 8192);

    keys.clear();
    keys.set_mut("set").unwrap().try_extend(0..1900).unwrap();
    let refused = Keyspace::new().with_budget(4096).load(&*saved(&keys, SaveOptions::new()));
    assert_eq!(refused.unwrap_err().kind(), ErrorKind::TooLarge);
}

#[test]
fn a_load_evicts_when_the_allocator_refuses() {
    let mut keys = filled(Policy::AllKeysLru, 100);
    for number in 0..30 {
        let text = format!("{number:x<200}");
        keys.set(&text, &text).unwrap();
        keys.list_mut(100 + number).unwrap().try_extend([&text; 3]).unwrap();
        keys.hash_mut(200 + number)
            .unwrap()
            .try_extend((0..3).map(|field| (field, &text)))
            .unwrap();
        keys.set_mut(300 + number).unwrap().try_extend(0..50).unwrap();
        keys.sorted_set_mut(400 + number).unwrap().insert(&text, -0.0).unwrap();
    }
    let file = saved(&keys, SaveOptions::new());
    for heap_size in (6000..40_000).step_by(1733) {
        let loaded = heap::limited(heap_size, || keys.load(&*file)).unwrap();
        assert!(loaded.stats().evicted > 0 && loaded.heap_bytes() > heap_size / 2);
        assert_eq!(loaded.len() as u64 + loaded.stats().evicted, 250);
        assert!(loaded.iter().all(|(key, object)| keys.peek(key) == Some(object)));
    }
}

#[test]
fn a_damaged_file_or_a_full_heap_gives_an_error_and_no_leak() {
    let keys = varied(&mut Rng::with_seed(4), 8);
    let mut file = saved(&keys, SaveOptions::new());
    let failures = heap::fail_each_allocation(
        || (),
        |()| keys.load(&*file),
        |(), loaded| match loaded {
            Ok(loaded) => assert_eq!(loaded, keys),
            Err(error) => assert_eq!(error.kind(), ErrorKind::OutOfMemory),
        },
    );
    assert!(failures > 0);
    assert_eq!(keys.load(&file[..file.len() - 9]).unwrap_err().kind(), ErrorKind::Truncated);
    *file.last_mut().unwrap() ^= 1;
    assert_eq!(keys.load(&*file).unwrap_err().kind(), ErrorKind::Checksum);

    let twice = &b"REDIS0003\x00\x01k\x01a\x00\x01k\x01b\xff"[..];
    assert_eq!(keys.load(twice).unwrap_err().kind(), ErrorKind::Duplicate);
}

#[test]
fn a_length_past_the_end_of_the_file_is_refused_before_it_is_allocated() {
    // Each declares a string of 1 MiB: as a key, as a value, in a list, and compressed.
    for record in [&b"\x00"[..], b"\x00\x01k", b"\x01\x01k\x01", b"\x00\x01k\xc3\x80\0\x10\0\0"] {
        let file = [b"REDIS0003", record, b"\x80\0\x10\0\0short\xff"].concat();
        let (result, usage) = heap::measure(|| Keyspace::new().load(&*file));
        assert_eq!(result.unwrap_err().kind(), ErrorKind::Truncated);
        assert!(usage.largest < 1024, "{usage:?}");
    }
}

/// A file whose owner holds memory that it can give up.
struct WithReserve<'a> {
    file: &'a [u8],
    reserve: Option<Vec<u8>>,
}

impl Source for WithReserve<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, SourceError> {
        self.file.read(buffer)
    }

    fn free_memory(&mut self) -> bool {
        self.reserve.take().is_some()
    }
}

#[test]
fn the_source_is_asked_for_memory_before_a_key_is_evicted() {
    let mut keys = Keyspace::new().with_policy(Policy::AllKeysLru);
    (0..4).for_each(|number| keys.set(number, &[1; 1000]).unwrap());
    let file = saved(&keys, SaveOptions::new());
    let source = WithReserve { file: &file, reserve: Some(vec![0; 4000]) };
    assert_eq!(heap::limited(2500, || keys.load(source)).unwrap(), keys);
}

#[test]
fn the_caller_chooses_to_pass_over_or_to_stop() {
    // A string, a stream with no entries and no groups, and a string in database 1.
    let file = &b"REDIS0003\x00\x01a\x011\x0f\x01s\0\0\0\0\0\xfe\x01\x00\x01b\x012\xff"[..];
    let keys = Keyspace::new();
    assert_eq!(keys.load(file).unwrap_err().kind(), ErrorKind::Unsupported(Unsupported::Stream));
    assert_eq!(keys.load_with(file, LoadOptions::new().database(1)).unwrap().len(), 1);

    for (database, kept, passed) in [(0, "a", "sb"), (1, "b", "as")] {
        let mut seen = String::new();
        let loaded = keys.load_skipping(file, LoadOptions::new().database(database), |record| {
            seen += &record.key().to_string();
            Ok(())
        });
        assert!(loaded.is_ok_and(|loaded| loaded.len() == 1 && loaded.contains_key(kept)));
        assert_eq!(seen, passed);
    }
}

#[cfg(feature = "embedded-io-07")]
#[test]
fn a_snapshot_is_an_embedded_io_reader() {
    let keys = filled(Policy::NoEviction, 10);
    assert_eq!(keys.load(redlet_keyspace::rdb::EmbeddedIo::new(keys.save())).unwrap(), keys);
}
