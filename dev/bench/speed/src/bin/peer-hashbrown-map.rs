//! hashbrown, as a map of byte strings that is only filled and emptied.

#![no_std]
#![no_main]

extern crate alloc;

use alloc::boxed::Box;

use bench_speed::workload::HASHES;
use bench_speed::{BytesState, contender, measure};
use hashbrown::HashMap;
use redlet_object::Value;

#[cortex_m_rt::entry]
fn main() -> ! {
    bench_speed::run(|| measure::<Fields>("hashbrown", HASHES))
}

contender!(Fields(HashMap<Box<[u8]>, Box<[u8]>, BytesState>), |map, element| {
    add: map.insert(element.key().into(), element.value().into()).is_none(),
    get: map.get(element.key()).map(Value::from),
    remove: map.remove(element.key()).is_some(),
});
