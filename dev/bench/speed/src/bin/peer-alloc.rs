//! The collections of `alloc`.

#![no_std]
#![no_main]

extern crate alloc;

use alloc::boxed::Box;
use alloc::collections::{BTreeMap, BTreeSet, VecDeque};
use alloc::vec::Vec;

use bench_speed::scenario::{log, queue, ranking};
use bench_speed::workload::*;
use bench_speed::{MEMBER, contender, measure};
use redlet_object::Value;

#[cortex_m_rt::entry]
fn main() -> ! {
    bench_speed::run(|| {
        measure::<Fields>("BTreeMap", HASHES);
        measure::<Members>("BTreeSet", &[SET_1000]);
        measure::<Integers>("BTreeSet", &[INTSET_500]);
        measure::<Queue>("VecDeque", &[LIST_1000]);
        queue::measure::<Queue>("VecDeque", &[queue::SHORT, queue::LONG]);
        log::measure::<Text>("Vec");
        ranking::measure_windows::<Events>("VecDeque");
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

impl queue::Queue for Queue {
    fn push(&mut self, message: &[u8]) {
        self.0.push_back(message.into());
    }

    fn pop(&mut self, buffer: &mut [u8; queue::LONGEST]) -> Option<usize> {
        self.0.pop_front().map(|message| queue::send(&message, buffer))
    }
}

#[derive(Default)]
struct Text(Vec<u8>);

impl log::Log for Text {
    fn append(&mut self, line: &[u8]) {
        self.0.extend_from_slice(line);
    }

    fn contents(&self) -> Value<'_> {
        Value::Bytes(&self.0)
    }
}

/// It is no set, and serves only while events come in order and never twice. Scores are kept as
/// their bits, which order as they do while none is negative.
#[derive(Default)]
struct Events(VecDeque<(u64, Box<[u8]>)>);

impl ranking::Window for Events {
    fn set(&mut self, member: &[u8], score: f64) -> bool {
        self.0.push_back((score.to_bits(), member.into()));
        true
    }

    fn remove_below(&mut self, score: f64) -> usize {
        let len = self.0.len();
        while self.0.pop_front_if(|(oldest, _)| *oldest < score.to_bits()).is_some() {}
        len - self.0.len()
    }
}
