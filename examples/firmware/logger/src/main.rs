//! A data logger that keeps its keyspace in a micro:bit's flash, and carries on after power cuts.
//!
//! Each reading changes three keys, and a cut never leaves some of them changed and others not.

#![no_std]
#![no_main]

mod nvmc;
mod power_cut;

use defmt::{Format, info};
use embedded_alloc::LlffHeap;
use redlet_flash::kinds::{Hashes, Lists, Strings};
use redlet_flash::{Clock, Found, Options, Store};
use redlet_keyspace::{Expiry, Keyspace};

use crate::nvmc::Nvmc;
use crate::power_cut::PowerCut;

const HEAP_BYTES: usize = 4 * 1024;
/// Enough readings to go round the region several times.
const READINGS: i64 = 2000;
const RECENT_READINGS: usize = 4;
const MILLIS_PER_READING: u64 = 1000;
const CALIBRATION_MILLIS: u64 = 3_600_000;

#[global_allocator]
static HEAP: LlffHeap = LlffHeap::empty();

board::entry!(main);

fn main() -> Result<(), Error> {
    // SAFETY: this runs once, before anything allocates.
    unsafe {
        embedded_alloc::init!(HEAP, HEAP_BYTES);
    }
    // Naming the types keeps the code of sets and sorted sets out of the firmware.
    let options = Options::new(Clock::Restarts).kinds((Strings, Lists, Hashes));
    let mut store = Store::new(PowerCut::new(Nvmc), nvmc::REGION, options)?;
    let mut keys = Keyspace::new();

    // The clock is the uptime, so each key gets the time to live that it had at the last commit.
    let found = match store.mount(&mut keys) {
        // The region holds what an earlier firmware left, or zeros under QEMU. Format for this
        // error alone: after any other, the region may hold keys that can still be read.
        Err(redlet_flash::Error::Foreign) => store.format().map(|()| Found::Blank)?,
        mounted => mounted?,
    };
    let boot = keys.string_mut("boots")?.increment(1)?;
    if found == Found::Blank {
        keys.set_with("calibration", 17, Expiry::After(CALIBRATION_MILLIS))?;
    }
    store.commit(&mut keys)?;
    info!("boot {} found the flash {}", boot, found);
    report(&mut keys)?;

    loop {
        // A real device reads its timer here.
        keys.set_time(keys.time() + MILLIS_PER_READING);
        let number = take_reading(&mut keys)?;
        store.flash_mut().schedule(boot, number);
        store.commit(&mut keys)?;
        if number >= READINGS {
            info!("finished");
            return report(&mut keys);
        }
    }
}

/// Changes only RAM, and returns the number of the reading.
fn take_reading(keys: &mut Keyspace) -> Result<i64, Error> {
    let number = keys.string_mut("readings")?.increment(1)?;
    // The sensor is a stand-in that counts up.
    let value = number;
    keys.list_mut("recent")?.push_back_bounded(value, RECENT_READINGS)?;
    keys.hash_mut("totals")?.increment(if value % 2 == 0 { "even" } else { "odd" }, value)?;
    Ok(number)
}

fn report(keys: &mut Keyspace) -> Result<(), Error> {
    info!("  readings: {}", keys.get_string("readings")?);
    info!("  recent: {}", keys.get_list("recent")?);
    info!("  totals: {}", keys.get_hash("totals")?);
    info!("  calibration expires in {} ms", keys.time_to_live("calibration"));
    Ok(())
}

#[derive(Format)]
enum Error {
    Keyspace(redlet_keyspace::Error),
    Store(redlet_flash::Error<nvmc::Error>),
}

impl From<redlet_keyspace::Error> for Error {
    fn from(error: redlet_keyspace::Error) -> Self {
        Self::Keyspace(error)
    }
}

impl From<redlet_flash::Error<nvmc::Error>> for Error {
    fn from(error: redlet_flash::Error<nvmc::Error>) -> Self {
        Self::Store(error)
    }
}
