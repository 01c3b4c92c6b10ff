//! hashbrown's map, with foldhash.

#![no_std]
#![no_main]

extern crate alloc;

use alloc::boxed::Box;

use bench_flash::{firmware, is_one, with};

type Map = hashbrown::HashMap<Box<[u8]>, Box<[u8]>, foldhash::fast::FixedState>;

firmware!(|input| with(Map::default(), |map| {
    map.insert(input.key.into(), input.value.into()).is_none()
        && is_one(map.get(input.key))
        && is_one(map.iter())
        && is_one(map.remove(input.key))
}));
