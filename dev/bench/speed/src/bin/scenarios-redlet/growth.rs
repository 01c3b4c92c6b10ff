//! Each job at two sizes, to show a cost that grows faster than it should.

use bench_speed::scenario::Trial;
use bench_speed::scenario::data::{Text, text, word};
use redlet_keyspace::{Hash, Keyspace, List, Policy, Prng, Set, SortedSet, Value};

/// A metric, and the number of elements that it is measured at.
type Size = (&'static str, usize);

const SIZES: [Size; 2] = [("at-200", 200), ("at-2000", 2000)];

pub fn measure() {
    grow("growth-remove-first", list, |trial, metric, list| {
        let first = &name(0)[..];
        assert_eq!(trial.time(metric, || list.remove(first, 1)), 1);
    });
    grow("growth-remove-last", list, |trial, metric, list| {
        let last = &name(list.len() - 1)[..];
        assert_eq!(trial.time(metric, || list.remove(last, -1)), 1);
    });
    grow("growth-range-last-3", list, |trial, metric, list| {
        let first = name(list.len() - 3);
        assert_eq!(trial.time(metric, || list.range(-3, -1).next()), Some(Value::Bytes(&first)));
    });
    grow("growth-sample-3-set", set, |trial, metric, set| {
        assert_eq!(trial.time(metric, || set.sample(3, &mut Prng::new(7)).count()), 3);
    });
    grow("growth-sample-3-zset", sorted_set, |trial, metric, set| {
        assert_eq!(trial.time(metric, || set.sample(3, &mut Prng::new(7)).count()), 3);
    });
    grow("growth-clear-hash", hash, |trial, metric, hash| trial.time(metric, || hash.clear()));
    grow("growth-clear-keys", strings, |trial, metric, keys| trial.time(metric, || keys.clear()));
    grow("growth-evict-first", cache, |trial, metric, keys| {
        trial.time(metric, || keys.set("part-9999", 1)).unwrap();
        assert_eq!(keys.stats().evicted, 1);
    });
    grow("growth-evict-next", cache, |trial, metric, keys| {
        keys.set("part-9999", 1).unwrap();
        for new in (9000..9100).map(name) {
            trial.time(metric, || keys.set(&new[..], 1)).unwrap();
        }
        assert_eq!(keys.stats().evicted, 101);
    });
}

fn grow<C>(workload: &str, make: fn(usize) -> C, job: fn(&mut Trial<'_>, &'static str, &mut C)) {
    for (metric, len) in SIZES {
        Trial::run((workload, "redlet"), || make(len), |trial, it| job(trial, metric, it));
    }
}

fn name(index: usize) -> Text {
    text(format_args!("part-{index:04}"))
}

/// A container to which `add` has added `len` elements, given the index and the name of each.
fn filled<C: Default>(len: usize, add: fn(&mut C, usize, &[u8]) -> bool) -> C {
    let mut container = C::default();
    (0..len).for_each(|index| assert!(add(&mut container, index, &name(index))));
    container
}

fn list(len: usize) -> List {
    filled(len, |list: &mut List, _, name| list.push_back(name).is_ok())
}

fn set(len: usize) -> Set {
    filled(len, |set: &mut Set, _, name| set.insert(name).is_ok())
}

fn sorted_set(len: usize) -> SortedSet {
    filled(len, |set: &mut SortedSet, index, name| set.insert(name, index as f64).is_ok())
}

/// Its values are too long to share a page, so each is a block of its own.
fn hash(len: usize) -> Hash {
    filled(len, |hash: &mut Hash, index, name| {
        hash.insert(name, &word(index, 130..=200)[..]).is_ok()
    })
}

pub fn strings(len: usize) -> Keyspace {
    filled(len, |keys: &mut Keyspace, index, name| {
        keys.set(name, &word(index, 12..=40)[..]).is_ok()
    })
}

/// A full cache that has yet to evict. Its values are integers, so the allocator has little to do.
fn cache(len: usize) -> Keyspace {
    let mut keys = filled(len, |keys: &mut Keyspace, _, name| keys.set(name, 1).is_ok());
    keys.set_budget(Some(keys.heap_bytes()));
    // A few more keys fit in spare capacity.
    (len..).map(name).find(|name| keys.set(&name[..], 1).is_err());
    keys.set_policy(Policy::AllKeysLru);
    keys
}
