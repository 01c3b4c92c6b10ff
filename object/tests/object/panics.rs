//! A callback that panics loses nothing, and leaves lengths and byte counts true.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use redlet_object::{
    Condition, Hash, List, Object, ObjectMut, ObjectRef, Prng, Profile, Set, SortedSet, Value,
};
use redlet_testkit::heap;

/// Collections of the numbers below `len`, in every encoding that the length allows.
fn collections<P: Profile>(len: i64) -> [Object<P>; 5] {
    let (list, hash, sorted) = (List::default(), Hash::default(), SortedSet::default());
    let (ints, mut packed) = (Set::default(), Set::default());
    // A set that has held text is an intset no longer.
    packed.insert("text").unwrap();
    packed.remove("text");
    [list.into(), hash.into(), ints.into(), packed.into(), sorted.into()].map(|mut object| {
        extend(&mut object, 0..len, &|_| ());
        object
    })
}

/// Adds `numbers`, and shows each to `visit` first.
fn extend<P: Profile>(object: &mut Object<P>, numbers: Range<i64>, visit: &dyn Fn(&i64)) {
    let numbers = numbers.inspect(visit);
    match object.view_mut() {
        ObjectMut::List(list) => list.try_extend(numbers),
        ObjectMut::Hash(hash) => hash.try_extend(numbers.map(|n| (n, "value"))),
        ObjectMut::Set(set) => set.try_extend(numbers),
        ObjectMut::SortedSet(set) => set.try_extend(numbers.map(|n| (n, n as f64))),
        _ => unreachable!(),
    }
    .unwrap();
}

fn retain<P: Profile>(object: &mut Object<P>, keep: &dyn Fn(Value<'_>) -> bool) {
    match object.view_mut() {
        ObjectMut::List(list) => list.retain(keep),
        ObjectMut::Hash(hash) => hash.retain(|field, _| keep(field)),
        ObjectMut::Set(set) => set.retain(keep),
        ObjectMut::SortedSet(set) => set.retain(|member, _| keep(member)),
        _ => unreachable!(),
    }
}

fn numbers_in<P: Profile>(object: &Object<P>) -> BTreeSet<i64> {
    let values: Vec<_> = match object.view() {
        ObjectRef::List(list) => list.iter().collect(),
        ObjectRef::Hash(hash) => hash.keys().collect(),
        ObjectRef::Set(set) => set.iter().collect(),
        ObjectRef::SortedSet(set) => set.iter().map(|(member, _)| member).collect(),
        _ => unreachable!(),
    };
    let numbers: BTreeSet<_> = values.into_iter().filter_map(Value::to_int).collect();
    assert_eq!(object.len(), numbers.len());
    numbers
}

/// Unwinds without a message, which would allocate.
fn panic() -> ! {
    resume_unwind(Box::new(()))
}

/// Runs `work`, which must panic, and returns the numbers that are left.
fn after_panic<P: Profile>(
    object: &mut Object<P>,
    work: impl FnOnce(&mut Object<P>),
) -> BTreeSet<i64> {
    let before = object.heap_bytes();
    let (panicked, usage) =
        heap::measure(|| catch_unwind(AssertUnwindSafe(|| work(object))).is_err());
    assert!(panicked);
    assert_eq!(object.heap_bytes(), before.strict_add_signed(usage.growth));
    numbers_in(object)
}

fn retain_keeps_what_it_has_not_refused<P: Profile>() {
    for (len, calls) in [(3, 0), (3, 2), (30, 17), (100, 42), (100, 99), (600, 400)] {
        for mut object in collections::<P>(len) {
            let (seen, count) = (vec![Cell::new(false); len as usize], Cell::new(0));
            let keep = |value: Value<'_>| {
                if count.replace(count.get() + 1) == calls {
                    panic();
                }
                let number = value.to_int().unwrap();
                seen[number as usize].set(true);
                number % 3 == 0
            };
            let left = after_panic(&mut object, |object| retain(object, &keep));
            let mut wanted = (0..len).filter(|&n| n % 3 == 0 || !seen[n as usize].get());
            assert!(wanted.all(|n| left.contains(&n)), "{object:?}");

            if let Ok(list) = object.as_list_mut() {
                list.trim(0, -2);
                assert!(list.iter().eq(left.iter().copied().take(left.len() - 1)));
            }
            retain(&mut object, &|_| false);
            assert!(numbers_in(&object).is_empty());
        }
    }
}
for_profiles!(retain_keeps_what_it_has_not_refused);

fn a_pop_keeps_the_element_that_it_lent<P: Profile>() {
    for mut object in [3, 30, 600].into_iter().flat_map(collections::<P>) {
        let all = numbers_in(&object);
        for is_first_way in [true, false] {
            let pop = |object: &mut Object<P>| match (object.view_mut(), is_first_way) {
                (ObjectMut::List(list), true) => _ = list.pop_front_with(|_| panic()),
                (ObjectMut::List(list), false) => _ = list.pop_back_with(|_| panic()),
                (ObjectMut::SortedSet(set), true) => _ = set.pop_min_with(|_, _| panic()),
                (ObjectMut::SortedSet(set), false) => _ = set.pop_max_with(|_, _| panic()),
                (ObjectMut::Set(set), true) => {
                    _ = set.pop_random_with(&mut Prng::new(1), |_| panic());
                }
                (ObjectMut::Set(set), false) => {
                    _ = set.pop_random_with(&mut || -> u32 { panic() }, |_| ());
                }
                _ => panic(),
            };
            assert_eq!(after_panic(&mut object, pop), all);
        }
    }
}
for_profiles!(a_pop_keeps_the_element_that_it_lent);

fn extending_keeps_what_came_before<P: Profile>() {
    for (len, last) in [(0, 0), (2, 3), (2, 40), (600, 650)] {
        for mut object in collections::<P>(len) {
            let visit = |&number: &i64| {
                if number == last {
                    panic()
                }
            };
            let left = after_panic(&mut object, |object| extend(object, len..700, &visit));
            // A `Modern` list weighs the whole batch first, and so may have added nothing.
            assert!(left.iter().copied().eq(0..last) || left.iter().copied().eq(0..len));
        }
    }
    let mut object = Object::from(SortedSet::<P>::default());
    let report_once = |object: &mut Object<P>| {
        let (set, entries) = (object.as_sorted_set_mut().unwrap(), [(0, 0.0), (1, 1.0)]);
        _ = set.try_extend_if(entries, Condition::Always, |_| panic());
    };
    assert_eq!(after_panic(&mut object, report_once), [0].into());
}
for_profiles!(extending_keeps_what_came_before);
