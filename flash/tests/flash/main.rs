//! A store on a simulated flash. `dev/power-cuts` tests it under random faults.

#![cfg(feature = "embedded-storage-03")]

mod clocks;
mod collections;
mod decay;
mod fixtures;
mod format;
mod memory;
mod parts;
mod refusals;
mod votes;
mod wear;

use redlet_flash::{Clock, Found, Options, Store};
use redlet_flash_sim::Flash;
use redlet_keyspace::Keyspace;

/// A store over the whole of `flash`, which has not been mounted.
fn store_on<const W: usize, const P: usize>(flash: &Flash<W, P>) -> Store<Flash<W, P>> {
    Store::new(flash.clone(), flash.region(), Options::new(Clock::Restarts)).unwrap()
}

/// What a device has after it boots from `flash`.
fn boot<const W: usize, const P: usize>(
    flash: &Flash<W, P>,
) -> (Store<Flash<W, P>>, Keyspace, Found) {
    let (mut store, mut keys) = (store_on(flash), Keyspace::new());
    let found = store.mount(&mut keys).unwrap();
    (store, keys, found)
}

/// A name of 9 bytes for each number.
fn key(number: u32) -> String {
    format!("dev:{number:05}")
}

/// A value of 12 bytes for each number.
fn value(number: u32) -> String {
    format!("v{number:011}")
}

fn fill(keys: &mut Keyspace, count: u32) {
    (0..count).for_each(|number| keys.set(&key(number), &value(number)).unwrap());
}

/// Eight pages of 1 KiB, whose first commit has so many keys.
fn committed(count: u32) -> (Flash<4, 1024>, Store<Flash<4, 1024>>, Keyspace) {
    let flash = Flash::blank(8);
    let (mut store, mut keys, _) = boot(&flash);
    fill(&mut keys, count);
    store.commit(&mut keys).unwrap();
    (flash, store, keys)
}
