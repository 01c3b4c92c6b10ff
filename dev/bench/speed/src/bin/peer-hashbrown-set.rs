//! hashbrown, as a set of byte strings and with keys of a fixed size.

#![no_std]
#![no_main]

extern crate alloc;

use alloc::boxed::Box;

use bench_speed::scenario::addresses::{self, Address, Addresses, Heard};
use bench_speed::workload::{INTSET_500, SET_1000};
use bench_speed::{BytesState, MEMBER, contender, measure};
use foldhash::fast::FixedState;
use hashbrown::{HashMap, HashSet};

#[cortex_m_rt::entry]
fn main() -> ! {
    bench_speed::run(|| {
        measure::<Members>("hashbrown", &[SET_1000]);
        measure::<Integers>("hashbrown", &[INTSET_500]);
        addresses::measure::<Radios>("hashbrown");
    })
}

contender!(Members(HashSet<Box<[u8]>, BytesState>), |set, element| {
    add: set.insert(element.key().into()),
    get: set.contains(element.key()).then_some(MEMBER),
    remove: set.remove(element.key()),
});

contender!(Integers(HashSet<i64, FixedState>), |set, element| {
    add: set.insert(element.integer),
    get: set.contains(&element.integer).then_some(MEMBER),
    remove: set.remove(&element.integer),
});

#[derive(Default)]
struct Radios(HashMap<Address, Heard, BytesState>);

impl Addresses for Radios {
    fn insert(&mut self, address: Address, heard: Heard) -> bool {
        self.0.insert(address, heard).is_none()
    }

    fn get(&self, address: Address) -> Option<Heard> {
        self.0.get(&address).copied()
    }

    fn remove(&mut self, address: Address) -> Option<Heard> {
        self.0.remove(&address)
    }
}
