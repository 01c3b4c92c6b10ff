//! The writes that only an `Entry` has, and its removals.

use redlet_keyspace::{
    Condition, Encoding, End, Error, Expiry, Keyspace, Modern, Outcome, Policy, Prng, Str, Value,
};
use redlet_testkit::heap;

use crate::{filled, tighten};

#[test]
fn a_key_and_its_deadline_are_stored_together_or_not_at_all() {
    let mut outcomes = [0; 2];
    for free in 0..700 {
        let mut keys = filled(Policy::NoEviction, 1);
        keys.set_budget(Some(keys.heap_bytes() + free));
        let hits = keys.sorted_set_mut("hits").unwrap();
        let is_stored = hits.with_initial_expiry(Expiry::After(60)).insert(1, 1.0).is_ok();
        assert_eq!(
            (keys.contains_key("hits"), keys.deadline("hits")),
            (is_stored, is_stored.then_some(60))
        );
        outcomes[usize::from(is_stored)] += 1;
    }
    assert!(!outcomes.contains(&0), "{outcomes:?}");
}

#[test]
fn an_initial_deadline_applies_only_to_a_new_key() {
    let mut keys = Keyspace::new();
    let mut count = |key, now, expiry| {
        keys.set_time(now);
        let count = keys.string_mut(key).unwrap().with_initial_expiry(expiry).increment(1).unwrap();
        (count, keys.contains_key(key), keys.deadline(key))
    };
    assert_eq!(count("window", 0, Expiry::After(10)), (1, true, Some(10)));
    assert_eq!(count("window", 5, Expiry::After(10)), (2, true, Some(10)));
    assert_eq!(count("window", 11, Expiry::After(10)), (1, true, Some(21)));
    assert_eq!(count("total", 11, Expiry::Keep), (1, true, None));
    assert_eq!(count("total", 11, Expiry::After(10)), (2, true, None));
    assert_eq!(count("late", 11, Expiry::At(11)), (1, false, None));

    let mut late = keys.list_mut("late").unwrap().with_initial_expiry(Expiry::At(3));
    assert_eq!((late.update(1, |list| list.push_back(1)), late.get()), (Ok(()), None));
    let mut soon = keys.list_mut("soon").unwrap().with_initial_expiry(Expiry::At(30));
    soon.update(1, |list| list.push_back(1)).unwrap();
    assert_eq!(keys.deadline("soon"), Some(30));
}

#[test]
fn named_removals_work_on_a_full_heap_and_delete_what_they_empty() {
    let mut keys = Keyspace::new();
    keys.list_mut("list").unwrap().try_extend([1, 2, 3, 3, 4, 5, 6, 7, 8, 9]).unwrap();
    keys.hash_mut("hash").unwrap().try_extend([(1, 1), (2, 2), (3, 3)]).unwrap();
    keys.set_mut("set").unwrap().try_extend([1, 2, 3]).unwrap();
    let scores = (1..=9).map(|member| (member, member as f64));
    keys.sorted_set_mut("sorted").unwrap().try_extend(scores).unwrap();
    keys.set_budget(Some(0));
    let number = |value: Value<'_>| value.to_int().unwrap();
    heap::full(|| {
        let mut list = keys.list_mut("list").unwrap();
        assert_eq!((list.pop_front_with(number), list.pop_back_with(number)), (Some(1), Some(9)));
        assert_eq!((list.pop_front(), list.pop_back()), (Ok(Some(2.into())), Ok(Some(8.into()))));
        assert_eq!(list.remove(3, 0), 2);
        list.trim(1, -1);
        list.retain(|element| element != 6);
        assert!(list.get().unwrap().iter().eq([5, 7]));
        list.trim(1, 0);
        assert_eq!(
            (list.pop_front(), list.pop_back_with(number), list.remove(5, 0)),
            (Ok(None), None, 0)
        );

        let mut hash = keys.hash_mut("hash").unwrap();
        hash.retain(|field, _| field != 1);
        assert_eq!([1, 2, 3, 3].map(|field| hash.remove(field)), [false, true, true, false]);

        let mut set = keys.set_mut("set").unwrap();
        set.retain(|member| member != 1);
        assert_eq!([1, 2].map(|member| set.remove(member)), [false, true]);
        assert_eq!(
            (set.pop_random_with(&mut Prng::new(0), number), set.remove(3)),
            (Some(3), false)
        );

        let mut set = keys.sorted_set_mut("sorted").unwrap();
        assert_eq!(
            (set.pop_min_with(|_, score| score), set.pop_max_with(|_, score| score)),
            (Some(1.0), Some(9.0))
        );
        assert_eq!((set.remove_range(0, 1), set.remove_range_by_score(7.0..)), (2, 2));
        set.retain(|member, _| member != 4);
        assert_eq!(
            (set.remove(4), set.remove(5), set.remove_range_by_member("6"..)),
            (false, true, 1)
        );
        assert_eq!((set.remove(6), set.remove_range(0, -1)), (false, 0));
    });
    assert_eq!((keys.len(), keys.heap_bytes()), (0, 0));
}

#[test]
fn a_bounded_push_drops_the_other_end() {
    let mut keys = Keyspace::new();
    let mut list = keys.list_mut("list").unwrap();
    (1..=5).for_each(|element| list.push_back_bounded(element, 3).unwrap());
    list.push_front_bounded(0, 2).unwrap();
    assert!(list.get().unwrap().iter().eq([0, 3]));
    list.push_back_bounded(9, 0).unwrap();
    assert!(keys.is_empty());
}

#[test]
fn a_move_that_removes_nothing_from_its_target_does_not_repack_it() {
    // As on a server, a long element converts the list even though its pivot is absent.
    let mut keys = Keyspace::with_profile(Modern);
    keys.list_mut("from").unwrap().push_back(1).unwrap();
    let mut to = keys.list_mut("to").unwrap();
    to.push_back(2).unwrap();
    assert_eq!(to.insert_after("absent", &[0; 9000]), Ok(false));
    keys.move_element(("from", End::Back), ("to", End::Back), |_| ()).unwrap();
    assert_eq!(keys.peek("to").unwrap().encoding(), Encoding::Quicklist);
}

#[test]
fn a_stored_string_changes_in_place() {
    let mut keys = Keyspace::new();
    keys.set_with("frame", &[0x10; 64], Expiry::At(9)).unwrap();
    keys.set("number", 1_234_567_890_123_i64).unwrap();
    tighten(&mut keys);
    heap::full(|| keys.string_mut("frame").unwrap().bytes_mut().unwrap().unwrap()[63] |= 1);
    assert_eq!(keys.get_string("frame").unwrap().unwrap().range(-2, -1)[..], [0x10, 0x11]);
    assert_eq!(keys.deadline("frame"), Some(9));
    assert_eq!(keys.string_mut("absent").unwrap().bytes_mut(), Ok(None));

    // A long integer needs memory for its digits.
    assert_eq!(keys.string_mut("number").unwrap().bytes_mut(), Err(Error::OutOfMemory));
    keys.set_budget(None);
    keys.string_mut("number").unwrap().bytes_mut().unwrap().unwrap()[0] = b'9';
    assert_eq!(keys.string_mut("number").unwrap().increment(1), Ok(9_234_567_890_124));
}

#[test]
fn each_member_of_a_batch_is_reported_once_across_evictions() {
    let mut keys = filled(Policy::AllKeysLru, 200);
    keys.sorted_set_mut("sorted").unwrap().insert(3, 0.5).unwrap();
    tighten(&mut keys);
    let (mut set, mut outcomes) = (keys.sorted_set_mut("sorted").unwrap(), Vec::new());
    let entries = (0..60).map(|member| (member, 1.0));
    set.try_extend_if(entries, Condition::Greater, |outcome| outcomes.push(outcome)).unwrap();
    let expected =
        (0..60).map(|member| if member == 3 { Outcome::Updated } else { Outcome::Added });
    assert!(expected.eq(outcomes) && set.len() == 60 && keys.stats().evicted > 10);
}

#[test]
fn insert_with_builds_again_after_evicting() {
    let mut keys = filled(Policy::AllKeysLru, 200);
    let (page, mut calls) = ([7; 1000], 0);
    let mut build = || {
        calls += 1;
        Str::try_from_value(&page)
    };
    assert_eq!(
        heap::limited(0, || keys.insert_with("page", Expiry::At(5), 1000, &mut build)),
        Ok(None)
    );
    let old = keys.insert_with("page", Expiry::Keep, 0, || Ok(Str::from(1))).unwrap().unwrap();
    assert!(calls > 1 && old.len() == 1000 && keys.deadline("page") == Some(5));
    assert_eq!(
        keys.insert_with("page", Expiry::Never, 0, || Err::<Str, _>(Error::Overflow)),
        Err(Error::Overflow)
    );
}

#[test]
fn an_update_with_ample_headroom_makes_no_copy() {
    let mut keys = Keyspace::new().with_budget(1 << 20);
    let mut list = keys.list_mut("list").unwrap();
    list.try_extend(["0123456789"; 35]).unwrap();
    assert_eq!(heap::full(|| list.update(10, |list| list.set(0, "abcdefghij"))), Ok(()));
}

#[test]
fn a_pop_takes_the_memory_for_its_copy_from_an_expired_key() {
    let mut keys = Keyspace::new();
    keys.list_mut("list").unwrap().push_back(&[1; 100]).unwrap();
    keys.set_with("old", &[2; 2000], Expiry::At(5)).unwrap();
    keys.set_time(6);
    let popped = heap::limited(0, || keys.list_mut("list").unwrap().pop_back());
    assert_eq!(popped.unwrap().unwrap().len(), 100);
}
