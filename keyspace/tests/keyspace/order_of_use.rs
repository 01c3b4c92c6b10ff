//! LRU evicts the key that was used longest ago, whatever was done with the keys before.

use std::collections::{BTreeMap, HashMap};

use redlet_keyspace::{Expiry, Keyspace, Policy};
use redlet_testkit::inputs::pick;
use redlet_testkit::{Rng, for_seeds, heap};

use crate::{filled, key};

/// The numbers of some keys, in the order of their last uses.
#[derive(Default)]
pub(crate) struct Order {
    last_uses: HashMap<usize, u64>,
    numbers: BTreeMap<u64, usize>,
    uses: u64,
}

impl Order {
    pub(crate) fn len(&self) -> usize {
        self.numbers.len()
    }

    /// Makes `number` the newest, and tells whether it was there.
    pub(crate) fn touch(&mut self, number: usize) -> bool {
        let was_there = self.remove(number);
        self.uses += 1;
        self.last_uses.insert(number, self.uses);
        self.numbers.insert(self.uses, number);
        was_there
    }

    pub(crate) fn pop_oldest(&mut self) -> Option<usize> {
        let oldest = *self.numbers.first_key_value()?.1;
        self.remove(oldest).then_some(oldest)
    }

    fn remove(&mut self, number: usize) -> bool {
        self.last_uses.remove(&number).and_then(|used| self.numbers.remove(&used)).is_some()
    }
}

/// Evicts until some memory is freed, and returns how many keys that took.
fn evict_some(keys: &mut Keyspace) -> usize {
    let len = keys.len();
    keys.set_budget(Some(keys.heap_bytes() - 1));
    keys.set_budget(None);
    len - keys.len()
}

/// Uses a random key in one of many ways, and does the same to `order`.
fn use_a_key(rng: &mut Rng, names: usize, keys: &mut Keyspace, order: &mut Order) {
    let [number, other] = [(); 2].map(|()| rng.usize(..names));
    let (name, expiry) = (key(number), pick(rng, &[Expiry::Never, Expiry::After(5)]));
    let had_deadline = keys.deadline(&name).is_some();
    let is_used = match rng.u8(..16) {
        0..4 => keys.set_with(&name, &[0; 20], expiry).is_ok(),
        4..6 => keys.string_mut(&name).unwrap().append("more").is_ok(),
        6 => keys.set_expiry(&name, expiry).unwrap(),
        7 => heap::full(|| keys.set_expiry(&name, Expiry::Never).unwrap()),
        8 if keys.remove(&name).is_some() => !order.remove(number),
        9 if keys.rename(&key(other), &name).unwrap() => order.remove(other),
        10 if keys.copy(&key(other), &name).unwrap() => order.touch(other),
        _ => keys.get(&name).is_some(),
    };
    if is_used {
        order.touch(number);
    }
    // A volatile policy counts no use of a key until it has a deadline, so the write that gives
    // it one ties with the use before.
    if is_used && !had_deadline && keys.policy() == Policy::VolatileLru {
        keys.get(&name);
    }
}

#[test]
fn up_to_512_keys_go_in_exactly_the_order_of_use() {
    for_seeds(12, |rng| {
        let policy = pick(rng, &[Policy::AllKeysLru, Policy::VolatileLru]);
        let (mut keys, mut order) = (Keyspace::new().with_policy(policy), Order::default());
        let (names, mut evicted) = (pick(rng, &[5, 40, 200, 512]), 0);
        for step in 1..6000 {
            use_a_key(rng, names, &mut keys, &mut order);
            if step % 1500 == 0 {
                keys = keys.try_clone().unwrap();
            }
            if rng.u8(..12) > 0 || keys.is_empty() {
                continue;
            }
            let may_go = |number: &usize| {
                policy == Policy::AllKeysLru || keys.deadline(&key(*number)).is_some()
            };
            let oldest = Vec::from_iter(order.numbers.values().copied().filter(may_go).take(40));
            for &number in &oldest[..evict_some(&mut keys)] {
                assert!(!keys.contains_key(&key(number)), "{policy}, step {step}");
                evicted += usize::from(order.remove(number));
            }
        }
        assert!(evicted > 100 && keys.len() == order.len());
    });
}

#[test]
fn a_key_that_is_long_unused_never_looks_recent() {
    for uses in (300..20_000).step_by(937) {
        let mut keys = filled(Policy::AllKeysLru, 6);
        (0..uses).for_each(|turn| _ = keys.get(&key(1 + turn % 5)));
        keys.set_budget(Some(keys.heap_bytes() - 1));
        assert!(keys.len() == 5 && !keys.contains_key(&key(0)), "after {uses} uses");
    }
}

#[test]
fn a_key_that_is_long_unused_never_looks_recent_after_the_table_has_grown() {
    for uses in (0..3000).step_by(250) {
        let mut keys = filled(Policy::AllKeysLru, 30);
        (0..6000 + uses).for_each(|turn| _ = keys.get(&key(12 + turn % 18)));
        (30..500).for_each(|number| keys.set(&key(number), 1).unwrap());
        for round in 0..8 {
            (12..500).for_each(|number| _ = keys.get(&key(number)));
            let left = left_of_first(12, keys.try_clone().unwrap());
            assert_eq!(left, 0, "{uses} uses, round {round}");
        }
    }
}

#[test]
fn keys_that_are_no_longer_polled_go_before_those_that_are() {
    let mut keys = filled(Policy::AllKeysLru, 100);
    (0..1000).for_each(|turn| _ = keys.get(&key(turn % 20)));
    for second in 0..100 {
        keys.set_time(second * 1000);
        (0..10).for_each(|number| _ = keys.get(&key(number)));
    }
    keys.set("new", 1).unwrap();
    while keys.len() > 14 {
        evict_some(&mut keys);
    }
    assert!((0..10).all(|number| keys.contains_key(&key(number))));
}

#[test]
fn keys_that_each_took_the_place_of_an_old_one_go_in_order() {
    let mut keys = filled(Policy::AllKeysLru, 200);
    for number in 0..2000 {
        keys.remove(&key(number)).unwrap();
        keys.set(&key(200 + number), 1).unwrap();
    }
    assert_eq!(left_of_first(2100, keys), 0);
}

/// How many of the keys that an eviction of half of them leaves are among the first `count`.
fn left_of_first(count: usize, mut keys: Keyspace) -> usize {
    let half = keys.len() / 2;
    while keys.len() > half {
        evict_some(&mut keys);
    }
    (0..count).filter(|&number| keys.contains_key(&key(number))).count()
}

/// 200 keys, of which each was used a second after the one before.
fn used_in_turn(policy: Policy) -> Keyspace {
    let mut keys = filled(policy, 200);
    for number in 0..200 {
        keys.set_time(number as u64 * 1000);
        keys.get(&key(number));
    }
    keys
}

#[test]
fn keys_that_are_long_unused_go_by_their_idle_times() {
    let mut keys = used_in_turn(Policy::AllKeysLru);
    // These keys come and go, so they leave the others as they were but for their ages.
    for _ in 0..30 {
        (200..500).for_each(|number| keys.set(&key(number), 1).unwrap());
        (200..500).for_each(|number| _ = keys.remove(&key(number)));
    }
    // Of the oldest quarter, a random choice would leave 25.
    assert!(left_of_first(50, keys) <= 2);
}

#[test]
fn a_loaded_keyspace_evicts_by_the_idle_times_in_its_file() {
    let keys = used_in_turn(Policy::AllKeysLru);
    let mut file = vec![0; keys.save().remaining()];
    keys.save().read(&mut file);
    let mut loaded = keys.load(&file[..]).unwrap();
    loaded.get(&key(199));
    assert!(left_of_first(50, loaded) <= 2);
}

#[test]
fn the_order_of_use_outlasts_a_change_of_policy() {
    for policy in [Policy::NoEviction, Policy::AllKeysLfu, Policy::AllKeysRandom] {
        let mut keys = filled(policy, 200);
        (50..200).rev().for_each(|number| _ = keys.get(&key(number)));
        keys.set_policy(Policy::AllKeysLru);
        assert_eq!(left_of_first(50, keys), 0, "{policy}");
    }
    // A volatile policy knows only the idle times of keys without deadlines.
    let mut keys = used_in_turn(Policy::VolatileLru);
    evict_some(&mut keys);
    keys.set_policy(Policy::AllKeysLru);
    assert!(left_of_first(50, keys) <= 2);
}

#[test]
fn a_key_goes_as_soon_as_the_idle_time_that_it_is_given_says() {
    for (seconds, is_evicted) in [(0, false), (3, false), (86_400, true)] {
        let mut keys = used_in_turn(Policy::AllKeysLru);
        evict_some(&mut keys);
        keys.set_idle_seconds(&key(100), seconds);
        (0..3).for_each(|_| _ = evict_some(&mut keys));
        assert_eq!(!keys.contains_key(&key(100)), is_evicted, "{seconds}");
    }
}
