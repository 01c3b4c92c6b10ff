//! `SkipMap`: exact scores, and a value in each node.

use std::cell::Cell;
use std::fmt::Debug;
use std::ops::RangeBounds;

use redlet_skiplist::{Error, Prng, Score, SkipList, SkipMap};
use redlet_testkit::{Rng, for_seeds, heap, inputs};

use crate::model::{bounds, member};

const _: () = {
    const fn send<T: Send>() {}
    const fn send_and_sync<T: Send + Sync>() {}

    send::<SkipMap<u64, Cell<u8>>>();
    send_and_sync::<(SkipMap<i64, u8>, redlet_skiplist::map::Iter<i64, u8>)>();
};

/// Scores, members and values, in that order of sorting. The values are boxed, so that a lost or
/// repeated drop shows in the heap.
type Model<N> = Vec<(N, Vec<u8>, Box<u32>)>;

fn take<N>(model: &mut Model<N>, member: &[u8]) -> Option<(N, Box<u32>)> {
    let (score, _, value) = model.remove(model.iter().position(|entry| entry.1 == member)?);
    Some((score, value))
}

fn assert_holds<N: Score + Ord + Debug>(map: &SkipMap<N, Box<u32>>, model: &Model<N>) {
    let expected = model.iter().map(|(score, member, value)| (&member[..], *score, value));
    assert!(map.iter().eq(expected.clone()), "{map:?} is not {model:?}");
    assert!(map.iter().rev().eq(expected.clone().rev()));
    assert_eq!((map.first(), map.last()), (expected.clone().next(), expected.clone().next_back()));
    for (rank, (member, score, value)) in expected.enumerate() {
        assert_eq!(map.get(rank as i64), Some((member, score, value)));
        assert_eq!((map.score(member), map.value(member)), (Some(score), Some(value)));
        assert_eq!(
            (map.rank(member), map.rev_rank(member)),
            (Some(rank), Some(model.len() - 1 - rank))
        );
    }
}

/// Makes one random change to both. `draw` gives a score, and `add` is the model's addition.
fn change<N: Score + Ord + Debug>(
    rng: &mut Rng,
    (map, model): (&mut SkipMap<N, Box<u32>>, &mut Model<N>),
    draw: fn(&mut Rng) -> N,
    add: fn(N, N) -> Option<N>,
) {
    let (member, score, value) = (member(rng), draw(rng), Box::new(rng.u32(..1000)));
    let owned = |member: &[u8], score| (score, member.to_vec());
    let popped = |(score, member, value)| ((score, member), value);
    match rng.u32(..400) {
        0 => {
            map.iter_mut().for_each(|(member, _, value)| **value += member.len() as u32);
            model.iter_mut().for_each(|(_, member, value)| **value += member.len() as u32);
            assert!(map.values().rev().eq(model.iter().rev().map(|(_, _, value)| value)));
            map.retain(|_, _, value| **value % 8 != 0);
            model.retain(|(.., value)| **value % 8 != 0);
        }
        1 => {
            let count = model.extract_if(.., |entry| entry.0 == score).count();
            assert_eq!(map.remove_range_by_score(score..=score), count);
        }
        2..20 => assert_eq!(map.pop_max_with(owned), model.pop().map(popped)),
        20..40 => assert_eq!(
            map.pop_min_with(owned),
            (!model.is_empty()).then(|| popped(model.remove(0)))
        ),
        40..80 => assert_eq!(map.remove(&member), take(model, &member)),
        80..120 => {
            let old = take(model, &member);
            assert_eq!(map.set_score(&member, score), Ok(old.as_ref().map(|old| old.0)));
            map.value_mut(&member).into_iter().for_each(|value| **value += 1);
            model.extend(old.map(|(_, value)| (score, member, Box::new(*value + 1))));
        }
        120..180 => {
            let (old, value) = take(model, &member).unzip();
            let sum = old.map_or(Some(score), |old| add(old, score));
            assert_eq!(map.increment(&member, score), sum.ok_or(Error::Overflow));
            model.push((sum.or(old).unwrap(), member, value.unwrap_or_default()));
        }
        180..200 => {
            let ends = [score, draw(rng)];
            let scores = bounds(rng, ends);
            let within = model.iter().filter(|entry| scores.contains(&entry.0));
            assert!(
                map.range_by_score(scores).map(|entry| entry.0).eq(within.map(|entry| &entry.1))
            );
        }
        _ => {
            assert_eq!(map.insert(&member, score, value.clone()), Ok(take(model, &member)));
            model.push((score, member, value));
        }
    }
    model.sort();
}

fn compare<N: Score + Ord + Debug>(draw: fn(&mut Rng) -> N, add: fn(N, N) -> Option<N>) {
    for_seeds(3, |rng| {
        heap::assert_no_leak(|| {
            let (mut map, mut model) = (SkipMap::new().with_seed(rng.u32(..)), Model::new());
            for step in 0..2000 {
                change(rng, (&mut map, &mut model), draw, add);
                if step % 200 == 199 {
                    assert_holds(&map, &model);
                    assert_holds(&map.try_clone().unwrap(), &model);
                }
            }
        });
    });
}

/// Bits near the ends of both integer types, and near 2^53, where a float starts to round.
fn edge(rng: &mut Rng) -> u64 {
    inputs::pick(rng, &[0, 1 << 53, 1 << 63, u64::MAX << 53]).wrapping_add_signed(rng.i64(-3..3))
}

#[test]
fn signed_scores_match_a_sorted_vec() {
    compare(|rng| edge(rng) as i64, i64::checked_add);
}

#[test]
fn unsigned_scores_match_a_sorted_vec() {
    compare(edge, u64::checked_add);
}

#[test]
fn only_floats_have_two_zeros() {
    // Each pair is stored with the keys that -0 and 0 have, and its members sort the other way.
    fn first<N: Score>(lower: N, higher: N) -> u8 {
        let map = SkipMap::try_from_iter([("b", lower, b'b'), ("a", higher, b'a')]).unwrap();
        *map.first().unwrap().2
    }
    assert_eq!(first(-1_i64, 0), b'b');
    assert_eq!(first(u64::MAX / 2, u64::MAX / 2 + 1), b'b');
    assert_eq!(first(-0.0, 0.0), b'a');
}

#[test]
fn nan_is_refused_and_the_value_comes_back() {
    let mut map = SkipMap::try_from_iter([("a", f64::INFINITY, 1)]).unwrap();
    let rejected = map.insert("a", f64::NAN, 2).unwrap_err();
    assert_eq!((rejected.error(), rejected.into_inner()), (Error::NotANumber, 2));
    assert_eq!(map.set_score("a", f64::NAN), Err(Error::NotANumber));
    assert_eq!(format!("{map:?}"), r#"{"a": (inf, 1)}"#);
}

#[test]
fn a_refused_insertion_adds_neither_the_member_nor_its_value() {
    let entries = |len: u32| (0..len).map(|n| (n, u64::from(n % 7), Box::new(n)));
    let of = |len| SkipMap::try_from_iter(entries(len)).unwrap();
    let mut failures = 0;
    for len in 0..70 {
        failures += heap::fail_each_allocation(
            || (of(len), Some(Box::new(len))),
            |(map, value)| map.insert(len, u64::from(len % 7), value.take().unwrap()),
            |(map, _), result| match result {
                Ok(old) => assert_eq!((old, &*map), (None, &of(len + 1))),
                Err(rejected) => assert_eq!((*rejected.into_inner(), &*map), (len, &of(len))),
            },
        );
    }
    assert!(failures > 30);
}

#[test]
fn a_value_adds_its_own_size_and_nothing_else() {
    // Members too long for a page show the size of each node exactly.
    let members: Vec<_> = (0..50).map(|n| format!("{n:0129}")).collect();
    fn bytes<V: Copy>(members: &[String], value: V) -> usize {
        let build = || SkipMap::try_from_iter(members.iter().map(|member| (member, 0_u64, value)));
        let (map, usage) = heap::measure(build);
        assert_eq!(map.unwrap().heap_bytes() as isize, usage.growth);
        usage.growth as usize
    }
    let list = SkipList::try_from_iter(members.iter().map(|member| (member, 0.0))).unwrap();
    assert_eq!(bytes(&members, ()), list.heap_bytes());
    assert_eq!(bytes(&members, [0_u32; 3]), list.heap_bytes() + 50 * 12);
}

#[test]
fn values_of_any_size_and_alignment_survive_moves() {
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[repr(align(32))]
    struct Aligned<T>(T);

    fn check<V: Copy + PartialEq + Debug>(value: V) {
        let mut map = SkipMap::try_from_iter((0..600).map(|n| (n, n * 7 % 600, value))).unwrap();
        assert_eq!(map.remove_range_by_score(100_i64..400), 300);
        assert!(map.iter().map(|entry| entry.1).eq((0..100).chain(400..600)));
        assert!(
            map.iter().all(|(.., stored)| (&raw const *stored).is_aligned() && *stored == value)
        );
    }
    check([1_u8, 2, 3]);
    check(u128::MAX);
    check(Aligned(7_u8));
    check(Aligned(()));
}

#[test]
fn ranges_scans_and_samples_come_with_their_values() {
    let mut map = SkipMap::try_from_iter((b'a'..=b'f').map(|n| (n - b'a', 0_u64, n))).unwrap();
    let values =
        |range: redlet_skiplist::map::Iter<_, u8>| Vec::from_iter(range.map(|entry| *entry.2));
    assert_eq!([values(map.range(1, -4)), values(map.range_by_member(4..))], [b"bc", b"ef"]);
    let (member, _, &value) = map.random(&mut Prng::new(1)).unwrap();
    assert_eq!(member[0] - b'0', value - b'a');

    let (mut seen, mut cursor) = (Vec::new(), None);
    while cursor != Some(0) {
        cursor = Some(map.scan(cursor.unwrap_or(0), |_, _, &value| seen.push(value)));
    }
    seen.sort();
    assert_eq!(seen, b"abcdef");

    assert_eq!((map.remove_range_by_member(1..3), map.remove_range(-2, -2)), (2, 1));
    assert_eq!(map.iter_mut().len(), 3);
    assert_eq!(values(map.iter()), b"adf");
    assert!(map.contains(0) && !map.contains(1));
}

#[test]
fn equality_covers_members_scores_and_values() {
    let of =
        |member, score: i64, value: u8| SkipMap::try_from_iter([(member, score, value)]).unwrap();
    assert_eq!(of("a", 1, 1), of("a", 1, 1));
    for other in [of("b", 1, 1), of("a", 2, 1), of("a", 1, 2), SkipMap::new()] {
        assert_ne!(of("a", 1, 1), other);
    }
}
