//! The collections of `alloc`.

#![no_std]
#![no_main]

extern crate alloc;

use alloc::boxed::Box;
use alloc::collections::{BTreeMap, BTreeSet, VecDeque};
use alloc::vec::Vec;

use bench_speed::workload::*;
use bench_speed::{MEMBER, contender, measure};
use redlet_object::Value;

#[cortex_m_rt::entry]
fn main() -> ! {
    bench_speed::run(|| {
        measure::<Fields>("BTreeMap", HASHES);
        measure::<Members>("BTreeSet", SETS);
        measure::<Integers>("BTreeSet", &[INTSET_500]);
        measure::<Queue>("VecDeque", LISTS);
        measure::<Text>("Vec", STRINGS);
    })
}

contender!(Fields(BTreeMap<Box<[u8]>, Box<[u8]>>), |tree, element| {
    add: tree.insert(element.key().into(), element.value().into()).is_none(),
    get: tree.get(element.key()).map(Value::from),
    remove: tree.remove(element.key()).is_some(),
});

contender!(Members(BTreeSet<Box<[u8]>>), |tree, element| {
    add: tree.insert(element.key().into()),
    get: tree.contains(element.key()).then_some(MEMBER),
    remove: tree.remove(element.key()),
});

contender!(Integers(BTreeSet<i64>), |tree, element| {
    add: tree.insert(element.integer),
    get: tree.contains(&element.integer).then_some(MEMBER),
    remove: tree.remove(&element.integer),
});

contender!(Queue(VecDeque<Box<[u8]>>), |queue, element| {
    add: {
        queue.push_back(element.value().into());
        true
    },
    get: queue.get(element.index).map(Value::from),
    remove: queue.pop_front().is_some(),
});

contender!(Text(Vec<u8>), |bytes, element| {
    add: {
        bytes.extend_from_slice(element.key());
        true
    },
    get: bytes.chunks(element.key().len()).nth(element.index).map(Value::Bytes),
    remove: false,
});
