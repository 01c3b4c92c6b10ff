//! Redlet. Every type is in this one firmware, so none is the only caller of what they share.

#![no_std]
#![no_main]

use bench_speed::workload::*;
use bench_speed::{Contender, MEMBER, consume, contender, measure};
use redlet_dict::BytesDict;
use redlet_intset::Intset;
use redlet_keyspace::Keyspace;
use redlet_object::{Classic, Hash, List, Set, SortedSet, Str, Value};

#[cortex_m_rt::entry]
fn main() -> ! {
    bench_speed::run(|| {
        measure::<Fields>("redlet", HASHES);
        measure::<ClassicFields>("redlet", &[HASH_32_CLASSIC]);
        measure::<Entries>("redlet", &[DICT_10000]);
        measure::<Keys>("redlet", &[KEYS_1000]);
        measure::<Members>("redlet", &[SET_1000]);
        measure::<Integers>("redlet", &[INTSET_500]);
        measure::<Ranking>("redlet", SORTED_SETS);
        measure::<Queue>("redlet", &[LIST_1000]);
    })
}

macro_rules! map {
    ($name:ident($map:ty)) => {
        contender!($name($map), |map, element| {
            add: map.insert(element.key(), element.value()) == Ok(true),
            get: map.get(element.key()).map(Value::from),
            remove: map.remove(element.key()),
        });
    };
}

map!(Fields(Hash));
map!(ClassicFields(Hash<Classic>));
map!(Entries(BytesDict));

contender!(Members(Set), |set, element| {
    add: set.insert(element.key()) == Ok(true),
    get: set.contains(element.key()).then_some(MEMBER),
    remove: set.remove(element.key()),
});

contender!(Integers(Intset), |set, element| {
    add: set.insert(element.integer) == Ok(true),
    get: set.contains(element.integer).then_some(MEMBER),
    remove: set.remove(element.integer),
});

contender!(Ranking(SortedSet), |set, element| {
    add: set.insert(element.key(), element.score) == Ok(true),
    get: set.rank(element.key()).map(|rank| Value::Int(rank as i64)),
    remove: set.remove(element.key()),
});

contender!(Queue(List), |list, element| {
    add: list.push_back(element.value()).is_ok(),
    get: list.get(element.index as i64),
    remove: list.pop_front_with(|_| ()).is_some(),
});

#[derive(Default)]
struct Keys(Keyspace);

impl Contender for Keys {
    fn add(&mut self, element: &Element) -> bool {
        self.0.set(element.key(), element.value()).is_ok()
    }

    fn get(&mut self, element: &Element) -> Option<Value<'_>> {
        self.0.get_string(element.key()).ok()?.map(Str::get)
    }

    fn remove(&mut self, element: &Element) -> bool {
        self.0.remove(element.key()).is_some()
    }

    fn iterate(&self) -> usize {
        consume(self.0.iter())
    }
}
