//! A dict held at 100 entries does not grow, however many keys pass through it.

#![no_std]
#![no_main]

use booted::heap;
use fastrand::Rng;
use redlet_dict::{BytesDict, Dict, Error};

const ENTRIES: usize = 100;
const ROUNDS: u32 = 10_000;

board::entry!(main);

fn main() -> Result<(), Error> {
    booted::init_heap!(8 * 1024);
    churn(
        "Dict",
        Dict::new(),
        |dict, key| Ok(dict.insert(key, key)?.is_none()),
        |dict, key| dict.remove(&key).is_some(),
    )?;
    churn(
        "BytesDict",
        BytesDict::new(),
        |dict, key| dict.insert(&key.to_le_bytes(), "value"),
        |dict, key| dict.remove(&key.to_le_bytes()),
    )
}

fn churn<T>(
    name: &str,
    mut dict: T,
    insert: fn(&mut T, u32) -> Result<bool, Error>,
    remove: fn(&mut T, u32) -> bool,
) -> Result<(), Error> {
    let mut keys: [u32; ENTRIES] = core::array::from_fn(|key| key as u32);
    for key in keys {
        assert!(insert(&mut dict, key)?);
    }
    let (filled, mut rng) = (heap::used(), Rng::with_seed(1));
    for (round, fresh) in (0..ROUNDS).zip(ENTRIES as u32..) {
        let old = core::mem::replace(&mut keys[rng.usize(..ENTRIES)], fresh);
        assert!(remove(&mut dict, old) && insert(&mut dict, fresh)?);
        assert!(heap::used() <= filled, "{filled} B became {} in round {round}", heap::used());
    }
    defmt::println!("{}: {} B at first, {} B after {} rounds", name, filled, heap::used(), ROUNDS);
    Ok(())
}
