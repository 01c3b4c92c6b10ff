//! All five types in a keyspace, with expiry, eviction, saving and loading.

#![no_std]
#![no_main]

use bench_flash::{Input, firmware, is_one, types, with};
use redlet_keyspace::{Expiry, Keyspace, Policy};

firmware!(|input| {
    let keys = Keyspace::new().with_budget(2048).with_policy(Policy::AllKeysLru);
    types::all(input) && with(keys, |keys| fill(keys, input) == Some(()) && restore(keys, input))
});

fn fill(keys: &mut Keyspace, input: &Input) -> Option<()> {
    let &Input { key, value, score, .. } = input;
    keys.set_with(key, value, Expiry::After(10)).ok()?;
    keys.list_mut("list").ok()?.push_back(value).ok()?;
    keys.hash_mut("hash").ok()?.insert(key, value).ok()?;
    keys.set_mut("set").ok()?.insert(key).ok()?;
    keys.sorted_set_mut("zset").ok()?.insert(key, score).ok().map(drop)
}

fn restore(keys: &Keyspace, input: &Input) -> bool {
    let mut buffer = [0; 256];
    let len = keys.save().read(&mut buffer);
    let Ok(loaded) = keys.load(buffer.get(..len).unwrap_or_default()) else { return false };
    with(loaded, |keys| {
        let was_there = is_one(keys.get(input.key));
        keys.set_time(20);
        was_there
            && keys.sweep(8) == 1
            && is_one(keys.remove("hash"))
            && is_one(keys.iter().skip(2))
    })
}
