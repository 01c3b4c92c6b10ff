//! The `listpack` crate.

#![no_std]
#![no_main]

use bench_flash::{firmware, is_one, with};

firmware!(|input| with(redlet_listpack::Listpack::new(), |listpack| {
    let is_added = listpack.push_back(input.value).is_ok()
        && is_one(listpack.get(input.index))
        && listpack.find(input.value, 1).is_some()
        && is_one(listpack.iter());
    listpack.remove_range(input.index, input.index);
    is_added && listpack.is_empty()
}));
