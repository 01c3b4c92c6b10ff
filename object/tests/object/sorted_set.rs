use std::collections::BTreeMap;
use std::ops::{Bound, RangeBounds};

use redlet_object::{
    Aggregate, Condition, Error, Operand, Outcome, Profile, Set, SortedSet, Value,
};
use redlet_testkit::{Rng, for_seeds, heap, inputs};

use crate::support::{
    Modelled, assert_walks_like, bytes, element, layout_and_copy, redis_range, run_model, scan_all,
};

type Model = BTreeMap<Vec<u8>, f64>;
type Entry = (Vec<u8>, f64);
type Scores = (Bound<f64>, Bound<f64>);

#[derive(Debug)]
pub(crate) enum Change {
    Insert(Vec<u8>, f64, Condition),
    Increment(Vec<u8>, f64, Condition),
    Remove(Vec<u8>),
    RemoveRanks(i64, i64),
    RemoveScores(Scores),
    Pop { highest: bool },
    KeepShorterThan(usize),
}

fn ranked(model: &Model) -> Vec<Entry> {
    let mut entries = Vec::from_iter(model.clone());
    entries.sort_by(|a, b| a.1.partial_cmp(&b.1).unwrap());
    entries
}

fn own((member, score): (Value<'_>, f64)) -> Entry {
    (bytes(member), score)
}

fn bound<T>(rng: &mut Rng, mut make: impl FnMut(&mut Rng) -> T) -> Bound<T> {
    match rng.u8(..5) {
        0 => Bound::Unbounded,
        1 | 2 => Bound::Included(make(rng)),
        _ => Bound::Excluded(make(rng)),
    }
}

fn scores(rng: &mut Rng) -> Scores {
    (bound(rng, inputs::score), bound(rng, inputs::score))
}

fn allowed(condition: Condition, old: Option<f64>, new: f64) -> bool {
    use Condition::*;
    match old {
        None => matches!(condition, Always | Absent | Greater | Less),
        Some(old) => match condition {
            Absent => false,
            Greater | PresentAndGreater => new > old,
            Less | PresentAndLess => new < old,
            _ => true,
        },
    }
}

/// A score as an answer. Adding 0 drops the sign of a zero, as a listpack may.
fn answer(score: f64) -> i64 {
    (score + 0.0).to_bits() as i64
}

fn remove_all(model: &mut Model, doomed: Vec<Entry>) -> i64 {
    doomed.iter().filter_map(|(member, _)| model.remove(member)).count() as i64
}

impl<P: Profile> Modelled for SortedSet<P> {
    type Model = Model;
    type Change = Change;

    fn random_change(model: &Model, rng: &mut Rng) -> Change {
        use Condition::*;
        let known = model.keys().nth(rng.usize(..=2 * model.len())).cloned();
        let member = known.unwrap_or_else(|| element(rng));
        let flags = [Absent, Present, Greater, Less, PresentAndGreater, PresentAndLess];
        let condition = if rng.bool() { Always } else { inputs::pick(rng, &flags) };
        match rng.u8(..50) {
            0..=29 => Change::Insert(member, inputs::score(rng), condition),
            30..=39 => Change::Increment(member, inputs::score(rng), condition),
            40..=43 => Change::Remove(member),
            44 => Change::RemoveRanks(inputs::index(rng, 6), inputs::index(rng, 6)),
            45 => Change::RemoveScores(scores(rng)),
            46..=48 => Change::Pop { highest: rng.bool() },
            _ => Change::KeepShorterThan(rng.usize(..30)),
        }
    }

    fn is_removal(change: &Change) -> bool {
        !matches!(change, Change::Insert(..) | Change::Increment(..))
    }

    fn apply(&mut self, change: &Change) -> Result<i64, Error> {
        Ok(match *change {
            Change::Insert(ref member, score, when) => self.insert_if(member, score, when)? as i64,
            Change::Increment(ref member, by, when) => {
                self.increment_if(member, by, when)?.map_or(-1, answer)
            }
            Change::Remove(ref member) => self.remove(member).into(),
            Change::RemoveRanks(start, stop) => self.remove_range(start, stop) as i64,
            Change::RemoveScores(scores) => self.remove_range_by_score(scores) as i64,
            Change::Pop { highest: true } => self.pop_max_with(|_, s| answer(s)).unwrap_or(-1),
            Change::Pop { highest: false } => self.pop_min_with(|_, s| answer(s)).unwrap_or(-1),
            Change::KeepShorterThan(len) => {
                self.retain(|member, score| member.len() < len || score == 1.5);
                0
            }
        })
    }

    fn apply_to_model(model: &mut Model, change: &Change) -> Result<i64, Error> {
        let mut entries = ranked(model);
        Ok(match *change {
            Change::Insert(ref member, score, when) => {
                let old = model.get(member).copied();
                if !allowed(when, old, score) || old == Some(score) {
                    return Ok(Outcome::Unchanged as i64);
                }
                model.insert(member.clone(), score).map_or(Outcome::Added, |_| Outcome::Updated)
                    as i64
            }
            Change::Increment(ref member, by, when) => {
                let old = model.get(member).copied();
                let sum = old.unwrap_or(0.0) + by;
                if sum.is_nan() && when != Condition::Absent {
                    return Err(Error::NotANumber);
                } else if !allowed(when, old, sum) {
                    return Ok(-1);
                }
                model.insert(member.clone(), sum);
                answer(sum)
            }
            Change::Remove(ref member) => model.remove(member).is_some().into(),
            Change::RemoveRanks(start, stop) => {
                remove_all(model, redis_range(&entries, start, stop))
            }
            Change::RemoveScores(scores) => {
                entries.retain(|(_, score)| scores.contains(score));
                remove_all(model, entries)
            }
            Change::Pop { highest } => {
                let entry = if highest { entries.last() } else { entries.first() };
                entry.and_then(|(member, _)| model.remove(member)).map_or(-1, answer)
            }
            Change::KeepShorterThan(len) => {
                model.retain(|member, score| member.len() < len || *score == 1.5);
                0
            }
        })
    }

    fn check(&self, model: &Model, rng: &mut Rng) {
        let mut entries = ranked(model);
        assert_eq!(Vec::from_iter(self.iter().map(own)), entries);
        heap::full(|| {
            for (rank, (member, score)) in entries.iter().enumerate() {
                assert_eq!((self.rank(member), self.score(member)), (Some(rank), Some(*score)));
            }
        });
        let mut scanned = Model::new();
        scan_all(|at| self.scan(at, |member, score| _ = scanned.insert(bytes(member), score)));
        assert_eq!(&scanned, model);

        let (start, stop) = (inputs::index(rng, model.len()), inputs::index(rng, model.len()));
        assert_walks_like(self.range(start, stop), own, redis_range(&entries, start, stop), rng);
        let scores = scores(rng);
        entries.retain(|(_, score)| scores.contains(score));
        assert_walks_like(self.range_by_score(scores), own, entries, rng);
    }

    layout_and_copy!();
}

fn matches_its_model<P: Profile>() {
    run_model::<SortedSet<P>>(2);
}
for_profiles!(matches_its_model);

fn a_conditional_batch_does_what_its_single_writes_would<P: Profile>() {
    for_seeds(30, |rng| {
        let mut entry = |_| (element(rng), inputs::score(rng));
        let (old, new) = (Model::from_iter((0..8).map(&mut entry)), [(); 12].map(|()| entry(0)));
        let condition =
            inputs::pick(rng, &[Condition::Absent, Condition::Less, Condition::Present]);
        let extend = |(set, outcomes): &mut (SortedSet<P>, Vec<Outcome>)| {
            let entries = new.iter().map(|(member, score)| (member, *score));
            set.try_extend_if(entries, condition, |outcome| outcomes.push(outcome))
        };
        let start = || (build::<P>(&old), Vec::with_capacity(new.len()));
        heap::fail_each_allocation(start, extend, |(set, outcomes), result| {
            let done = &new[..result.err().map_or(new.len(), |partial| partial.completed())];
            let mut expected = build::<P>(&old);
            let single = |(member, score): &Entry| expected.insert_if(member, *score, condition);
            assert_eq!(
                done.iter().map(single).collect::<Result<Vec<_>, _>>().as_ref(),
                Ok(&*outcomes)
            );
            assert_eq!(*set, expected);
        });
    });
}
for_profiles!(a_conditional_batch_does_what_its_single_writes_would);

fn build<P: Profile>(model: &Model) -> SortedSet<P> {
    let mut set = SortedSet::default();
    set.try_extend(model.iter().map(|(member, &score)| (member, score))).unwrap();
    set
}

fn ranges_by_member_follow_the_bytes<P: Profile>() {
    for_seeds(60, |rng| {
        let mut model = Model::from_iter((0..rng.u8(..14)).map(|_| (element(rng), 0.0)));
        let mut set = build::<P>(&model);
        let members = (bound(rng, element), bound(rng, element));
        let borrowed = (members.0.as_ref().map(Value::from), members.1.as_ref().map(Value::from));
        let mut entries = ranked(&model);
        entries.retain(|(member, _)| members.contains(member));
        assert_walks_like(set.range_by_member(borrowed), own, entries.clone(), rng);
        let removed = heap::full(|| set.remove_range_by_member(borrowed));
        assert_eq!(removed as i64, remove_all(&mut model, entries));
        set.check(&model, rng);
    });
}
for_profiles!(ranges_by_member_follow_the_bytes);

fn algebra_matches_the_model<P: Profile>() {
    let mut failures = 0;
    for_seeds(15, |rng| {
        let mut entry = |_| (rng.u8(..12).to_string().into_bytes(), f64::from(rng.i8(-9..9)) / 2.0);
        let [x, y, mut z] = [5, 12, 30].map(|count| Model::from_iter((0..count).map(&mut entry)));
        z.values_mut().for_each(|score| *score = 1.0);
        let (a, b, mut c) = (build::<P>(&x), build::<P>(&y), Set::default());
        c.try_extend(z.keys()).unwrap();
        let operands = [Operand::from((&b, -2.0)), Operand::from(&a), Operand::from((&c, 0.5))];

        let mut scores = BTreeMap::<_, Vec<f64>>::new();
        for (model, weight) in [(&y, -2.0), (&x, 1.0), (&z, 0.5)] {
            model.iter().for_each(|(m, s)| scores.entry(m.clone()).or_default().push(s * weight));
        }
        let (aggregate, combine) = inputs::pick::<(_, fn(f64, f64) -> f64)>(
            rng,
            &[
                (Aggregate::Sum, |a, b| a + b),
                (Aggregate::Min, f64::min),
                (Aggregate::Max, f64::max),
            ],
        );
        let mut expect =
            |keep: &dyn Fn(&[u8], usize) -> bool,
             operation: &dyn Fn() -> Result<SortedSet<P>, Error>| {
                let kept = scores.iter().filter(|(member, scores)| keep(member, scores.len()));
                let model =
                    kept.map(|(m, s)| (m.clone(), s.iter().copied().reduce(combine).unwrap()));
                let model = Model::from_iter(model);
                let check = |_: &mut (), result: Result<SortedSet<P>, Error>| match result {
                    Ok(set) => set.check(&model, rng),
                    Err(error) => assert_eq!(error, Error::OutOfMemory),
                };
                failures += heap::fail_each_allocation(|| (), |()| operation(), check);
            };
        expect(&|_, _| true, &|| SortedSet::union(operands, aggregate));
        expect(&|_, count| count == 3, &|| SortedSet::intersection(operands, aggregate));
        expect(&|m, count| count == 1 && y.contains_key(m), &|| SortedSet::difference(operands));
    });
    assert!(failures > 0);
}
for_profiles!(algebra_matches_the_model);

fn order_of<P: Profile>(entries: &[(&str, f64)]) -> Vec<String> {
    let mut set = SortedSet::<P>::default();
    set.try_extend(entries.iter().copied()).unwrap();
    set.iter().map(|(member, _)| member.to_string()).collect()
}

fn edge_scores_act_as_in_redis<P: Profile>() {
    assert_eq!(order_of::<P>(&[("a", 0.5), ("b", -1.5), ("c", -4.0)]), ["c", "b", "a"]);
    assert_eq!(order_of::<P>(&[("a", 0.0), ("b", -0.0)]), ["a", "b"]);
    assert_eq!(order_of::<P>(&[("9", 1.0), ("10", 1.0)]), ["10", "9"]);

    let [a, b] = [2.0, -5.0].map(|score| build::<P>(&Model::from([(b"m".into(), score)])));
    let mut union =
        SortedSet::union([(&a, f64::INFINITY), (&b, f64::INFINITY)], Aggregate::Sum).unwrap();
    assert_eq!(union.score("m"), Some(0.0));

    assert_eq!(union.increment("m", f64::INFINITY), Ok(f64::INFINITY));
    assert_eq!(union.increment("m", f64::NEG_INFINITY), Err(Error::NotANumber));
    assert_eq!(union.insert("n", f64::NAN), Err(Error::NotANumber));
    assert_eq!(union.range_by_score(f64::NAN..).len(), 0);
    assert_eq!(union.len(), 1);
}
for_profiles!(edge_scores_act_as_in_redis);
