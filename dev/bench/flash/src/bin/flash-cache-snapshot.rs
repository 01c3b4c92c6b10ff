//! A keyspace of strings, with expiry and eviction, that is saved and loaded.

#![no_std]
#![no_main]

use bench_flash::cache::with_cache;
use bench_flash::firmware;
use redlet_keyspace::kinds::Strings;
use redlet_keyspace::{Keyspace, LoadOptions};

firmware!(|input| with_cache(input, restore));

fn restore(keys: &mut Keyspace) -> bool {
    let mut buffer = [0; 256];
    let len = keys.save().read(&mut buffer);
    let file = buffer.get(..len).unwrap_or_default();
    let loaded = keys.load_only(Strings, file, LoadOptions::new(), |_| Ok(()));
    loaded.map(|loaded| *keys = loaded).is_ok()
}
