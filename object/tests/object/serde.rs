use redlet_object::{Classic, Object, SortedSet};
use redlet_testkit::heap;

use crate::object::one_of_each;

#[test]
fn an_object_is_its_variant_and_its_contents() {
    let [_, _, _, set, _] = one_of_each();
    assert_eq!(postcard::to_allocvec(&set).unwrap(), [3, 2, 1, b'a', 1, b'7']);
}

#[test]
fn another_profile_reads_it_and_a_full_heap_is_an_error() {
    for object in one_of_each() {
        let classic: Object<Classic> =
            postcard::from_bytes(&postcard::to_allocvec(&object).unwrap()).unwrap();
        let bytes = postcard::to_allocvec(&classic).unwrap();
        let failures = heap::fail_each_allocation(
            || (),
            |()| postcard::from_bytes::<Object>(&bytes),
            |(), result| assert!(result.is_err() || result.as_ref() == Ok(&object)),
        );
        assert!(failures > 0);
    }
}

#[test]
fn a_nan_score_is_refused() {
    let entry = |score: f64| [&[1, 1, b'a'][..], &score.to_le_bytes()].concat();
    assert!(postcard::from_bytes::<SortedSet>(&entry(1.0)).is_ok());
    assert!(postcard::from_bytes::<SortedSet>(&entry(f64::NAN)).is_err());
}
