//! The `skiplist` crate.

#![no_std]
#![no_main]

use bench_flash::{firmware, is_one, with};

firmware!(|input| with(redlet_skiplist::SkipList::new(), |list| {
    list.insert(input.key, input.score).is_ok()
        && is_one(list.score(input.key))
        && list.rank(input.key) == Some(0)
        && is_one(list.iter())
        && is_one(list.remove(input.key))
}));
