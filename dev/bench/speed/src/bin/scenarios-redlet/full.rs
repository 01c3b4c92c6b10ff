//! Writes to one value, in a keyspace that other keys hold at its budget.

use bench_speed::scenario::Trial;
use bench_speed::scenario::data::{text, word};
use redlet_keyspace::{Keyspace, Policy};

const BUDGET: usize = 32 << 10;
const KEY: &str = "busy";
const TURNS: usize = 100;

pub fn cache(budget: usize) -> Keyspace {
    Keyspace::new().with_budget(budget).with_policy(Policy::AllKeysLru)
}

pub fn measure() {
    for (workload, fields) in [("full-hash-8", 8), ("full-hash-500", 500)] {
        Trial::run((workload, "redlet"), || cache(BUDGET), |trial, keys| hash(trial, keys, fields));
    }
    Trial::run(("full-string-4k", "redlet"), || cache(BUDGET), string);
}

fn hash(trial: &mut Trial<'_>, keys: &mut Keyspace, fields: usize) {
    let field = |index| text(format_args!("total/{}", index % fields));
    for index in 0..fields {
        keys.hash_mut(KEY).unwrap().insert(&field(index)[..], 5000).unwrap();
    }
    for turn in 0..TURNS {
        crowd(keys);
        let field = &field(turn)[..];
        let sum = trial.time("increment", || keys.hash_mut(KEY).unwrap().increment(field, 1));
        assert_eq!(sum, Ok(5001 + (turn / fields) as i64));
        let is_new = trial.time("add", || keys.hash_mut(KEY).unwrap().insert("alarm", "raised"));
        assert!(is_new == Ok(true) && keys.hash_mut(KEY).unwrap().remove("alarm"));
    }
}

fn string(trial: &mut Trial<'_>, keys: &mut Keyspace) {
    let (mut len, tail) = (4 << 10, "00:11:22");
    keys.string_mut(KEY).unwrap().set_range(len - 1, ".").unwrap();
    for turn in 0..TURNS {
        crowd(keys);
        let patched = trial.time("update", || keys.string_mut(KEY).unwrap().set_range(turn, "#"));
        assert_eq!(patched, Ok(len));
        len += tail.len();
        assert_eq!(trial.time("add", || keys.string_mut(KEY).unwrap().append(tail)), Ok(len));
    }
}

/// Adds other keys until a few have been evicted, and keeps [`KEY`] in use.
fn crowd(keys: &mut Keyspace) {
    let enough = keys.stats().evicted + 4;
    while keys.stats().evicted < enough {
        let id = keys.len() + keys.stats().evicted as usize;
        keys.set_time(id as u64 * 1000);
        assert!(keys.get(KEY).is_some());
        keys.set(&text(format_args!("other:{id}"))[..], &word(id, 8..=64)[..]).unwrap();
    }
}
