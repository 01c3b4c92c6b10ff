//! LRU hits as often as an exact LRU cache that holds as many keys.

use redlet_keyspace::{Keyspace, Policy};
use redlet_testkit::{Rng, for_seeds};

use crate::order_of_use::Order;
use crate::{key, tighten};

const REQUESTS: usize = 15_000;

/// Every octave of keys is as popular as the next, which is close to Zipf's law.
fn zipf(rng: &mut Rng) -> impl FnMut(usize) -> usize {
    |_| {
        let octave = 1 << rng.u32(..11);
        octave + rng.usize(..octave)
    }
}

/// The hits per thousand of a full cache of `capacity` keys, and of an exact LRU cache beside it.
/// After each request, `poll` uses some other keys, and returns how many of those are there.
fn hit_rates(
    mut number_at: impl FnMut(usize) -> usize,
    capacity: usize,
    time_at: fn(u64) -> u64,
    poll: fn(&mut Keyspace) -> usize,
) -> (usize, usize) {
    let (mut keys, mut exact) = (Keyspace::new().with_policy(Policy::AllKeysLru), Order::default());
    (0..capacity).for_each(|number| keys.set(&key(90_000 + number), 1).unwrap());
    tighten(&mut keys);
    let (mut hits, mut exact_hits) = (0, 0);
    let requests = REQUESTS.max(3 * capacity);
    for request in 0..requests {
        let number = number_at(request);
        keys.set_time(time_at(request as u64));
        if keys.get(&key(number)).is_some() {
            hits += 1;
        } else {
            keys.set(&key(number), 1).unwrap();
        }
        let polled = poll(&mut keys);
        exact_hits += usize::from(exact.touch(number));
        while exact.len() > keys.len() - polled {
            exact.pop_oldest();
        }
    }
    (hits * 1000 / requests, exact_hits * 1000 / requests)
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
            let (hits, exact) = hit_rates(zipf(rng), capacity, time_at, |_| 0);
            assert!(hits + 15 >= exact, "{capacity} keys: {hits} against {exact}");
        }
    });
}

#[test]
fn polling_a_few_keys_does_not_hide_the_order_of_the_others() {
    let present_keys = |keys: &mut Keyspace| {
        for polled in (0..40).map(|poll| key(80_000 + poll % 4)) {
            if keys.get(&polled).is_none() {
                keys.set(&polled, 1).unwrap();
            }
        }
        4
    };
    let absent_queues = |keys: &mut Keyspace| {
        for queue in ["high", "low"].repeat(20) {
            assert_eq!(keys.list_mut(queue).unwrap().pop_front_with(|_| ()), None);
        }
        0
    };
    let passing_keys = |keys: &mut Keyspace| {
        for _ in 0..8 {
            (0..3).for_each(|number| keys.set(number, 1).unwrap());
            (0..3).for_each(|number| _ = keys.remove(number).unwrap());
        }
        0
    };
    for_seeds(1, |rng| {
        for (number, poll) in [present_keys, absent_queues, passing_keys].into_iter().enumerate() {
            let (hits, exact) = hit_rates(zipf(rng), 300, |_| 0, poll);
            assert!(hits + 15 >= exact, "poll {number}: {hits} against {exact}");
        }
    });
}

#[test]
fn keys_that_outlast_the_others_of_a_busy_set_stay_through_a_scan() {
    for (capacity, busy, rounds) in [(100, 30, 6), (100, 50, 8), (400, 80, 10), (400, 200, 6)] {
        let (lasting, fresh) = (busy / 2, capacity - busy / 2 - 1);
        let mut numbers = (1..).flat_map(|phase| {
            let together = (0..lasting).cycle().take(rounds * lasting);
            let together = together.flat_map(move |number| [phase * 1000 + number, number]);
            together.chain((0..lasting).rev()).chain((phase * 1000 + 500..).take(fresh))
        });
        let (hits, exact) = hit_rates(|_| numbers.next().unwrap(), capacity, |_| 0, |_| 0);
        assert!(hits + 15 >= exact, "{busy} of {capacity}: {hits} against {exact}");
    }
}

/// Checks traffic in which a key comes back after `len` keys have been used, itself included.
fn check_loops(capacity: usize, len: usize) {
    let repeated = |request| request / (3 * len) * len + request % len;
    let among_others =
        |request| if request % 2 == 0 { request / 2 % (len / 2) } else { 20_000 + request };
    let each_twice = |request| request / 2 + if request % 2 == 0 { (len - 1) / 2 } else { 0 };
    let loops: [&dyn Fn(usize) -> usize; 3] = [&repeated, &among_others, &each_twice];
    for (number, number_at) in loops.into_iter().enumerate() {
        let (hits, exact) = hit_rates(number_at, capacity, |_| 0, |_| 0);
        assert!(
            exact > 300 && hits + 15 >= exact,
            "loop {number}, {len} of {capacity}: {hits} against {exact}"
        );
    }
}

#[test]
fn a_loop_stays_in_a_small_cache_even_if_it_fills_it() {
    for (capacity, len) in
        [(24, 19), (24, 24), (96, 57), (96, 90), (96, 96), (300, 240), (512, 512)]
    {
        check_loops(capacity, len);
    }
}

#[test]
fn a_loop_stays_in_a_large_cache_that_it_all_but_fills() {
    check_loops(2000, 1995);
    check_loops(9000, 8910);
}
