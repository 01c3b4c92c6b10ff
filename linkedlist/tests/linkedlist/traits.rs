//! The standard traits, auto traits and variance. What must not compile is in the doc tests.

use std::cell::Cell;
use std::hash::{BuildHasher, RandomState};

use redlet_linkedlist::{Cursor, CursorMut, IntoIter, Iter, IterMut, LinkedList};

use crate::{assert_holds, list_of};

const _: () = {
    const fn send<T: Send>() {}
    const fn send_and_sync<T: Send + Sync>() {}

    send_and_sync::<(LinkedList<u8>, IntoIter<u8>, Iter<u8>, IterMut<u8>)>();
    send_and_sync::<(Cursor<u8>, CursorMut<u8>)>();
    send::<(LinkedList<Cell<u8>>, IterMut<Cell<u8>>, CursorMut<Cell<u8>>)>();
};

#[test]
fn owners_and_readers_are_covariant() {
    type Covariant<'a, T> = (LinkedList<T>, IntoIter<T>, Iter<'a, T>, Cursor<'a, T>);
    fn shorten<'a>(all: Covariant<'a, &'static str>) -> Covariant<'a, &'a str> {
        all
    }

    static EMPTY: LinkedList<&str> = LinkedList::new();
    let local = String::from("local");
    let owners = (list_of(["static"]), list_of([]).into_iter());
    let (mut list, ..) = shorten((owners.0, owners.1, EMPTY.iter(), EMPTY.cursor_front()));
    list.push_back(&local).unwrap();
    assert_holds(&list, &["static", "local"]);
}

#[test]
fn lists_compare_hash_and_print_by_their_elements() {
    assert_eq!(format!("{:?}", list_of([1, 2])), "[1, 2]");
    assert_ne!(list_of([1, 2]), list_of([1, 3]));
    assert_ne!(list_of([1, 2]), list_of([1]));

    let hasher = RandomState::new();
    let hash = |left: &[u8], right: &[u8]| hasher.hash_one((list_of(left), list_of(right)));
    assert_eq!(hash(&[1], &[2]), hash(&[1], &[2]));
    assert_ne!(hash(&[1], &[2]), hash(&[1], &[3]));
    assert_ne!(hash(&[1], &[2]), hash(&[1, 2], &[]));
}

#[cfg(feature = "aborting")]
#[test]
fn a_list_is_collected_cloned_and_extended() {
    let list: LinkedList<u8> = (1..3).collect();
    let mut copy = list.clone();
    copy.extend([3]);
    copy.extend(&list);
    assert_holds(&list, &[1, 2]);
    assert_holds(&copy, &[1, 2, 3, 1, 2]);
}
