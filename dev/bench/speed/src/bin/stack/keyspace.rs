//! The operations of a keyspace, and saving and loading.

use alloc::vec;

use bench_speed::stack::Deepest;
use redlet_keyspace::rdb::{PayloadReader, PayloadWriter};
use redlet_keyspace::{End, Expiry, Keyspace, Policy, Prng};

use crate::{Case, see};

const COLLECTIONS: [&str; 4] = ["list", "hash", "set", "zset"];

/// A collection of each type, and a string with a deadline for each element.
fn keyspace(case: &Case<'_>) -> Keyspace {
    let mut keys = Keyspace::new().with_policy(Policy::VolatileLru);
    keys.insert("list", case.list(), Expiry::Never).unwrap();
    keys.insert("hash", case.hash(), Expiry::Never).unwrap();
    keys.insert("set", case.set(), Expiry::Never).unwrap();
    keys.insert("zset", case.sorted_set(), Expiry::Never).unwrap();
    for &element in case.elements {
        keys.set_with(element, element, Expiry::After(100)).unwrap();
    }
    keys
}

pub fn keys(deepest: &mut Deepest, case @ &Case { elements, old, new }: &Case<'_>) {
    let (original, random) = (keyspace(case), &mut Prng::default());
    operations! { deepest, keys = original;
        keys.get_string(old).is_ok_and(|string| string.is_some());
        keys.scan(0, |key, object| see((key, object))) < u64::MAX;
        keys.random(random).is_some();
        keys.try_clone().is_ok();
        keys.set_with(new, new, Expiry::After(5)).is_ok();
        keys.set_expiry("hash", Expiry::After(5)) == Ok(true);
        keys.remove("zset").is_some();
        keys.rename("hash", new).is_ok();
        keys.copy("zset", new).is_ok();
        keys.string_mut(old).and_then(|mut string| string.append(new)).is_ok();
        keys.list_mut("list").and_then(|mut list| list.insert_before(old, new)) == Ok(true);
        keys.hash_mut("hash").and_then(|mut hash| hash.insert(new, new)) == Ok(true);
        keys.set_mut("set").and_then(|mut set| set.insert(new)) == Ok(true);
        keys.sorted_set_mut("zset").and_then(|mut set| set.insert(new, 0.5)) == Ok(true);
        keys.move_element(("list", End::Front), (new, End::Back), |value| see(value)).is_ok();
        keys.move_member("set", new, old) == Ok(true);
        { keys.set_time(500); keys.sweep(1000) == elements.len() };
        {
            keys.set_policy(Policy::AllKeysLru);
            keys.set_budget(Some(keys.heap_bytes().max(2000)));
            keys.hash_mut(new).and_then(|mut hash| hash.insert(new, old)) == Ok(true)
        };
    }
}

pub fn snapshots(deepest: &mut Deepest, case: &Case<'_>) {
    let (keys, mut buffer) = (keyspace(case), vec![0; 64 << 10]);
    let mut len = 0;
    deepest.note("keys.save().read(buffer)", &mut || {
        len = keys.save().read(&mut buffer);
        len < buffer.len()
    });
    deepest.note("keys.load(file)", &mut || {
        keys.load(&buffer[..len]).is_ok_and(|loaded| loaded.len() == keys.len())
    });

    for object in COLLECTIONS.map(|key| keys.peek(key).unwrap()) {
        deepest.note("PayloadWriter::new(object).read(buffer)", &mut || {
            len = PayloadWriter::new(object).read(&mut buffer);
            len < buffer.len()
        });
        deepest.note("PayloadReader::new(payload)?.load()", &mut || {
            let loaded = PayloadReader::new(&buffer[..len]).and_then(PayloadReader::load);
            loaded.is_ok_and(|loaded| loaded.len() == object.len())
        });
    }
}
