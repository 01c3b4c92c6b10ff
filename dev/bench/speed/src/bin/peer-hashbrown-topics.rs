//! hashbrown, as a map of byte strings whose values are overwritten.

#![no_std]
#![no_main]

extern crate alloc;

use alloc::boxed::Box;

use bench_speed::BytesState;
use bench_speed::scenario::topics::{self, ALIKE, BLOBS, MANY, Topics};
use hashbrown::HashMap;
use redlet_object::Value;

#[cortex_m_rt::entry]
fn main() -> ! {
    bench_speed::run(|| topics::measure::<Messages>("hashbrown", &[ALIKE, MANY, BLOBS]))
}

#[derive(Default)]
struct Messages(HashMap<Box<[u8]>, Box<[u8]>, BytesState>);

impl Topics for Messages {
    fn set(&mut self, topic: &[u8], message: &[u8]) {
        self.0.entry_ref(topic).insert(message.into());
    }

    fn get(&mut self, topic: &[u8]) -> Option<Value<'_>> {
        self.0.get(topic).map(Value::from)
    }
}
