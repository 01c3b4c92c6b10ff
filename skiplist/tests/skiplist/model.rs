use std::ops::Bound::{self, Excluded, Included, Unbounded};
use std::ops::{Range, RangeBounds};

use redlet_skiplist::{Error, SkipList, Value};
use redlet_testkit::{Rng, for_seeds, heap, inputs};

use crate::{Model, assert_holds};

pub(crate) fn member(rng: &mut Rng) -> Vec<u8> {
    if rng.u8(..4) == 0 { inputs::element(rng, 300) } else { rng.u32(..500).to_string().into() }
}

pub(crate) fn bounds<T: Clone>(rng: &mut Rng, ends: [T; 2]) -> (Bound<T>, Bound<T>) {
    ends.map(|end| inputs::pick(rng, &[Included(end.clone()), Excluded(end), Unbounded])).into()
}

/// The ranks of the entries that are `within`, which must be next to each other.
fn ranks_where(model: &Model, within: impl Fn(&[u8], f64) -> bool) -> Vec<usize> {
    (0..model.0.len()).filter(|&rank| within(&model.0[rank].0, model.0[rank].1)).collect()
}

fn short_range(rng: &mut Rng, len: usize) -> Range<usize> {
    let start = rng.usize(..len + 3);
    start..start + rng.usize(..12)
}

fn change(rng: &mut Rng, list: &mut SkipList, model: &mut Model, is_filling: bool) {
    let (member, score, len) = (member(rng), inputs::score(rng), model.0.len());
    let owned = |member: &[u8], score| (member.to_vec(), score);
    match rng.u32(..if is_filling { 400 } else { 80 }) {
        0 => {
            list.retain(|_, kept| kept != score);
            model.0.retain(|entry| entry.1 != score);
        }
        1..5 => {
            let ranks = short_range(rng, len);
            let expected = model.0.drain(ranks.start.min(len)..ranks.end.min(len)).count();
            assert_eq!(list.remove_ranks(ranks), expected);
        }
        5..15 => assert_eq!(list.pop_min_with(owned), (len > 0).then(|| model.0.remove(0))),
        15..25 => assert_eq!(list.pop_max_with(owned), model.0.pop()),
        25..60 => assert_eq!(list.remove(&member), model.remove(&member)),
        60..65 => {
            let sum = model.rank(&member).map_or(score, |rank| model.0[rank].1 + score);
            let expected = if sum.is_nan() { Err(Error::NotANumber) } else { Ok(sum.to_bits()) };
            assert_eq!(list.increment(&member, score).map(f64::to_bits), expected);
            if expected.is_ok() {
                model.insert(&member, sum);
            }
        }
        _ => {
            let before = list.heap_bytes() as isize;
            let (old, usage) = heap::measure(|| list.insert(&member, score));
            assert_eq!(old, Ok(model.insert(&member, score)));
            assert_eq!(list.heap_bytes() as isize - before, usage.growth);
        }
    }
    assert_eq!(list.rank(&member), model.rank(&member));
}

#[test]
fn changes_match_a_sorted_vec() {
    for_seeds(6, |rng| {
        heap::assert_no_leak(|| {
            let (mut list, mut model) = (SkipList::new().with_seed(rng.u32(..)), Model::default());
            for step in 0..3200 {
                change(rng, &mut list, &mut model, step / 800 % 2 == 0);
                if step % 100 == 99 {
                    assert_holds(&list, &model);
                }
            }
        });
    });
}

#[test]
fn ranges_by_score_match_a_filter() {
    for_seeds(10, |rng| {
        let mut model = Model::default();
        (0..rng.u32(..200)).for_each(|_| _ = model.insert(&member(rng), inputs::score(rng)));
        let list = model.to_list();
        for _ in 0..100 {
            let ends = [inputs::score(rng), inputs::score(rng)];
            let scores = bounds(rng, ends);
            let expected = ranks_where(&model, |_, score| scores.contains(&score));
            assert_eq!(Vec::from_iter(list.ranks_by_score(scores)), expected, "{scores:?}");
            assert!(
                list.range_by_score(scores)
                    .eq(model.iter().filter(|entry| scores.contains(&entry.1)))
            );
        }
    });
}

#[test]
fn ranges_by_member_match_a_filter() {
    for_seeds(10, |rng| {
        let mut model = Model::default();
        (0..rng.u32(..200)).for_each(|_| _ = model.insert(&member(rng), 1.0));
        let list = model.to_list();
        for _ in 0..50 {
            let (text, integer) = (member(rng), rng.i64(-5..500));
            let mut ends = [Value::from(&text), Value::Int(integer)];
            rng.shuffle(&mut ends);
            let members = bounds(rng, ends);
            let expected = ranks_where(&model, |member, _| members.contains(&Value::from(member)));
            assert_eq!(list.range_by_member(members).len(), expected.len());
            assert_eq!(Vec::from_iter(list.ranks_by_member(members)), expected, "{members:?}");
        }
    });
}

#[test]
fn iterators_step_and_skip_from_both_ends() {
    let model = Model::of(150);
    let list = model.to_list();
    for_seeds(200, |rng| {
        let ends = [(); 2].map(|()| if rng.u8(..8) == 0 { usize::MAX } else { rng.usize(..160) });
        let ranks = ends[0]..ends[1];
        let within = model.iter().enumerate().filter(|(rank, _)| ranks.contains(rank));
        let mut expected = within.map(|(_, entry)| entry).collect::<Vec<_>>().into_iter();
        let mut actual = list.iter_ranks(ranks);
        for _ in 0..30 {
            assert_eq!(
                (actual.len(), actual.clone().last()),
                (expected.len(), expected.clone().last())
            );
            let skipped = inputs::pick(rng, &[0, 0, 0, 1, 2, 20]);
            if rng.bool() {
                assert_eq!(actual.nth(skipped), expected.nth(skipped));
            } else {
                assert_eq!(actual.nth_back(skipped), expected.nth_back(skipped));
            }
        }
    });
}
