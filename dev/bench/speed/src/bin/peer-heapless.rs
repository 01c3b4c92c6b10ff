//! heapless, with the least capacities that hold each workload.

#![no_std]
#![no_main]

use bench_speed::scenario::addresses::{self, Address, Addresses, Heard};
use bench_speed::scenario::queue::{self, LONGEST};
use bench_speed::workload::*;
use bench_speed::{contender, measure};
use heapless::Deque;
use heapless::index_map::FnvIndexMap;
use redlet_object::Value;

type Bytes<const N: usize> = heapless::Vec<u8, N, u8>;

#[cortex_m_rt::entry]
fn main() -> ! {
    bench_speed::run(|| {
        measure::<Fields<9, 6, 32>>("heapless", &[HASH_32]);
        measure::<Fields<9, 6, 1024>>("heapless", &[HASH_1000]);
        measure::<Fields<9, 6, 16384>>("heapless", &[HASH_10000]);
        measure::<Fields<24, 60, 128>>("heapless", &[MIXED_100]);
        measure::<Fields<24, 60, 1024>>("heapless", &[MIXED_1000]);
        measure::<Queue<1000>>("heapless", &[LIST_1000]);
        queue::measure::<Messages<13>>("heapless", &[queue::SHORT]);
        queue::measure::<Messages<201>>("heapless", &[queue::LONG]);
        addresses::measure::<Radios>("heapless");
    })
}

contender!(Fields<const K, const V, const N>(FnvIndexMap<Bytes<K>, Bytes<V>, N>), |map, element| {
    add: match (element.key().try_into(), element.value().try_into()) {
        (Ok(key), Ok(value)) => matches!(map.insert(key, value), Ok(None)),
        _ => false,
    },
    get: map.get(element.key()).map(Value::from),
    remove: map.swap_remove(element.key()).is_some(),
    static_bytes: size_of::<Self>(),
});

contender!(Queue<const N>(Deque<Bytes<6>, N>), |queue, element| {
    add: element.value().try_into().is_ok_and(|value| queue.push_back(value).is_ok()),
    get: queue.get(element.index).map(Value::from),
    remove: queue.pop_front().is_some(),
    static_bytes: size_of::<Self>(),
});

#[derive(Default)]
struct Messages<const N: usize>(Deque<Bytes<LONGEST>, N>);

impl<const N: usize> queue::Queue for Messages<N> {
    fn push(&mut self, message: &[u8]) {
        self.0.push_back(message.try_into().unwrap()).unwrap();
    }

    fn pop(&mut self, buffer: &mut [u8; LONGEST]) -> Option<usize> {
        let len = queue::send(self.0.front()?, buffer);
        self.0.pop_front();
        Some(len)
    }
}

#[derive(Default)]
struct Radios(FnvIndexMap<Address, Heard, 512>);

impl Addresses for Radios {
    fn insert(&mut self, address: Address, heard: Heard) -> bool {
        matches!(self.0.insert(address, heard), Ok(None))
    }

    fn get(&self, address: Address) -> Option<Heard> {
        self.0.get(&address).copied()
    }

    fn remove(&mut self, address: Address) -> Option<Heard> {
        self.0.swap_remove(&address)
    }
}
