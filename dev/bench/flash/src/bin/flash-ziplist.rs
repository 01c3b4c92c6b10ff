//! The `ziplist` crate.

#![no_std]
#![no_main]

use bench_flash::{firmware, is_one, with};

firmware!(|input| with(redlet_ziplist::Ziplist::new(), |ziplist| {
    ziplist.push_back(input.value).is_ok()
        && is_one(ziplist.get(input.index))
        && ziplist.find(input.value, 1).is_some()
        && is_one(ziplist.iter())
        && ziplist.remove_range(input.index, input.index).is_ok()
        && ziplist.is_empty()
}));
