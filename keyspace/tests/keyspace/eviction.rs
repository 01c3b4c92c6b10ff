//! Each policy's rule. The choice is sampled, so the tests count who is left.

use std::ops::Range;

use redlet_keyspace::{Expiry, Keyspace, Policy};

use crate::{filled, key, tighten};

const KEYS: usize = 400;
const LOW: Range<usize> = 0..KEYS / 2;
const HIGH: Range<usize> = KEYS / 2..KEYS;

/// Makes the low keys those used most often, and the high ones those used last. The odd keys have
/// deadlines, which rise with their numbers. Then a large write evicts some.
fn squeezed(policy: Policy) -> Keyspace {
    let mut keys = filled(policy, KEYS);
    for number in LOW.cycle().take(KEYS * 20) {
        keys.get(&key(number));
    }
    keys.set_time(5000);
    HIGH.for_each(|number| _ = keys.get(&key(number)));
    tighten(&mut keys);
    keys.set("large", &[0; 3500]).unwrap();
    assert!(keys.stats().evicted > 40);
    keys
}

/// The percentage of the evicted keys whose numbers `is_chosen` accepts.
fn share(keys: &Keyspace, is_chosen: impl Fn(&usize) -> bool) -> usize {
    let gone: Vec<_> = (0..KEYS).filter(|&number| !keys.contains_key(&key(number))).collect();
    assert_eq!(gone.len() as u64, keys.stats().evicted);
    gone.iter().filter(|number| is_chosen(number)).count() * 100 / gone.len()
}

#[test]
fn each_policy_evicts_the_keys_that_it_names() {
    let (low, high, either, volatile) = (80..101, 0..20, 30..70, 100..101);
    let rules = [
        (Policy::AllKeysLru, &low, &either),
        (Policy::AllKeysLfu, &high, &either),
        (Policy::AllKeysRandom, &either, &either),
        (Policy::VolatileLru, &low, &volatile),
        (Policy::VolatileLfu, &high, &volatile),
        (Policy::VolatileRandom, &either, &volatile),
    ];
    for (policy, low_share, volatile_share) in rules {
        let keys = squeezed(policy);
        let shares = (share(&keys, |at| LOW.contains(at)), share(&keys, |at| at % 2 == 1));
        assert!(low_share.contains(&shares.0), "{policy}: {shares:?}");
        assert!(volatile_share.contains(&shares.1), "{policy}: {shares:?}");
    }
}

#[test]
fn the_nearest_deadlines_go_first_however_lately_they_were_used() {
    let mut keys = filled(Policy::VolatileTtl, KEYS);
    keys.set_time(5000);
    LOW.for_each(|number| _ = keys.get(&key(number)));
    keys.set_budget(Some(keys.heap_bytes() - 3500));
    assert!(share(&keys, |at| LOW.contains(at)) >= 80);
    assert_eq!(share(&keys, |at| at % 2 == 1), 100);
}

#[test]
fn deadlines_are_ranked_in_order_however_far_off() {
    const DAY: u64 = 86_400_000;
    let lives = [1, 2, 24 * DAY, 24 * DAY + 1, 60 * DAY, 60 * DAY + 5000, 36_500 * DAY, u64::MAX];
    let mut keys = Keyspace::new().with_policy(Policy::VolatileTtl);
    for (number, millis) in (0..).zip(lives) {
        keys.set_with(number, "v", Expiry::After(millis)).unwrap();
    }
    for number in 0..lives.len() as i64 {
        keys.set_budget(Some(keys.heap_bytes() - 1));
        assert!(!keys.contains_key(number) && keys.len() == lives.len() - 1 - number as usize);
    }
}

#[test]
fn idle_time_counts_whole_seconds_from_the_last_use() {
    for start in [0, 999, (1 << 24) * 1000 - 1500, 1_800_000_000_123, u64::MAX - 100_000] {
        let mut keys = Keyspace::new();
        keys.set_time(start);
        keys.set("key", 1).unwrap();
        keys.set_time(start + 61_500);
        assert!(keys.peek("key").is_some() && keys.iter().count() == 1);
        let seconds = (start + 61_500) / 1000 - start / 1000;
        assert_eq!((keys.idle_seconds("key"), keys.frequency("key")), (Some(seconds as u32), None));
        keys.rename("key", "other").unwrap();
        assert_eq!(keys.idle_seconds("other"), Some(0));
        keys.set_idle_seconds("other", 86_400);
        keys.set_frequency("other", 9);
        assert_eq!(keys.idle_seconds("other"), Some(86_400));
    }
}

#[test]
fn frequency_grows_as_in_redis_and_fades_by_the_minute() {
    let mut keys = Keyspace::new();
    keys.set("key", 1).unwrap();
    keys.set_policy(Policy::AllKeysLfu);
    assert_eq!((keys.frequency("key"), keys.idle_seconds("key")), (Some(5), None));

    // A rise of n takes 5n(n - 1) + n uses on average, and one key strays from that by a few.
    for (uses, expected) in [(50, 8..=9), (460, 14..=15)] {
        let mut sum = 0;
        for number in 0..32 {
            keys.remove(number);
            (0..=uses).for_each(|_| keys.set(number, 2).unwrap());
            sum += u32::from(keys.frequency(number).unwrap());
        }
        assert!(expected.contains(&(sum / 32)), "{sum} after {uses} uses");
    }
    keys.set_frequency("key", 255);
    keys.get("key");
    keys.set_time(3 * 60_000);
    assert_eq!(keys.frequency("key"), Some(252));
    keys.set_time(300 * 60_000);
    assert_eq!(keys.frequency("key"), Some(0));
}
