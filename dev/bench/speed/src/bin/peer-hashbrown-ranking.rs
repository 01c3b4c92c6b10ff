//! hashbrown, with a `BTreeSet` beside it to make a sorted set.

#![no_std]
#![no_main]

extern crate alloc;

use alloc::collections::BTreeSet;
use alloc::rc::Rc;

use bench_speed::scenario::ranking::{Board, Window, measure_boards, measure_windows};
use bench_speed::workload::SORTED_SETS;
use bench_speed::{BytesState, contender, measure};
use hashbrown::HashMap;
use hashbrown::hash_map::EntryRef;
use redlet_object::Value;

#[cortex_m_rt::entry]
fn main() -> ! {
    bench_speed::run(|| {
        let name = "hashbrown+BTreeSet";
        measure::<Ranking>(name, SORTED_SETS);
        measure_windows::<SortedSet>(name);
        measure_boards::<SortedSet>(name);
    })
}

contender!(Ranking(SortedSet), |set, element| {
    add: set.set(element.key(), element.score),
    get: set.rank(element.key()).map(|rank| Value::Int(rank as i64)),
    remove: set.remove(element.key()),
});

/// The two halves share each member. Scores are kept as their bits, which order as they do while
/// none is negative.
#[derive(Default)]
struct SortedSet {
    scores: HashMap<Rc<[u8]>, u64, BytesState>,
    order: BTreeSet<(u64, Rc<[u8]>)>,
}

impl Window for SortedSet {
    fn set(&mut self, member: &[u8], score: f64) -> bool {
        let score = score.to_bits();
        let shared = match self.scores.entry_ref(member) {
            EntryRef::Vacant(entry) => entry.insert_entry(score).key().clone(),
            EntryRef::Occupied(mut entry) => {
                let old = (entry.insert(score), entry.key().clone());
                self.order.remove(&old);
                self.order.insert((score, old.1));
                return false;
            }
        };
        self.order.insert((score, shared))
    }

    fn remove_below(&mut self, score: f64) -> usize {
        let len = self.order.len();
        while self.order.first().is_some_and(|(least, _)| *least < score.to_bits())
            && let Some((_, member)) = self.order.pop_first()
        {
            self.scores.remove(&member);
        }
        len - self.order.len()
    }
}

impl Board for SortedSet {
    fn rank(&self, member: &[u8]) -> Option<usize> {
        let (member, score) = self.scores.get_key_value(member)?;
        Some(self.order.range(..(*score, member.clone())).count())
    }
}

impl SortedSet {
    fn remove(&mut self, member: &[u8]) -> bool {
        let entry = self.scores.remove_entry(member);
        entry.is_some_and(|(member, score)| self.order.remove(&(score, member)))
    }

    fn iter(&self) -> impl Iterator<Item = &(u64, Rc<[u8]>)> {
        self.order.iter()
    }
}
