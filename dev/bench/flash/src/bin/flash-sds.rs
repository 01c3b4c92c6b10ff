//! The `sds` crate.

#![no_std]
#![no_main]

use bench_flash::{firmware, is_one, with};

firmware!(|input| with(redlet_sds::Sds::new(), |string| {
    let is_added = string.append(input.value).is_ok() && string.len() == input.value.len();
    string.keep_range(input.index, input.index);
    is_added && string.first() == input.value.first() && is_one(string.iter())
}));
