//! The `intset` crate.

#![no_std]
#![no_main]

use bench_flash::{firmware, is_one, with};

firmware!(|input| with(redlet_intset::Intset::new(), |set| {
    set.insert(input.integer) == Ok(true)
        && set.contains(input.integer)
        && is_one(set.iter())
        && set.remove(input.integer)
}));
