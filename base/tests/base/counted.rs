//! The counted box behind shared objects.

use std::rc::Rc;

use redlet_base::{Counted, Error};
use redlet_testkit::heap::{assert_no_leak, fail_each_allocation, full};

#[test]
fn the_last_handle_drops_the_value_or_hands_it_back() {
    let witness = Rc::new(());
    assert_no_leak(|| {
        let first = Counted::new(witness.clone()).unwrap();
        let second = full(|| first.clone());
        let first = first.try_unwrap().unwrap_err();
        assert_eq!(first.count(), 2);
        drop(first);
        assert_eq!((second.count(), Rc::strong_count(&witness)), (1, 2));
        let rejected = full(|| Counted::new(second.try_unwrap().unwrap())).unwrap_err();
        drop(Counted::new(rejected.into_inner()).unwrap());
    });
    assert_eq!(Rc::strong_count(&witness), 1);
}

#[test]
fn only_a_shared_value_is_copied_to_be_changed() {
    let mut sole = Counted::new(1).unwrap();
    *full(|| sole.make_mut(|_| Err(Error::Full))).unwrap() = 2;
    assert_eq!(*sole, 2);

    let pair = || Counted::new(1).map(|first| (first.clone(), first)).unwrap();
    let failures = fail_each_allocation(
        pair,
        |(changed, _)| changed.make_mut(|value| Ok(*value)).map(|value| *value = 2),
        |(changed, other), result| {
            let expected = if result.is_ok() { (2, 1, 1) } else { (1, 1, 2) };
            assert_eq!((**changed, **other, other.count()), expected);
        },
    );
    assert!(failures > 0);
}
