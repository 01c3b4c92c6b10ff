//! The keyspace against a plain model, under budgets and failing allocators.

mod api;
mod budget;
mod clock;
mod entry;
mod eviction;
mod expiry;
mod full_budget;
mod full_heap;
mod hit_rates;
#[cfg(feature = "journal")]
mod journal;
mod load_budget;
mod loader;
mod model;
mod operation;
mod order_of_use;
mod panics;
mod random;
mod saver;
mod snapshot;

use redlet_keyspace::{Expiry, Keyspace, Policy, Profile};

/// A name for each number, all of one length.
fn key(number: usize) -> String {
    format!("key:{number:05}")
}

/// A keyspace of `count` short strings, of which the odd ones expire at 1,000,000 plus their number.
fn filled(policy: Policy, count: usize) -> Keyspace {
    let mut keys = Keyspace::new().with_policy(policy);
    for number in 0..count {
        let deadline = Expiry::At(1_000_000 + number as u64);
        let expiry = if number % 2 == 1 { deadline } else { Expiry::Never };
        keys.set_with(&key(number), "value", expiry).unwrap();
    }
    keys
}

/// Makes the budget exactly what is in use.
fn tighten<P: Profile>(keys: &mut Keyspace<P>) {
    keys.set_budget(Some(keys.heap_bytes()));
}
