//! A clock that steps back does no harm, and deadlines can move with it.

use redlet_keyspace::{Expiry, Keyspace, Policy};

use crate::{filled, key};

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
