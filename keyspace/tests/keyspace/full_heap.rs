use redlet_keyspace::{End, Error, Expiry, Keyspace, Policy, Prng, Str};
use redlet_testkit::inputs::pick;
use redlet_testkit::{Rng, for_seeds, heap};

use crate::model::Model;
use crate::operation::Operation;
use crate::random::check;
use crate::{filled, key, tighten};

/// A keyspace of every type, with some values in their large encodings.
pub(crate) fn varied(rng: &mut Rng, steps: usize) -> Keyspace {
    let mut keys = Keyspace::new();
    for _ in 0..steps {
        let _ = Operation::random(rng, 0, 10).apply(&mut keys);
    }
    keys
}

#[test]
fn each_allocation_of_each_write_may_fail() {
    let mut failures = 0;
    for_seeds(60, |rng| {
        let mut start = varied(rng, 8);
        start.set_policy(pick(rng, &[Policy::NoEviction, Policy::NoEviction, Policy::AllKeysLru]));
        start.set_budget(rng.bool().then_some(start.heap_bytes() + 1500));
        let (operation, model) = (Operation::random(rng, 0, 10), Model::of(&start));
        failures += heap::fail_each_allocation(
            || start.try_clone().unwrap(),
            |keys| operation.apply(keys),
            |keys, answer| {
                let mut model = model.clone();
                check(keys, &mut model, (&operation, answer), 0);
                keys.set_budget(None);
                let (evicted, answer) = (keys.stats().evicted, operation.apply(keys));
                check(keys, &mut model, (&operation, answer), evicted);
            },
        );
    });
    assert!(failures > 100, "{failures}");
}

#[test]
fn each_allocation_of_a_clone_may_fail() {
    let failures = heap::fail_each_allocation(
        || filled(Policy::AllKeysLru, 20),
        |keys| keys.try_clone(),
        |keys, copy| {
            assert!(copy.map_or_else(|error| error == Error::OutOfMemory, |copy| copy == *keys))
        },
    );
    assert!(failures >= 30);
    let keys = varied(&mut Rng::with_seed(1), 40);
    assert_eq!(Model::of(&keys.try_clone().unwrap()), Model::of(&keys));
}

#[test]
fn a_refused_object_comes_back_and_leaves_no_deadline() {
    const TEXT: &str = "not a short string";
    let failures = heap::fail_each_allocation(
        || (Keyspace::new(), Str::try_from_value(TEXT).ok()),
        |(keys, string)| keys.insert("key", string.take().unwrap(), Expiry::After(5)),
        |(keys, _), result| {
            let Err(rejected) = result else { return };
            assert_eq!(rejected.error(), Error::OutOfMemory);
            assert_eq!(rejected.into_inner().as_string().unwrap().get(), TEXT);
            assert_eq!((keys.len(), keys.volatile_len(), keys.heap_bytes()), (0, 0, 0));
        },
    );
    // The index and the record are each refused, once alone and once with all that follows.
    assert!(failures >= 4, "{failures}");
}

#[test]
fn reads_removals_and_changes_of_deadline_need_no_memory() {
    let mut keys = filled(Policy::AllKeysLfu, 100);
    keys.list_mut("list").unwrap().try_extend(0..1000).unwrap();
    let names: Vec<_> = (0..100).map(key).collect();
    heap::full(|| {
        assert_eq!(keys.get_many(&names).flatten().count(), 100);
        assert_eq!(keys.get_string(&names[0]).unwrap().unwrap().get(), "value");
        assert!(keys.random(&mut Prng::new(1)).is_some());
        assert_eq!(keys.set_expiry(&names[1], Expiry::At(50)), Ok(true));
        assert_eq!(keys.set_expiry(&names[3], Expiry::Never), Ok(true));
        assert_eq!(keys.set_expiry(&names[2], Expiry::At(0)), Ok(true));
        assert!(keys.remove(&names[4]).is_some());
        let mut list = keys.list_mut("list").unwrap();
        for expected in 0..1000 {
            let popped = list.remove_with(|list| list.pop_front_with(|element| element.to_int()));
            assert_eq!(popped, Some(Some(Some(expected))));
        }
        keys.set_time(u64::MAX);
        assert_eq!(keys.sweep(usize::MAX), 49);
        assert_eq!((keys.len(), keys.stats().evicted), (49, 0));
        keys.clear();
    });
    assert_eq!(keys.heap_bytes(), 0);
}

/// Takes the deadline from each key in the way given, and checks that they are then as lasting as
/// keys that never had one. There are too many for the vacant slots of pages to hold.
fn check_cleared_deadlines(clear: impl Fn(&mut Keyspace, &str)) {
    for policy in [Policy::NoEviction, Policy::VolatileRandom, Policy::VolatileTtl] {
        let (mut keys, mut lasting) = (Keyspace::new().with_policy(policy), Keyspace::new());
        let names: Vec<_> = (0..100).map(|number| key(number).repeat(1 + number % 40)).collect();
        for name in &names {
            keys.set_with(name, 1, Expiry::At(5)).unwrap();
            lasting.set(name, 1).unwrap();
        }
        names.iter().for_each(|name| clear(&mut keys, name));
        assert_eq!((Model::of(&keys), keys.volatile_len()), (Model::of(&lasting), 0), "{policy}");

        keys.set_time(6);
        keys.set_budget(Some(1));
        assert_eq!((keys.sweep(usize::MAX), keys.len()), (0, 100), "{policy}");

        keys.set_budget(None);
        names.iter().for_each(|name| assert_eq!(keys.set_expiry(name, Expiry::At(7)), Ok(true)));
        keys.set_time(8);
        assert_eq!((keys.sweep(usize::MAX), keys.heap_bytes()), (100, 0), "{policy}");
    }
}

#[test]
fn a_key_that_cannot_move_still_loses_its_deadline() {
    check_cleared_deadlines(|keys, name| {
        assert_eq!(heap::full(|| keys.set_expiry(name, Expiry::Never)), Ok(true));
    });
    check_cleared_deadlines(|keys, name| heap::full(|| keys.set(name, 1)).unwrap());
    check_cleared_deadlines(|keys, name| {
        tighten(keys);
        assert_eq!(keys.set_expiry(name, Expiry::Never), Ok(true));
        assert!(Some(keys.heap_bytes()) <= keys.budget());
    });
}

#[test]
fn the_allocators_refusal_evicts_only_what_is_needed() {
    let mut keys = filled(Policy::AllKeysLru, 400);
    heap::limited(0, || keys.set("large", &[7; 2000])).unwrap();
    assert!((1..100).contains(&keys.stats().evicted), "{:?}", keys.stats());
}

#[test]
fn a_value_larger_than_the_heap_evicts_nothing() {
    let mut keys = filled(Policy::AllKeysLru, 100);
    keys.list_mut("list").unwrap().push_back(1).unwrap();
    let (huge, before) = (vec![7; keys.heap_bytes() + 1000], Model::of(&keys));
    heap::limited(500, || {
        assert_eq!(keys.set("new", &huge), Err(Error::OutOfMemory));
        assert_eq!(keys.list_mut("list").unwrap().push_back(&huge), Err(Error::OutOfMemory));
        assert_eq!(keys.hash_mut("new").unwrap().insert(1, &huge), Err(Error::OutOfMemory));
        assert_eq!(keys.set(&huge, 1), Err(Error::OutOfMemory));
    });
    assert_eq!(Model::of(&keys), before);
}

/// A key that changes tables is credited with the index that its old table gives up.
#[test]
fn a_key_moves_within_the_budget_if_the_allocator_refuses_a_smaller_index() {
    const LONG_NAME: &[u8] = &[b'k'; 200];
    type Move = fn(&mut Keyspace) -> Result<bool, Error>;
    let moves: [Move; 3] = [
        |keys| keys.set_expiry(LONG_NAME, Expiry::After(5)),
        |keys| keys.set_with(0, &[7; 100], Expiry::After(5)).map(|()| true),
        |keys| keys.rename("timed", LONG_NAME),
    ];
    let mut moved = 0;
    for (write, kept) in moves.into_iter().flat_map(|write| (53..60).map(move |n| (write, n))) {
        for spare in (0..120).step_by(8) {
            let start = || {
                let mut keys = Keyspace::new();
                keys.set(LONG_NAME, 1).unwrap();
                keys.set_with("timed", 1, Expiry::After(9)).unwrap();
                (0..70).for_each(|number| keys.set(number, 1).unwrap());
                (kept..70).for_each(|number| _ = keys.remove(number));
                keys.set_budget(Some(keys.heap_bytes() + spare));
                keys
            };
            heap::fail_each_allocation(start, write, |keys, result| {
                assert!(Some(keys.heap_bytes()) <= keys.budget(), "among {kept} keys");
                moved += usize::from(result.is_ok());
            });
        }
    }
    assert!(moved > 100, "{moved}");
}

/// Refuses each request of a move, under the least budget that it fits. Some attempt must succeed.
fn check_move(fill: impl Fn(&mut Keyspace), write: impl Fn(&mut Keyspace) -> Result<bool, Error>) {
    let mut twin = Keyspace::new();
    fill(&mut twin);
    let before = twin.heap_bytes();
    assert_eq!(write(&mut twin), Ok(true));
    let (budget, mut has_moved) = (twin.heap_bytes().max(before), false);
    let start = || {
        let mut keys = Keyspace::new();
        fill(&mut keys);
        keys.set_budget(Some(budget));
        keys
    };
    heap::fail_each_allocation(start, write, |keys, result| {
        assert!(keys.heap_bytes() <= budget, "{} of {budget}", keys.heap_bytes());
        assert!(*keys == if result.is_ok() { twin.try_clone().unwrap() } else { start() });
        has_moved |= result.is_ok();
    });
    assert!(has_moved);
}

const ELEMENT: &[u8] = &[b'x'; 60];

#[test]
fn an_element_moves_within_the_budget_if_the_allocator_refuses_a_smaller_block() {
    for len in 1..45 {
        let fill = |keys: &mut Keyspace| {
            keys.list_mut("from").unwrap().try_extend(vec![ELEMENT; len]).unwrap();
            keys.list_mut("to").unwrap().push_back(1).unwrap();
        };
        check_move(fill, |keys| {
            let moved = keys.move_element(("from", End::Back), ("to", End::Back), |_| ())?;
            Ok(moved.is_some())
        });
    }
    let fill = |keys: &mut Keyspace| {
        keys.set_mut("from").unwrap().try_extend([ELEMENT, b"a"]).unwrap();
        keys.set_mut("to").unwrap().insert("b").unwrap();
    };
    check_move(fill, |keys| keys.move_member("from", "to", ELEMENT));
}

/// The index is that of the set, or that of the keys if the member is its last.
#[test]
fn a_member_moves_within_the_budget_if_the_allocator_refuses_a_smaller_index() {
    for (kept, is_last) in (53..60).flat_map(|kept| [(kept, false), (kept, true)]) {
        let fill = |keys: &mut Keyspace| {
            // The member converts this set, which takes more than its source gives back.
            keys.set_mut("to").unwrap().try_extend(0..40).unwrap();
            keys.set_mut("from").unwrap().insert(ELEMENT).unwrap();
            if is_last {
                (0..70).for_each(|number| keys.set(number, 1).unwrap());
                (kept..70).for_each(|number| _ = keys.remove(number));
            } else {
                let mut set = keys.set_mut("from").unwrap();
                set.try_extend(0..70).unwrap();
                (kept..70).for_each(|member| _ = set.remove(member));
            }
        };
        check_move(fill, |keys| keys.move_member("from", "to", ELEMENT));
    }
}

#[test]
fn a_bounded_push_that_drops_most_of_a_list_needs_no_copy_of_it() {
    for (len, is_at_back) in (1000..1010).flat_map(|len| [(len, false), (len, true)]) {
        let mut keys = Keyspace::new();
        keys.list_mut("log").unwrap().try_extend((0..len).map(|_| &[0; 55])).unwrap();
        tighten(&mut keys);
        let (mut log, line) = (keys.list_mut("log").unwrap(), [1; 300]);
        let pushed = heap::limited(8000, || match is_at_back {
            true => log.push_back_bounded(&line, 10),
            false => log.push_front_bounded(&line, 10),
        });
        assert_eq!(pushed, Ok(()), "{len}");
        let log = keys.get_list("log").unwrap().unwrap();
        let newest = log.get(if is_at_back { 9 } else { 0 });
        assert_eq!((log.len(), newest), (10, Some((&line).into())));
    }
}
