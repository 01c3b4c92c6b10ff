//! A sensor gateway that keeps all its state in Redlet's five types, in an 8 KiB heap.
//!
//! `gateway.rs` is the part to copy. This file feeds it a day's events and logs what happens.

#![no_std]
#![no_main]

mod gateway;
mod radio;

use defmt::{info, warn};
use embedded_alloc::LlffHeap;
use redlet_listpack::ListpackView;
use redlet_object::Error;

use crate::gateway::Gateway;

const HEAP_BYTES: usize = 8 * 1024;

#[global_allocator]
static HEAP: LlffHeap = LlffHeap::empty();

/// A hash of settings, as Redis packed it.
static DEFAULTS: &[u8] = include_bytes!("../../fixtures/defaults.listpack");

board::entry!(main);

fn main() -> Result<(), Error> {
    // SAFETY: this runs once, before anything allocates.
    unsafe {
        embedded_alloc::init!(HEAP, HEAP_BYTES);
    }

    let mut gateway = Gateway::new();
    start(&mut gateway)?;
    meet_devices(&mut gateway)?;
    lose_uplink(&mut gateway)?;

    drop(gateway);
    info!("shut down: heap {} B", HEAP.used());
    Ok(())
}

fn start(gateway: &mut Gateway) -> Result<(), Error> {
    let defaults = ListpackView::new(DEFAULTS)?;
    info!("read a listpack from Redis in place in flash, heap {} B: {}", HEAP.used(), defaults);
    gateway.reset(defaults)?;
    for (name, encoding, _) in gateway.inventory() {
        info!("{} starts as {}", name, encoding);
    }
    info!("started: heap {} B of {}", HEAP.used(), HEAP_BYTES);
    Ok(())
}

fn meet_devices(gateway: &mut Gateway) -> Result<(), Error> {
    watch(gateway, |gateway| gateway.status.append(", listening"))?;
    for device in radio::devices() {
        watch(gateway, |gateway| gateway.join(device.address, device.model, device.dbm))?;
    }
    info!("{} devices are online, and the strongest are:", gateway.online.len());
    for (address, dbm) in gateway.signal.iter().rev().take(3) {
        let model = gateway.registry.get(address).unwrap_or_default();
        info!("  {} at {} dBm, a {}", address, dbm as i8, model);
    }

    gateway.leave(1008);
    for alarm in [
        "1008 is offline",
        "1008 has missed three reports in a row: check its battery and its antenna",
    ] {
        watch(gateway, |gateway| gateway.alarms.push_back(alarm))?;
    }
    Ok(())
}

fn lose_uplink(gateway: &mut Gateway) -> Result<(), Error> {
    info!("the uplink is down, so readings pile up");
    let mut incoming = radio::readings().peekable();
    while let Some(&reading) = incoming.peek() {
        if let Err(error) = watch(gateway, |gateway| gateway.record(reading)) {
            warn!("a reading was refused with {}: heap {} B", error, HEAP.used());
            break;
        }
        incoming.next();
    }
    check(gateway, 0);

    let mut sent = 0;
    gateway.upload(gateway.readings.len() * 3 / 4, |_reading| sent += 1);
    info!("the uplink is back and took {} readings: heap {} B", sent, HEAP.used());

    for reading in incoming.take(200) {
        watch(gateway, |gateway| gateway.record(reading))?;
    }
    info!("carried on to {} packets: heap {} B", gateway.packets, HEAP.used());
    check(gateway, sent);
    Ok(())
}

/// Handles an event, and logs each change of encoding that it causes.
fn watch<R>(gateway: &mut Gateway, event: impl FnOnce(&mut Gateway) -> R) -> R {
    let before = gateway.inventory();
    let result = event(gateway);
    for ((name, old, _), (_, new, len)) in before.into_iter().zip(gateway.inventory()) {
        if old != new {
            info!("{}: {} -> {} at length {}, heap {} B", name, old, new, len, HEAP.used());
        }
    }
    result
}

/// Compares the gateway's data with what the radio delivered, minus the readings already `sent`.
fn check(gateway: &Gateway, sent: usize) {
    let Gateway { packets, readings, registry, online, signal, .. } = gateway;
    let received = packets.get().to_int().unwrap_or(0) as usize;
    defmt::assert!(readings.iter().eq(radio::readings().take(received).skip(sent)));
    for device in radio::devices() {
        let dbm = online.contains(device.address).then_some(device.dbm.into());
        defmt::assert!(registry.get(device.address) == Some(device.model.into()));
        defmt::assert!(signal.score(device.address) == dbm);
    }
    info!("all {} readings and {} devices are intact", readings.len(), registry.len());
}
