//! The hash of `object`, alone.

#![no_std]
#![no_main]

use bench_flash::{firmware, types, with};

firmware!(|input| with(redlet_object::Hash::new(), |hash| types::hash(hash, input)));
