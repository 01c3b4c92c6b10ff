use redlet_skiplist::{Error, SkipList};
use redlet_testkit::heap;

use crate::{Model, assert_holds};

#[test]
fn a_refused_insertion_leaves_the_order_whole() {
    let mut failures = 0;
    for len in (0..70).chain([128]) {
        let (before, mut after) = (Model::of(len), Model::of(len));
        after.insert(b"last", 15.0);
        failures += heap::fail_each_allocation(
            || before.to_list(),
            |list| list.insert("last", 15.0),
            |list, result| {
                if result.is_err() {
                    assert_eq!((result, &*list), (Err(Error::OutOfMemory), &before.to_list()));
                    assert_eq!(list.insert("last", 15.0), Ok(None));
                }
                assert_holds(list, &after);
            },
        );
    }
    assert!(failures > 30);
}

#[test]
fn copying_reserving_and_extending_fail_cleanly() {
    let model = Model::of(50);
    let copies = heap::fail_each_allocation(
        || model.to_list(),
        |list| list.try_clone(),
        |list, copy| assert_holds(copy.as_ref().unwrap_or(list), &model),
    );
    let reservations = heap::fail_each_allocation(
        || model.to_list(),
        |list| list.try_reserve(300),
        |list, _| {
            list.shrink_to_fit();
            assert_holds(list, &model);
        },
    );
    let extensions = heap::fail_each_allocation(
        SkipList::new,
        |list| list.try_extend(model.iter()),
        |list, result| {
            let len = result.err().map_or(50, |partial| partial.completed());
            assert_holds(list, &Model(model.0[..len].to_vec()));
        },
    );
    assert!(copies > 0 && reservations > 0 && extensions > 0);
}

#[test]
fn reading_and_changing_scores_ask_for_nothing() {
    let (model, mut reversed) = (Model::of(200), Model::default());
    model.iter().for_each(|(member, score)| _ = reversed.insert(member, -score));
    let mut list = model.to_list();
    let ((), usage) = heap::measure(|| {
        model
            .iter()
            .for_each(|(member, score)| assert_eq!(list.insert(member, -score), Ok(Some(score))));
        assert_holds(&list, &reversed);
        assert_eq!(list.range_by_score(..=0.0).count(), 200);
    });
    assert_eq!(usage.requests, 0);
}

#[test]
fn a_full_heap_can_be_emptied() {
    let model = Model::of(400);
    let (mut list, usage) = heap::measure(|| model.to_list());
    assert_eq!(list.heap_bytes() as isize, usage.growth);
    let ((), emptied) = heap::measure(|| {
        heap::full(|| {
            assert_eq!(list.remove_range(100, 199), 100);
            list.retain(|_, score| score != 20.0);
            list.pop_min_with(|_, _| ()).and(list.pop_max_with(|_, _| ())).unwrap();
            model.iter().for_each(|(member, _)| _ = list.remove(member));
        });
    });
    assert_eq!((list.len(), list.heap_bytes(), emptied.growth), (0, 0, -usage.growth));
}
