//! heapless's map.

#![no_std]
#![no_main]

use bench_flash::{firmware, is_one, with};

type Bytes = heapless::Vec<u8, 9, u8>;

firmware!(|input| with(heapless::index_map::FnvIndexMap::<Bytes, Bytes, 32>::new(), |map| {
    let (Ok(key), Ok(value)) = (input.key.try_into(), input.value.try_into()) else { return false };
    matches!(map.insert(key, value), Ok(None))
        && is_one(map.get(input.key))
        && is_one(map.iter())
        && is_one(map.swap_remove(input.key))
}));
