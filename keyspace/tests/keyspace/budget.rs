use std::sync::Mutex;

use redlet_keyspace::{Classic, Embedded, Error, Expiry, Keyspace, Modern, Policy, Profile};
use redlet_testkit::{for_seeds, heap};
use redlet_twins::{Refusing, Tally};

use crate::model::Model;
use crate::{filled, key, tighten};

/// The rounds change limits that are global.
static ONE_ROUND: Mutex<()> = Mutex::new(());

#[test]
fn a_write_keeps_to_the_budget_whatever_the_allocator_refuses() {
    let (_guard, mut successes) = (ONE_ROUND.lock(), 0);
    let refusing: Refusing =
        |numbers, job| heap::measure(|| heap::refusing(numbers, job)).1.requests;
    for_seeds(24, |rng| successes += redlet_twins::round_with_refusals(rng, 50, refusing));
    assert!(successes > 100, "{successes}");
}

#[test]
fn a_write_is_charged_what_it_takes_from_a_twin_with_no_budget() {
    let _guard = ONE_ROUND.lock();
    let mut tally = Tally::default();
    for_seeds(40, |rng| redlet_twins::round(rng, 300, &mut tally));
    tally.assert_all_were_seen();
}

#[test]
fn a_write_that_could_never_fit_evicts_nothing() {
    for &policy in Policy::ALL {
        let mut keys = filled(policy, 100);
        keys.list_mut("list").unwrap().push_back(&[1; 3000]).unwrap();
        tighten(&mut keys);
        let (budget, before) = (keys.heap_bytes(), Model::of(&keys));
        let (huge, large) = (vec![7; budget + 1], vec![7; budget - 2000]);

        let ((), usage) = heap::measure(|| {
            assert_eq!(keys.set("new", &huge), Err(Error::TooLarge));
            assert_eq!(keys.set_mut("new").unwrap().insert(&huge), Err(Error::TooLarge));
            assert_eq!(keys.string_mut("new").unwrap().set_range(1 << 28, 1), Err(Error::TooLarge));
            let stopped = keys.list_mut("new").unwrap().try_extend([&large; 2]).unwrap_err();
            assert_eq!((stopped.error(), stopped.completed()), (Error::TooLarge, 0));
        });
        assert_eq!(usage.requests, 0);
        assert_eq!(keys.set(&huge, 1), Err(Error::TooLarge));
        // It is within the budget, but not beside what the list holds already.
        assert!(keys.list_mut("list").unwrap().push_back(&large).is_err());
        assert_eq!(Model::of(&keys), before, "{policy}");
    }
}

#[test]
fn keys_that_may_not_be_evicted_count_against_a_write() {
    let mut keys = filled(Policy::VolatileLru, 20);
    keys.set("pinned", &[1; 5000]).unwrap();
    tighten(&mut keys);
    assert_eq!(keys.set("new", &[1; 4000]), Err(Error::OutOfMemory));
    assert_eq!(keys.len(), 21);
}

#[test]
fn a_growing_key_outlives_all_others_and_is_then_refused() {
    let mut keys = filled(Policy::AllKeysRandom, 200);
    tighten(&mut keys);
    let mut list = keys.list_mut("list").unwrap();
    let pushed = (0..).take_while(|_| list.push_back(&[1; 50]).is_ok()).count();
    assert_eq!(list.len(), pushed);
    assert!(
        keys.len() < 50 && pushed * 50 > keys.budget().unwrap() / 2,
        "{pushed} in {}",
        keys.len()
    );
}

#[test]
fn over_the_budget_only_removals_work() {
    let mut keys = filled(Policy::NoEviction, 10);
    keys.set_mut("set").unwrap().try_extend(0..200).unwrap();
    keys.set_budget(Some(1));
    assert!(keys.set("new", 1).is_err() && keys.set_mut("set").unwrap().insert(0).is_err());
    assert_eq!(keys.set_mut("set").unwrap().remove_with(|set| set.remove(7)), Some(true));
    assert_eq!(keys.set_expiry(&key(1), Expiry::After(9)), Ok(true));
    assert_eq!(keys.set_expiry(&key(3), Expiry::Never), Ok(true));
    assert!(keys.remove(&key(0)).is_some());
    assert_eq!(keys.len(), 10);
}

#[test]
fn an_overwrite_brings_a_keyspace_back_within_its_budget() {
    let mut keys = filled(Policy::AllKeysLru, 100);
    keys.set("flag", 0).unwrap();
    keys.list_mut("list").unwrap().push_back(0).unwrap();
    tighten(&mut keys);
    // What a removal's closure adds is counted, but not held to the budget.
    keys.list_mut("list").unwrap().remove_with(|list| list.push_back(&[1; 200]).unwrap());
    assert!(Some(keys.heap_bytes()) > keys.budget());
    keys.set("flag", 1).unwrap();
    assert!(Some(keys.heap_bytes()) <= keys.budget());
}

#[test]
fn a_lower_budget_or_a_new_policy_evicts_at_once() {
    let mut keys = filled(Policy::NoEviction, 100);
    keys.set_budget(Some(100));
    assert_eq!(keys.len(), 100);
    keys.set_policy(Policy::VolatileTtl);
    assert_eq!((keys.len(), keys.volatile_len()), (50, 0));
    keys.set_budget(Some(1500));
    keys.set_policy(Policy::AllKeysLru);
    assert!(keys.heap_bytes() <= 1500 && !keys.is_empty());
}

#[test]
fn expired_keys_give_way_even_with_no_eviction() {
    let mut keys = filled(Policy::NoEviction, 100);
    tighten(&mut keys);
    keys.set_time(2_000_000);
    keys.set("new", &[1; 500]).unwrap();
    assert_eq!(keys.iter().count(), 51);
}

#[test]
fn a_key_is_stored_in_the_least_budget_that_holds_it() {
    let mut held = Keyspace::new();
    for number in 0..1200 {
        let name = format!("{number}{}", "x".repeat(number % 3 * 9));
        let held_bytes = held.heap_bytes();
        let is_stored_within = |&budget: &usize| {
            held.set_budget(Some(budget));
            held.set(&name, 1).is_ok()
        };
        let budget = (held_bytes..).find(is_stored_within).unwrap();
        assert_eq!(held.heap_bytes(), budget, "key {number}");
    }
}

#[test]
fn a_string_is_not_refused_for_its_spare_capacity() {
    let mut keys = Keyspace::new().with_budget(2000);
    keys.set("text", "").unwrap();
    let headroom = 2000 - keys.heap_bytes();
    let mut text = keys.string_mut("text").unwrap();
    while text.append("0123456789").is_ok() {}
    // All that may be left is the header, and less than one more piece.
    assert!(text.len() > headroom - 16, "{} of {headroom}", text.len());
}

/// Adds to large values with a random amount of headroom left, which nothing may overrun.
fn large_values_stay_within<P: Profile>() {
    for_seeds(1, |rng| {
        let mut keys = Keyspace::<P>::default();
        for number in 0..2500 {
            let element = format!("{number}{}", "x".repeat(rng.u8(..130).into()));
            let headroom = rng.u32(..if number % 5 < 2 { 20_000 } else { 4000 }) as usize;
            keys.set_budget(Some(keys.heap_bytes() + headroom));
            let _ = match number % 5 {
                0 => keys.list_mut("list").unwrap().push_back(&element),
                1 => keys.list_mut("list").unwrap().set(rng.i64(0..number / 9 + 1), &element),
                2 => keys.hash_mut("hash").unwrap().insert(number, &element).map(drop),
                3 => keys.set_mut("set").unwrap().insert(number).map(drop),
                _ => keys.sorted_set_mut("sorted").unwrap().insert(&element, 1.0).map(drop),
            };
            assert!(keys.heap_bytes() <= keys.budget().unwrap(), "at {number}");
        }
        assert!(keys.iter().all(|(_, object)| object.len() > 50));
    });
}

#[test]
fn no_element_grows_a_value_by_more_than_was_allowed_for() {
    large_values_stay_within::<Embedded>();
    large_values_stay_within::<Modern>();
    large_values_stay_within::<Classic>();
}

type Outcome = Result<(), Error>;

/// Grows a value that is no longer packed, which `update` changes in place. The change adds its
/// element and then reports the outcome that it is given, so it may fail with the value grown.
fn updates_evict_for_their_growth(update: fn(&mut Keyspace, &str, Outcome) -> Outcome) {
    let element = |number: usize| format!("{number:x<70}");
    for outcome in [Ok(()), Err(Error::OutOfRange)] {
        let mut keys = filled(Policy::AllKeysLru, 1000);
        (0..100).for_each(|number| update(&mut keys, &element(number), Ok(())).unwrap());
        let mut twin = keys.try_clone().unwrap();
        tighten(&mut keys);
        for element in (100..200).map(element) {
            assert_eq!(update(&mut keys, &element, outcome), outcome);
            assert_eq!(update(&mut twin, &element, outcome), outcome);
            assert!(Some(keys.heap_bytes()) <= keys.budget(), "{outcome:?} for {element}");
        }
        assert_eq!(keys.peek("value"), twin.peek("value"));
        // The value has gained less than half of what the other keys took.
        assert!((1..500).contains(&keys.stats().evicted), "{:?}", keys.stats());
    }
}

#[test]
fn an_update_in_place_evicts_for_what_it_added_even_if_it_fails() {
    updates_evict_for_their_growth(|keys, text, outcome| {
        keys.string_mut("value")?.update(text.len(), |string| string.append(text).and(outcome))
    });
    updates_evict_for_their_growth(|keys, text, outcome| {
        keys.list_mut("value")?.update(text.len(), |list| list.push_back(text).and(outcome))
    });
    updates_evict_for_their_growth(|keys, text, outcome| {
        keys.hash_mut("value")?.update(text.len(), |hash| hash.insert(text, "").and(outcome))
    });
    updates_evict_for_their_growth(|keys, text, outcome| {
        keys.set_mut("value")?.update(text.len(), |set| set.insert(text).and(outcome))
    });
    updates_evict_for_their_growth(|keys, text, outcome| {
        keys.sorted_set_mut("value")?.update(text.len(), |set| set.insert(text, 1.0).and(outcome))
    });
}

#[test]
fn the_usage_of_the_keys_adds_up_to_nearly_all() {
    let mut keys = filled(Policy::NoEviction, 2000);
    keys.set("large", &[1; 10_000]).unwrap();
    let sum: usize = keys.iter().map(|(key, _)| keys.memory_usage(key).unwrap()).sum();
    assert!(sum <= keys.heap_bytes(), "{sum}");
    // The sanitizer's layout adds a page's link to every record, which is no key's usage.
    assert!(cfg!(redlet_own_blocks) || sum > keys.heap_bytes() / 10 * 9, "{sum}");
    assert_eq!(keys.memory_usage("absent"), None);
}
