//! The `lru` crate.

#![no_std]
#![no_main]

extern crate alloc;

use alloc::boxed::Box;

use bench_speed::BytesState;
use bench_speed::scenario::cache::{self, Cache, Size};
use lru::LruCache;
use redlet_object::Value;

#[cortex_m_rt::entry]
fn main() -> ! {
    bench_speed::run(|| cache::measure("lru", Recent::new))
}

struct Recent(LruCache<Box<[u8]>, Box<[u8]>, BytesState>);

impl Recent {
    fn new(size: Size) -> Self {
        Self(LruCache::with_hasher(size.entries.try_into().unwrap(), BytesState::default()))
    }
}

impl Cache for Recent {
    fn insert(&mut self, key: &[u8], value: &[u8]) {
        self.0.put(key.into(), value.into());
    }

    fn get(&mut self, key: &[u8]) -> Option<Value<'_>> {
        self.0.get(key).map(Value::from)
    }
}
