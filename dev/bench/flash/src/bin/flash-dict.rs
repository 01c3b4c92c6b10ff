//! The `dict` crate, with bytes for keys and values.

#![no_std]
#![no_main]

use bench_flash::{firmware, is_one, with};

firmware!(|input| with(redlet_dict::BytesDict::new(), |dict| {
    dict.insert(input.key, input.value) == Ok(true)
        && is_one(dict.get(input.key))
        && is_one(dict.iter())
        && dict.remove(input.key)
}));
