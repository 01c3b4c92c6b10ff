//! A keyspace of strings, with expiry and eviction.

#![no_std]
#![no_main]

use bench_flash::cache::with_cache;
use bench_flash::firmware;

firmware!(|input| with_cache(input, |_| true));
