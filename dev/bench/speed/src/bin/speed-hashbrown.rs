//! hashbrown with foldhash, and with a `BTreeSet` beside it to make a sorted set.

#![no_std]
#![no_main]

extern crate alloc;

use alloc::boxed::Box;
use alloc::collections::BTreeSet;
use alloc::rc::Rc;

use bench_speed::workload::*;
use bench_speed::{MEMBER, contender, measure};
use foldhash::fast::FixedState;
use hashbrown::{HashMap, HashSet};
use redlet_object::Value;

#[cortex_m_rt::entry]
fn main() -> ! {
    bench_speed::run(|| {
        measure::<Fields>("hashbrown", HASHES);
        measure::<Members>("hashbrown", SETS);
        measure::<Integers>("hashbrown", &[INTSET_500]);
        measure::<Ranking>("hashbrown+BTreeSet", SORTED_SETS);
    })
}

contender!(Fields(HashMap<Box<[u8]>, Box<[u8]>, FixedState>), |map, element| {
    add: map.insert(element.key().into(), element.value().into()).is_none(),
    get: map.get(element.key()).map(Value::from),
    remove: map.remove(element.key()).is_some(),
});

contender!(Members(HashSet<Box<[u8]>, FixedState>), |set, element| {
    add: set.insert(element.key().into()),
    get: set.contains(element.key()).then_some(MEMBER),
    remove: set.remove(element.key()),
});

contender!(Integers(HashSet<i64, FixedState>), |set, element| {
    add: set.insert(element.integer),
    get: set.contains(&element.integer).then_some(MEMBER),
    remove: set.remove(&element.integer),
});

contender!(Ranking(SortedSet), |set, element| {
    add: set.insert(element.key(), element.score),
    get: set.rank(element.key()).map(|rank| Value::Int(rank as i64)),
    remove: set.remove(element.key()),
});

/// The two halves share each member. Scores are kept as their bits, which order as they do while
/// none is negative.
#[derive(Default)]
struct SortedSet {
    scores: HashMap<Rc<[u8]>, u64, FixedState>,
    order: BTreeSet<(u64, Rc<[u8]>)>,
}

impl SortedSet {
    fn insert(&mut self, member: &[u8], score: f64) -> bool {
        let member = Rc::<[u8]>::from(member);
        self.scores.insert(member.clone(), score.to_bits()).is_none()
            && self.order.insert((score.to_bits(), member))
    }

    fn rank(&self, member: &[u8]) -> Option<usize> {
        let (member, score) = self.scores.get_key_value(member)?;
        Some(self.order.range(..(*score, member.clone())).count())
    }

    fn remove(&mut self, member: &[u8]) -> bool {
        let entry = self.scores.remove_entry(member);
        entry.is_some_and(|(member, score)| self.order.remove(&(score, member)))
    }

    fn iter(&self) -> impl Iterator<Item = &(u64, Rc<[u8]>)> {
        self.order.iter()
    }
}
