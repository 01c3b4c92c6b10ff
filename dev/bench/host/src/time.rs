//! Nanoseconds per operation.
//!
//! The contenders take turns, and each figure is the best of its rounds, since noise only adds.

use std::collections::BTreeMap;
use std::hint::black_box;
use std::time::{Duration, Instant};

use hashbrown::HashMap;
use redlet_dict::BytesDict;
use redlet_skiplist::SkipList;
use skiplist::OrderedSkipList;

use crate::{Element, Key, VALUE, report};

const ROUNDS: usize = 3;
const DICT: &str = "host-dict";
const SKIPLIST: &str = "host-skiplist";

type PeerMap = HashMap<Box<[u8]>, Box<[u8]>>;

/// The bits of a score, which order as it does, and a member.
type PeerEntry = (u64, Box<[u8]>);

/// A question that is ready to ask of either contender.
struct Query {
    entry: PeerEntry,
    key: Key,
    rank: usize,
}

/// The best time so far for each workload, contender and metric.
#[derive(Default)]
struct Best(BTreeMap<[&'static str; 3], Duration>);

impl Best {
    /// Times `operation`, which must return true, over `inputs`.
    fn time<T>(
        &mut self,
        name: [&'static str; 3],
        inputs: &[T],
        operation: impl FnMut(&T) -> bool,
    ) {
        let start = Instant::now();
        let is_right = black_box(inputs).iter().all(operation);
        let mean = start.elapsed() / inputs.len() as u32;
        assert!(is_right, "{name:?} got a wrong answer");
        self.0.entry(name).and_modify(|best| *best = mean.min(*best)).or_insert(mean);
    }
}

pub fn compare(elements: Vec<Element>) {
    let (queries, mut best) = (queries(&elements), Best::default());
    for round in 1..=ROUNDS {
        eprintln!("Round {round} of {ROUNDS}");
        dicts(&mut best, &elements, &queries);
        skiplists(&mut best, &elements, &queries);
    }
    for ([workload, contender, metric], time) in best.0 {
        report(workload, contender, metric, time.as_nanos());
    }
    report(DICT, "redlet", "worst", worst(&elements, add_to_dict).as_nanos());
    report(DICT, "hashbrown", "worst", worst(&elements, add_to_peer).as_nanos());
}

/// One for each element, in an order unlike that of the adds.
fn queries(elements: &[Element]) -> Vec<Query> {
    let mut entries: Vec<_> = elements.iter().map(|it| (it.score.to_bits(), it.key)).collect();
    entries.sort_unstable();
    let mut ranked: Vec<_> = entries.into_iter().enumerate().collect();
    fastrand::Rng::with_seed(2).shuffle(&mut ranked);
    let query =
        |(rank, (score, key)): (_, (_, Key))| Query { entry: (score, Box::from(key)), key, rank };
    ranked.into_iter().map(query).collect()
}

fn add_to_dict(dict: &mut BytesDict, element: &Element) -> bool {
    dict.insert(black_box(&element.key[..]), black_box(VALUE)) == Ok(true)
}

fn add_to_peer(map: &mut PeerMap, element: &Element) -> bool {
    map.insert(black_box(&element.key[..]).into(), black_box(VALUE).into()).is_none()
}

fn dicts(best: &mut Best, elements: &[Element], queries: &[Query]) {
    let mut dict = BytesDict::new();
    best.time([DICT, "redlet", "add"], elements, |element| add_to_dict(&mut dict, element));
    best.time([DICT, "redlet", "get"], queries, |query| {
        dict.get(black_box(&query.key[..])) == Some(VALUE)
    });
    drop(dict);

    let mut map = PeerMap::new();
    best.time([DICT, "hashbrown", "add"], elements, |element| add_to_peer(&mut map, element));
    best.time([DICT, "hashbrown", "get"], queries, |query| {
        map.get(black_box(&query.key[..])).is_some_and(|value| **value == *VALUE)
    });
}

fn skiplists(best: &mut Best, elements: &[Element], queries: &[Query]) {
    let mut list = SkipList::new();
    best.time([SKIPLIST, "redlet", "add"], elements, |element| {
        list.insert(&element.key, element.score) == Ok(None)
    });
    best.time([SKIPLIST, "redlet", "rank"], queries, |it| list.rank(&it.key) == Some(it.rank));
    best.time([SKIPLIST, "redlet", "remove"], queries, |it| list.remove(&it.key).is_some());

    let mut peer = OrderedSkipList::<PeerEntry>::new();
    best.time([SKIPLIST, "skiplist", "add"], elements, |element| {
        let len = peer.len();
        peer.insert((element.score.to_bits(), Box::new(element.key)));
        peer.len() > len
    });
    best.time([SKIPLIST, "skiplist", "rank"], queries, |it| peer.rank(&it.entry) == Some(it.rank));
    best.time([SKIPLIST, "skiplist", "remove"], queries, |it| peer.remove_by_value(&it.entry));
}

/// The dearest add. Each does the same work in every round, so its best time leaves out the
/// moments when the process was not running.
fn worst<M: Default>(elements: &[Element], add: fn(&mut M, &Element) -> bool) -> Duration {
    let mut times = vec![Duration::MAX; elements.len()];
    for _ in 0..ROUNDS {
        let mut map = M::default();
        for (element, time) in elements.iter().zip(&mut times) {
            let start = Instant::now();
            assert!(add(&mut map, element));
            *time = start.elapsed().min(*time);
        }
    }
    times.into_iter().max().unwrap_or_default()
}
