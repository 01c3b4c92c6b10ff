//! Where records are put, and what a `KeyTable` holds. The contents of the other tables are tested
//! through `redlet-dict` and `redlet-skiplist`.

mod keys;
mod order;
#[cfg(not(redlet_own_blocks))]
mod pages;
mod records;

use redlet_base::{DefaultHashBuilder, Quota};
use redlet_pool::{Table, hash_bytes};

fn hash(key: &[u8]) -> u32 {
    hash_bytes(&DefaultHashBuilder::new(), key)
}

fn set(table: &mut Table<()>, key: &[u8], value: &[u8]) -> bool {
    table.set(hash(key), key, value, Quota::UNLIMITED, |entry| hash(entry.key)).unwrap()
}

fn remove(table: &mut Table<()>, key: &[u8]) {
    table.occupied(hash(key), key).unwrap().remove();
}
