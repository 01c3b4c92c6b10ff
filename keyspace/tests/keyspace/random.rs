//! Seeded operations as time passes, with and without pressure on memory.

use redlet_keyspace::{Classic, Embedded, Error, Keyspace, Modern, Policy, Profile};
use redlet_testkit::inputs::pick;
use redlet_testkit::{Rng, for_seeds, heap};

use crate::model::Model;
use crate::operation::{Answer, Operation};

/// Checks what `operation` did to `keys`, which had evicted `evicted` before, and updates `model`.
pub(crate) fn check<P: Profile>(
    keys: &Keyspace<P>,
    model: &mut Model,
    (operation, answer): (&Operation, Answer),
    evicted: u64,
) {
    operation.follow(model, answer);
    let (seen, len) = (Model::of(keys), model.keys.len());
    let is_volatile = keys.policy().name().starts_with("volatile");
    model.keys.retain(|key, (_, deadline)| {
        let may_go = keys.policy() != Policy::NoEviction
            && (deadline.is_some() || !is_volatile)
            && ![&operation.key, &operation.target].contains(&key);
        !may_go || seen.keys.contains_key(key)
    });
    assert_eq!(seen, *model, "after {operation:?}");
    assert_eq!((len - model.keys.len()) as u64, keys.stats().evicted - evicted);
}

/// Returns how many writes were refused, and how many keys evicted.
fn run<P: Profile>(rng: &mut Rng, mut keys: Keyspace<P>, heap_size: usize) -> (usize, u64) {
    let (mut model, mut refused, names) = (Model::default(), 0, pick(rng, &[6, 80]));
    for _ in 0..200 {
        model.set_time(model.now + rng.u64(..12));
        keys.set_time(model.now);
        let operation = Operation::random(rng, model.now, names);
        let (before, evicted, steps) = (keys.heap_bytes(), keys.stats().evicted, rng.u8(..8) / 7);
        let (answer, usage) = heap::measure(|| {
            keys.sweep(steps.into());
            heap::limited(heap_size.saturating_sub(keys.heap_bytes()), || {
                operation.apply(&mut keys)
            })
        });
        assert_eq!(before.strict_add_signed(usage.growth), keys.heap_bytes());
        assert!(keys.heap_bytes() <= keys.budget().unwrap_or(usize::MAX), "after {operation:?}");
        refused += usize::from(answer.is_err_and(|(error, _)| error != Error::WrongType));
        check(&keys, &mut model, (&operation, answer), evicted);
    }
    keys.sweep(usize::MAX);
    assert_eq!(keys.len(), model.keys.len());
    assert_eq!(keys.volatile_len(), model.keys.values().filter_map(|entry| entry.1).count());
    keys.retain(|_, _| false);
    assert_eq!(keys.heap_bytes(), 0);
    (refused, keys.stats().evicted)
}

fn run_any_profile(
    rng: &mut Rng,
    policy: Policy,
    budget: Option<usize>,
    heap: usize,
) -> (usize, u64) {
    fn keyspace<P: Profile>(profile: P, policy: Policy, budget: Option<usize>) -> Keyspace<P> {
        let mut keys = Keyspace::with_profile(profile).with_policy(policy);
        keys.set_budget(budget);
        keys
    }
    match rng.u8(..4) {
        0 => run(rng, keyspace(Classic, policy, budget), heap),
        1 => run(rng, keyspace(Modern, policy, budget), heap),
        _ => run(rng, keyspace(Embedded, policy, budget), heap),
    }
}

const PLENTY: usize = 1 << 30;

#[test]
fn with_room_nothing_is_refused_or_evicted() {
    for_seeds(6, |rng| {
        let policy = pick(rng, Policy::ALL);
        assert_eq!(run_any_profile(rng, policy, None, PLENTY), (0, 0));
    });
}

fn under_pressure(limits: fn(usize) -> (Option<usize>, usize)) {
    for &policy in Policy::ALL {
        let (mut refused, mut evicted) = (0, 0);
        for_seeds(3, |rng| {
            let (budget, heap) = limits(rng.u32(300..9000) as usize);
            let (refusals, evictions) = run_any_profile(rng, policy, budget, heap);
            (refused, evicted) = (refused + refusals, evicted + evictions);
        });
        assert!(if policy == Policy::NoEviction {
            refused > 0 && evicted == 0
        } else {
            evicted > 0
        });
    }
}

#[test]
fn a_budget_is_never_exceeded() {
    under_pressure(|bytes| (Some(bytes), PLENTY));
}

#[test]
fn a_small_heap_loses_only_what_the_policy_allows() {
    under_pressure(|bytes| (None, bytes));
}
