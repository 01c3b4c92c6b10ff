//! Devices by name, each with a few fields of text and a few counters.

use core::ops::RangeInclusive;

use redlet_object::Value;

use super::Trial;
use super::data::{Text, pick, scramble, text, word};

pub trait Registry {
    /// Sets a field, and tells whether it is new.
    fn set(&mut self, device: &[u8], field: &[u8], value: Value<'_>) -> bool;
    fn increment(&mut self, device: &[u8], field: &[u8], by: i64) -> i64;
    fn get(&mut self, device: &[u8], field: &[u8]) -> Option<Value<'_>>;
}

/// The workload, its devices, and how many fields each has.
const SHAPES: [(&str, usize, RangeInclusive<usize>); 2] =
    [("registry-200", 200, 4..=8), ("registry-30x50", 30, 40..=60)];

/// Text and counters take turns.
const FIELDS: [&str; 8] = ["model", "uptime", "zone", "battery", "ver", "frames", "state", "drops"];

const ROUNDS: usize = 2;
const STEP: i64 = 60;

pub fn measure<C: Registry + Default>(contender: &str) {
    for (workload, devices, fields) in SHAPES {
        Trial::run((workload, contender), C::default, |trial, registry| {
            script(trial, registry, devices, fields);
        });
    }
}

#[inline(never)]
fn script(
    trial: &mut Trial<'_>,
    registry: &mut dyn Registry,
    devices: usize,
    fields: RangeInclusive<usize>,
) {
    for round in 0..=ROUNDS {
        for device in 0..devices {
            let name = text(format_args!("sensor/{:06x}", scramble(device) >> 8));
            for index in 0..pick(device, fields.clone()) {
                let (field, seed) = (field_name(index), device * 64 + index);
                let (words, is_text) = (word(seed * 4 + round, 3..=14), index % 2 == 0);
                let first_count = pick(seed, 0..=if index % 4 == 3 { 100 } else { 1 << 30 });
                let count = first_count as i64 + STEP * round as i64;
                let value = if is_text { Value::Bytes(&words) } else { Value::Int(count) };
                if round == 0 {
                    assert!(trial.time("add", || registry.set(&name, &field, value)));
                } else if is_text {
                    assert!(!trial.time("update", || registry.set(&name, &field, value)));
                } else {
                    let sum = trial.time("increment", || registry.increment(&name, &field, STEP));
                    assert_eq!(sum, count);
                }
                if round == ROUNDS {
                    assert_eq!(trial.time("get", || registry.get(&name, &field)), Some(value));
                }
            }
        }
        if round == 0 {
            trial.weigh();
        }
    }
}

fn field_name(index: usize) -> Text {
    match (FIELDS[index % FIELDS.len()], index / FIELDS.len()) {
        (name, 0) => text(format_args!("{name}")),
        (name, channel) => text(format_args!("{name}.{channel}")),
    }
}
