//! Callbacks that panic.

use redlet_base::Value;
use redlet_base::packed::{Packed, PackedView};
use redlet_testkit::unwind::{explode, panics};

use crate::Model;

const TEXTS: [&str; 8] = ["0", "1", "2", "3", "4", "5", "6", "7"];

/// Runs `change`, which must panic, and returns the integers in the valid list that it leaves.
fn after_panic<M: Model, R>(change: impl FnOnce(&mut Packed<M::Format>) -> R) -> Vec<i64> {
    let mut list = M::of(&TEXTS).load();
    assert!(panics(|| change(&mut list)));
    let view = PackedView::<M::Format>::new(list.as_bytes()).unwrap();
    view.iter().map(|value| value.to_int().unwrap()).collect()
}

/// Only entries that the callback had rejected may be gone.
pub fn a_panic_in_retain_loses_nothing<M: Model>() {
    for fatal in 0..8 {
        let is_kept = |entry: i64| entry >= fatal || entry % 3 == 0;
        let mut left = after_panic::<M, _>(|list| {
            list.retain(|value| {
                assert_ne!(value, fatal, "as intended");
                is_kept(value.to_int().unwrap())
            })
        });
        left.retain(|&entry| is_kept(entry));
        assert_eq!(left, Vec::from_iter((0..8).filter(|&entry| is_kept(entry))));
    }
}

/// A pop leaves its entry in the list, and `try_extend` keeps what it had added.
pub fn a_panic_in_a_pop_or_an_iterator_loses_nothing<M: Model>() {
    let fail = |_: Value<'_>| explode();
    assert_eq!(after_panic::<M, _>(|list| list.pop_front_with(fail)), Vec::from_iter(0..8));
    assert_eq!(after_panic::<M, _>(|list| list.pop_back_with(fail)), Vec::from_iter(0..8));
    let values = (8..).inspect(|&value| assert!(value < 10, "as intended"));
    assert_eq!(after_panic::<M, _>(|list| list.try_extend(values)), Vec::from_iter(0..10));
}
