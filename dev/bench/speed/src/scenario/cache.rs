//! A full cache, which stores each key that it lacks and so evicts another.

use redlet_object::Value;

use super::Trial;
use super::data::{joined, pick, text, word};

pub trait Cache {
    fn set_time(&mut self, _millis: u64) {}
    fn insert(&mut self, key: &[u8], value: &[u8]);
    fn get(&mut self, key: &[u8]) -> Option<Value<'_>>;
}

#[derive(Clone, Copy)]
pub struct Size {
    pub bytes: usize,
    /// How many entries fill those bytes, in a peer that is bounded by their number.
    pub entries: usize,
}

const SIZES: [(&str, Size); 2] = [
    ("cache-4k", Size { bytes: 4 << 10, entries: 34 }),
    ("cache-32k", Size { bytes: 32 << 10, entries: 284 }),
];

const TIMED_REQUESTS: usize = 2000;

pub fn measure<C: Cache>(contender: &str, make: fn(Size) -> C) {
    for (workload, size) in SIZES {
        Trial::run((workload, contender), || make(size), |trial, cache| script(trial, cache, size));
    }
}

#[inline(never)]
fn script(trial: &mut Trial<'_>, cache: &mut dyn Cache, size: Size) {
    let (untimed_requests, mut misses) = (size.entries * 6, 0);
    for turn in 0..untimed_requests + TIMED_REQUESTS {
        let id = popular(turn, size.bytes / 4);
        let key = joined(&[&word(id, 3..=10), &text(format_args!(".local/{id}"))]);
        let value = word(!id, 8..=64);
        cache.set_time(turn as u64 * 100);
        if turn < untimed_requests {
            if cache.get(&key).is_none() {
                cache.insert(&key, &value);
            }
        } else if let Some(found) = trial.time("get", || cache.get(&key)) {
            assert_eq!(found, Value::Bytes(&value));
        } else {
            trial.time("add", || cache.insert(&key, &value));
            trial.weigh();
            misses += 1;
        }
    }
    trial.report_worst();
    trial.report("misses", misses * 1000 / TIMED_REQUESTS);
}

/// A number under `bound`. Each length in bits is as likely as another, much as under Zipf's law.
fn popular(seed: usize, bound: usize) -> usize {
    let least = 1 << pick(seed, 0..=bound.ilog2() as usize - 1);
    pick(!seed, least..=2 * least - 1)
}
