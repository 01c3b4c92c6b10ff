//! All five types of `object`.

#![no_std]
#![no_main]

bench_flash::firmware!(bench_flash::types::all);
