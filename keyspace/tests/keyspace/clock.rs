//! Use is ranked rightly however the clock runs, and deadlines can move with it.

use std::collections::VecDeque;

use redlet_keyspace::{Expiry, Keyspace, Policy};
use redlet_testkit::{Rng, for_seeds};

use crate::{filled, key, tighten};

const REQUESTS: usize = 15_000;

/// Every octave of keys is as popular as the next, which is close to Zipf's law.
fn zipf(rng: &mut Rng) -> impl FnMut(usize) -> usize {
    |_| {
        let octave = 1 << rng.u32(..11);
        octave + rng.usize(..octave)
    }
}

/// The hits per thousand of a full cache of `capacity` keys, and of an exact LRU cache beside it.
/// Four more keys are read `polls` times in all before each request.
fn hit_rates(
    mut number_at: impl FnMut(usize) -> usize,
    capacity: usize,
    time_at: fn(u64) -> u64,
    polls: usize,
) -> (usize, usize) {
    let (mut keys, mut exact) = (Keyspace::new().with_policy(Policy::AllKeysLru), VecDeque::new());
    (0..capacity).for_each(|number| keys.set(&key(90_000 + number), 1).unwrap());
    tighten(&mut keys);
    let (mut hits, mut exact_hits) = (0, 0);
    for request in 0..REQUESTS {
        let number = number_at(request);
        keys.set_time(time_at(request as u64));
        if keys.get(&key(number)).is_some() {
            hits += 1;
        } else {
            keys.set(&key(number), 1).unwrap();
        }
        for polled in (0..polls).map(|poll| 80_000 + poll % 4) {
            if keys.get(&key(polled)).is_none() {
                keys.set(&key(polled), 1).unwrap();
            }
        }
        let position = exact.iter().position(|&held| held == number);
        exact_hits += usize::from(position.and_then(|position| exact.remove(position)).is_some());
        exact.push_front(number);
        exact.truncate(keys.len() - polls.min(4));
    }
    (hits * 1000 / REQUESTS, exact_hits * 1000 / REQUESTS)
}

#[test]
fn lru_is_near_an_exact_one_however_the_clock_runs() {
    let clocks: [fn(u64) -> u64; 5] = [
        |_| 0,
        |request| request,
        |request| request * 1000,
        |request| request * 100 % 70_000,
        |request| u64::from((request * 100).wrapping_sub(900_000) as u32),
    ];
    for_seeds(1, |rng| {
        for (capacity, time_at) in
            [12, 83, 300].into_iter().flat_map(|keys| clocks.map(|clock| (keys, clock)))
        {
            let (hits, exact) = hit_rates(zipf(rng), capacity, time_at, 0);
            assert!(hits + 15 >= exact, "{capacity} keys: {hits} against {exact}");
        }
    });
}

#[test]
fn polling_a_few_keys_does_not_hide_the_order_of_the_others() {
    for_seeds(1, |rng| {
        let (hits, exact) = hit_rates(zipf(rng), 100, |_| 0, 40);
        assert!(hits + 15 >= exact, "{hits} against {exact}");
    });
}

#[test]
fn a_loop_over_most_of_the_cache_stays_in_it() {
    for (capacity, tenths) in [(24, 8), (96, 6), (96, 8), (300, 8)] {
        let len = capacity * tenths / 10;
        let repeated = |request| request / (3 * len) * len + request % len;
        let among_others =
            |request| if request % 2 == 0 { request / 2 % (len / 2) } else { 1000 + request };
        for (hits, exact) in
            [hit_rates(repeated, capacity, |_| 0, 0), hit_rates(among_others, capacity, |_| 0, 0)]
        {
            assert!(
                exact > 450 && hits + 15 >= exact,
                "{len} of {capacity}: {hits} against {exact}"
            );
        }
    }
}

#[test]
fn a_key_that_is_long_unused_never_looks_recent() {
    for uses in (300..3000).step_by(37) {
        let mut keys = filled(Policy::AllKeysLru, 6);
        (0..uses).for_each(|turn| _ = keys.get(&key(1 + turn % 5)));
        keys.set_budget(Some(keys.heap_bytes() - 1));
        assert!(keys.len() == 5 && !keys.contains_key(&key(0)), "after {uses} uses");
    }
}

#[test]
fn a_step_back_turns_no_hot_key_cold() {
    for policy in [Policy::AllKeysLru, Policy::AllKeysLfu] {
        let mut keys = filled(policy, 200);
        keys.set_time(600_000);
        (0..2000).for_each(|turn| _ = keys.get(&key(turn % 20)));
        let usage = |keys: &Keyspace| (keys.idle_seconds(&key(0)), keys.frequency(&key(0)));
        let before = usage(&keys);
        keys.set_time(300_000);
        assert_eq!(usage(&keys), before);
        keys.set_time(600_001);
        assert_eq!(usage(&keys), before, "the clock has only recovered");
        keys.set_time(0);
        keys.set_budget(Some(keys.heap_bytes() / 2));
        assert!((0..20).all(|number| keys.contains_key(&key(number))), "{policy}");
    }
}

#[test]
fn rebasing_keeps_every_time_to_live_and_idle_time() {
    for (from, to) in [(5000, 1_800_000_000_000), (1_800_000_000_000, 0), (5000, 4999)] {
        let mut keys = Keyspace::new();
        keys.set_time(from - 3000);
        (0..100).for_each(|number| {
            keys.set_with(number, 1, Expiry::After(2990 + number as u64)).unwrap()
        });
        keys.set("lasting", 1).unwrap();
        keys.set_time(from);
        keys.rebase_time(to);
        assert_eq!((keys.time(), keys.len(), keys.idle_seconds("lasting")), (to, 91, Some(3)));
        assert!((10..100).all(|number| keys.time_to_live(number) == Some(number as u64 - 10)));
        keys.set_time(to + 50);
        assert_eq!((keys.sweep(usize::MAX), keys.deadline("lasting")), (50, None));
    }
}
