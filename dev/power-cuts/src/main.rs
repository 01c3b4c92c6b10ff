//! Reboots simulated devices at the worst moments, and checks what each mount finds.
//!
//! `power-cuts DEVICES` runs that many, each from its own seed. `REDLET_SEED=N` runs one alone.

mod device;
mod hardware;
mod model;
mod writes;

use std::env;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;

use device::{Device, Tally};
use redlet_testkit::for_seeds;

const REBOOTS_PER_DEVICE: usize = 200;

fn main() -> ExitCode {
    let Some(Ok(devices)) = env::args().nth(1).map(|count| count.parse()) else {
        eprintln!("usage: power-cuts DEVICES");
        return ExitCode::FAILURE;
    };
    let (mut tally, mut failures) = (Tally::default(), 0);
    for_seeds(devices, |rng| {
        let seed = rng.get_seed();
        let mut device = Device::new(rng);
        let life = || (0..REBOOTS_PER_DEVICE).for_each(|_| device.boot(&mut tally));
        if catch_unwind(AssertUnwindSafe(life)).is_err() {
            eprintln!("repeat this with REDLET_SEED={seed}");
            failures += 1;
        }
    });
    println!("{tally:#?}\n{failures} devices failed");
    if failures == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
