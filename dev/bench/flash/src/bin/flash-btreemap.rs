//! The `BTreeMap` of `alloc`.

#![no_std]
#![no_main]

extern crate alloc;

use alloc::boxed::Box;
use alloc::collections::BTreeMap;

use bench_flash::{firmware, is_one, with};

firmware!(|input| with(BTreeMap::<Box<[u8]>, Box<[u8]>>::new(), |tree| {
    tree.insert(input.key.into(), input.value.into()).is_none()
        && is_one(tree.get(input.key))
        && is_one(tree.iter())
        && is_one(tree.remove(input.key))
}));
