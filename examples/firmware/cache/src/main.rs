//! A cache of sensor readings that stays within a budget, and survives a restart.

#![no_std]
#![no_main]

use defmt::info;
use embedded_alloc::LlffHeap;
use redlet_keyspace::{Error, Expiry, Formatted, Keyspace, LoadOptions, Policy, SaveOptions};

const HEAP_BYTES: usize = 6 * 1024;
const BUDGET: usize = 3 * 1024;
const FLASH_BYTES: usize = 2 * 1024;
const PAGE_BYTES: usize = 256;

/// Only keys with a deadline are evicted, the nearest first, so the settings always stay.
const EMPTY: Keyspace = Keyspace::new().with_budget(BUDGET).with_policy(Policy::VolatileTtl);

#[global_allocator]
static HEAP: LlffHeap = LlffHeap::empty();

board::entry!(main);

fn main() -> Result<(), Error> {
    // SAFETY: this runs once, before anything allocates.
    unsafe {
        embedded_alloc::init!(HEAP, HEAP_BYTES);
    }
    // An array stands in for erased flash.
    let mut flash = [0xff; FLASH_BYTES];
    before_restart(&mut flash)?;
    after_restart(&flash)
}

fn before_restart(flash: &mut [u8]) -> Result<(), Error> {
    let mut cache = EMPTY;
    cache.hash_mut("settings")?.try_extend([("channel", 11), ("interval", 30)])?;

    for sensor in 0..100u32 {
        cache.set_time(u64::from(sensor) * 1000);
        let key = Formatted::new(format_args!("sensor:{sensor}"))?;
        cache.set_with(&key, 200 + sensor, Expiry::After(300_000))?;
        defmt::assert!(cache.heap_bytes() <= BUDGET);
    }
    info!("100 readings came in, and {} fit in {} B", cache.volatile_len(), BUDGET);

    // The clock restarts at 0, so the file holds what is left of each deadline.
    let mut snapshot = cache.save_with(SaveOptions::new().file_time(0));
    if snapshot.remaining() > flash.len() {
        return Err(Error::TooLarge);
    }
    let saved: usize = flash.chunks_mut(PAGE_BYTES).map(|page| snapshot.read(page)).sum();
    info!("saved {} keys in {} B", cache.len(), saved);
    Ok(())
}

fn after_restart(flash: &[u8]) -> Result<(), Error> {
    let mut cache = EMPTY.load_with(flash, LoadOptions::new().file_time(0))?;
    info!("loaded {} keys", cache.len());

    let time_to_live = cache.time_to_live("sensor:99");
    info!("sensor:99 is {}, with {} ms to live", cache.get_string("sensor:99")?, time_to_live);

    cache.set_time(301_000);
    while cache.volatile_len() > 0 {
        cache.sweep(8);
    }
    info!("five minutes on, what is left is {}", cache);
    Ok(())
}
