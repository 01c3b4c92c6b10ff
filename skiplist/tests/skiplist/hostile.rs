//! Hashers and callbacks that lie or panic. The order must stay whole all the same.

use std::cell::Cell;
use std::hash::{BuildHasher, DefaultHasher, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use redlet_skiplist::SkipList;
use redlet_testkit::heap;

use crate::{Model, assert_holds};

/// Starts every hash from whatever its function returns.
struct Salted<F>(F);

impl<F: Fn() -> u32> BuildHasher for Salted<F> {
    type Hasher = DefaultHasher;

    fn build_hasher(&self) -> DefaultHasher {
        let mut hasher = DefaultHasher::new();
        hasher.write_u32(self.0());
        hasher
    }
}

#[test]
fn a_hasher_that_changes_its_mind_only_lets_duplicates_in() {
    let calls = Cell::new(0);
    heap::assert_no_leak(|| {
        let mut list = SkipList::with_hasher(Salted(|| calls.replace(calls.get() + 1) % 3));
        for step in 0..2000_u32 {
            list.insert(step % 90, f64::from(step % 7)).unwrap();
            list.remove(step * 11 % 90);
            if step % 400 == 0 {
                list.remove_range(10, 39);
            }
        }
        assert!(list.iter().is_sorted_by_key(|(member, score)| (score, member)));
        assert!((0..list.len() as i64).filter_map(|rank| list.get(rank)).eq(list.iter()));
        assert_eq!(list.len(), list.remove_range(0, -1));
    });
}

#[test]
fn a_hasher_that_panics_during_a_split_leaves_the_new_member_in() {
    let (model, calls_left) = (Model::of(200), Cell::new(0_u32));
    let mut list = SkipList::with_hasher(Salted(|| {
        calls_left
            .set(calls_left.get().checked_sub(1).unwrap_or_else(|| resume_unwind(Box::new(()))));
        0
    }));
    let interrupted = model.iter().zip((1..7).cycle()).filter(|&((member, score), calls)| {
        calls_left.set(calls);
        catch_unwind(AssertUnwindSafe(|| list.insert(member, score))).is_err()
    });
    assert!(interrupted.count() > 10);
    calls_left.set(u32::MAX);
    assert_holds(&list, &model);
}

#[test]
fn a_panicking_callback_stops_where_it_is() {
    let mut model = Model::of(100);
    let mut list = model.to_list();
    let stop = || -> bool { resume_unwind(Box::new(())) };
    assert!(
        catch_unwind(AssertUnwindSafe(|| list.retain(|_, score| score >= 10.0 && stop()))).is_err()
    );
    assert!(catch_unwind(AssertUnwindSafe(|| list.pop_max_with(|_, _| stop()))).is_err());
    model.0.retain(|entry| entry.1 >= 10.0);
    assert_holds(&list, &model);
}
