//! Corners in which the expected answers are those that Redis 6.2 and Valkey gave.

use redlet_object::Encoding::{Hashtable, Listpack, Quicklist, Skiplist, Ziplist};
use redlet_object::{
    Aggregate, Classic, DefaultHashBuilder, Embedded, Error, Limits, Modern, Profile,
};
use redlet_object::{Condition, Hash, List, Set, SortedSet};
use redlet_testkit::heap;

use crate::support::Tiny;

const LONG: [u8; 65] = [b'a'; 65];

fn is_negative(score: Option<f64>) -> bool {
    score.unwrap().is_sign_negative()
}

#[test]
fn only_a_classic_increment_ignores_the_length_limit() -> Result<(), Error> {
    let (mut classic, mut modern) = (Hash::with_profile(Classic), Hash::with_profile(Modern));
    classic.increment(&LONG, 1)?;
    classic.increment_float("field", 1e100)?;
    modern.increment(&LONG, 1)?;
    assert_eq!((classic.encoding(), modern.encoding()), (Ziplist, Hashtable));

    // No ziplist takes an element that could start a cascade.
    classic.increment_float("field", 1e300)?;
    assert_eq!(classic.encoding(), Hashtable);
    Ok(())
}

#[test]
fn only_a_modern_list_converts_for_a_missing_pivot() -> Result<(), Error> {
    let (mut modern, mut embedded) =
        (List::<Tiny<Modern>>::default(), List::<Tiny<Embedded>>::default());
    modern.try_extend(0..4)?;
    embedded.try_extend(0..4)?;
    assert_eq!(heap::full(|| modern.insert_before("none", 9)), Ok(false));
    assert_eq!((modern.set(4, 9), modern.encoding()), (Err(Error::OutOfRange), Listpack));

    assert_eq!((modern.insert_before("none", 9), modern.encoding()), (Ok(false), Quicklist));
    assert_eq!((embedded.insert_before("none", 9), embedded.encoding()), (Ok(false), Listpack));
    assert!(modern.iter().eq(0..4));
    Ok(())
}

#[test]
fn a_first_integer_is_packed_where_intsets_are_off() -> Result<(), Error> {
    struct NoIntsets;

    impl Profile for NoIntsets {
        type Base = Modern;
        type Hasher = DefaultHashBuilder;

        fn limits() -> Limits {
            let mut limits = Modern::limits();
            limits.intset_entries = 0;
            limits
        }

        fn hasher() -> DefaultHashBuilder {
            Modern::hasher()
        }
    }

    let mut set = Set::with_profile(NoIntsets);
    set.insert(7)?;
    assert_eq!(set.encoding(), Listpack);
    Ok(())
}

#[test]
fn only_a_modern_sorted_set_converts_ahead_of_a_long_member() -> Result<(), Error> {
    let (mut modern, mut embedded) = (SortedSet::with_profile(Modern), SortedSet::new());
    modern.try_extend_if([(&[b'm'; 64], 1.0)], Condition::Present, drop)?;
    assert_eq!(modern.encoding(), Listpack);
    modern.try_extend_if([(&[b'm'; 65], 1.0)], Condition::Present, drop)?;
    embedded.try_extend_if([(&[b'm'; 65], 1.0)], Condition::Present, drop)?;
    assert_eq!((modern.encoding(), embedded.encoding()), (Skiplist, Listpack));
    assert!(modern.is_empty());
    Ok(())
}

#[test]
fn algebra_keeps_the_sign_of_zero_unless_the_result_is_a_listpack() -> Result<(), Error> {
    let mut set = SortedSet::with_profile(Modern);
    set.insert("short", -3.0)?;
    let small = SortedSet::union([(&set, 0.0)], Aggregate::Sum)?;
    assert_eq!((small.encoding(), is_negative(small.score("short"))), (Listpack, false));

    set.insert(&LONG, 1.0)?;
    let union = SortedSet::union([(&set, 0.0)], Aggregate::Sum)?;
    let intersection = SortedSet::intersection([(&set, 0.0)], Aggregate::Sum)?;
    for large in [SortedSet::difference([&union])?, union, intersection] {
        assert_eq!((large.encoding(), is_negative(large.score("short"))), (Skiplist, true));
    }
    Ok(())
}

#[test]
fn a_sum_of_both_zeros_is_positive() -> Result<(), Error> {
    let mut set = SortedSet::with_profile(Classic);
    set.insert("m", 0.0)?;
    for weight in [1.0, f64::INFINITY] {
        let operands = [(&set, -0.5), (&set, weight)];
        assert!(!is_negative(SortedSet::union(operands, Aggregate::Sum)?.score("m")));
        assert!(!is_negative(SortedSet::intersection(operands, Aggregate::Sum)?.score("m")));
    }
    Ok(())
}
