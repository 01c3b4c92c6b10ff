//! A keyspace that lives at its limit is as right as an empty one.

use redlet_keyspace::{
    DefaultHashBuilder, Embedded, End, Error, Expiry, Keyspace, Limits, Modern, Policy, Profile,
};

use crate::model::Model;
use crate::{filled, key, tighten};

fn leave_free<P: Profile>(keys: &mut Keyspace<P>, bytes: usize) {
    keys.set_budget(Some(keys.heap_bytes() + bytes));
}

#[test]
fn an_increment_that_takes_nothing_needs_nothing() {
    for &policy in Policy::ALL {
        let mut keys = filled(policy, 100);
        keys.hash_mut("counts").unwrap().try_extend((0..40).map(|field| (field, 10))).unwrap();
        tighten(&mut keys);
        assert_eq!(keys.hash_mut("counts").unwrap().increment(7, 1), Ok(11));
        assert_eq!(keys.stats().evicted, 0);
    }
}

#[test]
fn a_write_that_fails_for_another_reason_evicts_nothing() {
    let mut keys = filled(Policy::AllKeysLru, 200);
    keys.list_mut("list").unwrap().try_extend(0..200).unwrap();
    keys.hash_mut("hash").unwrap().insert("name", "boiler").unwrap();
    tighten(&mut keys);
    let (large, before) = ([7; 4000], Model::of(&keys));
    assert_eq!(keys.list_mut("list").unwrap().set(9999, &large), Err(Error::OutOfRange));
    assert_eq!(keys.list_mut("list").unwrap().insert_after("absent", &large), Ok(false));
    assert_eq!(keys.list_mut("new").unwrap().set(0, &large), Err(Error::OutOfRange));
    assert_eq!(keys.hash_mut("hash").unwrap().increment("name", 1), Err(Error::NotAnInteger));
    assert!(keys.sorted_set_mut("new").unwrap().insert(&large, f64::NAN).is_err());
    assert_eq!(Model::of(&keys), before);
}

#[test]
fn a_queue_of_constant_length_is_never_refused() {
    let line = |number: usize| format!("pump {number:05} started");
    let (mut by_update, mut by_bound) = (Keyspace::new(), Keyspace::new());
    for keys in [&mut by_update, &mut by_bound] {
        (0..200).for_each(|number| keys.list_mut("log").unwrap().push_back(&line(number)).unwrap());
        leave_free(keys, 1024);
    }
    for line in (200..2000).map(line) {
        let mut log = by_update.list_mut("log").unwrap();
        log.update(line.len(), |log| log.push_back(&line).map(|()| log.trim(-200, -1))).unwrap();
        by_bound.list_mut("log").unwrap().push_back_bounded(&line, 200).unwrap();
        assert!(
            [&by_update, &by_bound].iter().all(|keys| Some(keys.heap_bytes()) <= keys.budget())
        );
    }
    let log = by_bound.peek("log").unwrap().as_list().unwrap();
    assert!(log.len() == 200 && log.front().unwrap() == &line(1800));
    assert_eq!(by_update, by_bound);
}

#[test]
fn an_update_evicts_only_what_its_change_took() {
    let mut keys = filled(Policy::AllKeysLru, 300);
    keys.hash_mut("hash").unwrap().try_extend((0..500).map(|field| (field, 10))).unwrap();
    tighten(&mut keys);
    keys.hash_mut("hash").unwrap().update(2, |hash| hash.insert(3, 11)).unwrap();
    assert_eq!(keys.stats().evicted, 0);
    keys.hash_mut("hash").unwrap().update(301, |hash| hash.insert(3, &[1; 300])).unwrap();
    assert!((1..30).contains(&keys.stats().evicted) && Some(keys.heap_bytes()) <= keys.budget());
}

#[test]
fn a_node_that_grows_by_replacement_stays_within_the_budget() {
    let mut keys = Keyspace::with_profile(Modern).with_budget(100_000);
    keys.list_mut("list").unwrap().try_extend(["a"; 200]).unwrap();
    for index in 0..200 {
        let result = keys.list_mut("list").unwrap().set(index, &[b'b'; 1000]);
        assert!(keys.heap_bytes() <= 100_000, "at {index}");
        assert!(result.is_ok() || index > 90, "at {index}");
    }
}

#[test]
fn a_node_of_few_entries_and_many_bytes_stays_within_the_budget() {
    struct FewAndLarge;

    impl Profile for FewAndLarge {
        type Base = Embedded;
        type Hasher = DefaultHashBuilder;

        fn limits() -> Limits {
            let mut limits = Embedded::limits();
            (limits.list_entries, limits.list_bytes) = (8, 8192);
            limits
        }

        fn hasher() -> DefaultHashBuilder {
            DefaultHashBuilder::new()
        }
    }

    let mut keys = Keyspace::with_profile(FewAndLarge).with_budget(6000);
    for number in 0..40 {
        keys.list_mut("list").unwrap().push_back(number).unwrap();
        assert!(keys.heap_bytes() <= 6000, "at {number}");
    }
}

#[test]
fn one_expired_key_among_many_gives_way() {
    for number in 0..20 {
        let mut keys = Keyspace::new();
        (0..100).for_each(|live| keys.set_with(&key(live), 1, Expiry::At(9000)).unwrap());
        keys.set_with(number, &[1; 2000], Expiry::At(10)).unwrap();
        tighten(&mut keys);
        keys.set_time(11);
        keys.set("new", &[2; 1000]).unwrap();
        assert_eq!((keys.len(), keys.stats().expired), (101, 1));
    }
}

#[test]
fn eviction_takes_an_expired_key_that_it_meets() {
    for &policy in &Policy::ALL[1..] {
        // Three keys in four expire, and those are the ones that were used last and most.
        let mut keys = Keyspace::new().with_policy(policy);
        (0..100).for_each(|number| keys.set_with(&key(number), 1, Expiry::At(1 << 40)).unwrap());
        keys.set_time(60_000);
        for number in (100..400).cycle().take(3000) {
            keys.set_with(&key(number), 1, Expiry::At(61_000)).unwrap();
        }
        tighten(&mut keys);
        keys.set_time(61_001);
        keys.set("large", &[0; 3000]).unwrap();
        assert!(keys.stats().expired > 30 && keys.stats().evicted == 0, "{policy}");
    }
}

#[test]
fn the_source_of_a_transfer_is_not_evicted() {
    let long_name = [b'k'; 300];
    let transfers: [fn(&mut Keyspace, &[u8]) -> _; 3] = [
        |keys, to| keys.rename("source", to),
        |keys, to| keys.copy("source", to),
        |keys, to| Ok(keys.move_element(("source", End::Back), (to, End::Back), |_| ())?.is_some()),
    ];
    for transfer in transfers {
        let mut keys = Keyspace::new().with_policy(Policy::VolatileTtl);
        keys.list_mut("source")
            .unwrap()
            .with_initial_expiry(Expiry::At(5))
            .try_extend([1, 2])
            .unwrap();
        keys.set_with("other", &[0; 600], Expiry::At(9)).unwrap();
        tighten(&mut keys);
        assert_eq!(transfer(&mut keys, &long_name), Ok(true));
        assert_eq!(keys.get_list(&long_name).unwrap().unwrap().back().unwrap(), 2);
        assert!(keys.stats().evicted == 1 && !keys.contains_key("other"));
    }
}

#[test]
fn a_batch_that_repeats_itself_is_charged_once() {
    let mut keys = Keyspace::new().with_budget(2000);
    let member = [b'm'; 100];
    keys.set_mut("set").unwrap().try_extend([&member; 50]).unwrap();
    keys.hash_mut("hash").unwrap().try_extend([("field", &member); 50]).unwrap();
    assert!(keys.iter().map(|(_, object)| object.len()).eq([1, 1]));

    let distinct = Vec::from_iter((0..50).map(|number| format!("{number:x<100}")));
    let stopped = keys.set_mut("set").unwrap().try_extend(&distinct).unwrap_err();
    assert_eq!((stopped.error(), stopped.completed()), (Error::TooLarge, 0));
    assert_eq!(keys.peek("set").unwrap().len(), 1);
}

#[test]
fn a_write_that_evicting_everything_would_not_fit_evicts_nothing() {
    // The list fills the budget alone between these sizes, whatever the width of a pointer.
    for len in 2800..3400 {
        let mut keys = filled(Policy::AllKeysLru, 12);
        keys.list_mut("list").unwrap().push_back(&[1; 1000]).unwrap();
        keys.set_budget(Some(4400));
        let (is_stored, evicted) =
            (keys.list_mut("list").unwrap().push_back(&vec![2; len]).is_ok(), keys.stats().evicted);
        assert!(is_stored || evicted == 0, "{len} B evicted {evicted}");
        assert!(if len == 2800 { is_stored } else { len < 3399 || !is_stored });
    }
}

#[test]
fn a_new_key_that_can_never_fit_evicts_nothing() {
    for (policy, len) in [Policy::AllKeysLru, Policy::VolatileLru]
        .into_iter()
        .flat_map(|policy| (1500..4100).step_by(7).map(move |len| (policy, len)))
    {
        let mut keys = filled(policy, 40);
        keys.set_budget(Some(4096));
        let list = keys.list_mut("new").unwrap();
        let result = list.with_initial_expiry(Expiry::After(9)).push_back(&vec![1; len]);
        assert!(result.is_ok() || keys.stats().evicted == 0, "{policy}, {len} B");
    }
}

#[test]
fn a_batch_of_integers_that_can_never_fit_evicts_nothing() {
    let mut keys = filled(Policy::AllKeysLru, 50);
    keys.set_budget(Some(4096));
    let stopped = keys.list_mut("list").unwrap().try_extend(10_000..12_000).unwrap_err();
    assert_eq!((stopped.error(), keys.len()), (Error::TooLarge, 50));
    let stopped = keys.set_mut("set").unwrap().try_extend(10_000..13_000).unwrap_err();
    assert_eq!((stopped.error(), keys.len()), (Error::TooLarge, 50));
}

#[test]
fn a_key_whose_deadline_was_cleared_is_renamed_in_place() {
    let mut keys = Keyspace::new();
    (10..30).for_each(|number| keys.set_with(number, 1, Expiry::At(9)).unwrap());
    tighten(&mut keys);
    assert_eq!((keys.set_expiry(10, Expiry::Never), keys.rename(10, 99)), (Ok(true), Ok(true)));
    assert_eq!((keys.contains_key(99), keys.deadline(99), keys.volatile_len()), (true, None, 19));
}
