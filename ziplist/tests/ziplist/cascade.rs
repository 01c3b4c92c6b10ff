use redlet_packed_suite::Model;
use redlet_testkit::{for_seeds, heap, inputs};
use redlet_ziplist::{Error, Ziplist};

use crate::model::PlainZiplist;

/// Removing entry 1 takes away 7 bytes and adds 4 to each of the three after it.
fn shielded() -> PlainZiplist {
    PlainZiplist::of(&[300, 1, 250, 250, 250].map(|len| "a".repeat(len)))
}

#[test]
fn a_removal_that_grows_the_list_may_be_refused() {
    let (before, mut after) = (shielded(), shielded());
    after.remove(1..2);
    assert_eq!(after.bytes().len(), before.bytes().len() + 5);
    let check = |list: &mut Ziplist, result: Result<(), Error>| {
        assert_eq!(list.as_bytes(), if result.is_ok() { &after } else { &before }.bytes());
    };
    assert!(
        heap::fail_each_allocation(|| before.load(), |list| list.remove_range(1, 1), check) > 0
    );

    let mut buffer = before.bytes();
    let mut list = Ziplist::from_bytes_in(&before.bytes(), &mut buffer[..]).unwrap();
    assert_eq!(list.retain(|value| value != "a"), Err(Error::Full));
    assert_eq!(list.as_bytes(), before.bytes());
}

#[test]
fn the_ends_can_always_be_removed() {
    let mut list = shielded().load();
    heap::full(|| {
        assert_eq!(list.remove_range(-1, -1), Ok(()));
        assert_eq!(list.remove_range(0, 0), Ok(()));
        while list.pop_front_with(|_| ()).is_some() {}
    });
    assert!(list.is_empty());
}

#[test]
fn removal_shrinks_a_list_of_elements_within_250_bytes() {
    for_seeds(50, |rng| {
        let mut list = Ziplist::new();
        for _ in 0..30 {
            let (len, at) = (inputs::pick(rng, &[0, 1, 249, 250]), rng.i64(0..=list.len() as i64));
            list.insert(at, &"a".repeat(len)).unwrap();
        }
        while !list.is_empty() {
            let (size, at) = (list.as_bytes().len(), rng.i64(0..list.len() as i64));
            assert_eq!(heap::full(|| list.remove_range(at, at)), Ok(()));
            assert!(list.as_bytes().len() < size);
        }
    });
}
