//! The list against a `VecDeque`, a full heap, and elements and callers that misbehave.

mod full_heap;
mod model;
mod ownership;
#[cfg(feature = "serde")]
mod serde;
mod traits;

use std::fmt::Debug;

use redlet_linkedlist::LinkedList;

fn list_of<T>(elements: impl IntoIterator<Item = T>) -> LinkedList<T> {
    LinkedList::try_from_iter(elements).unwrap()
}

/// Follows the links both ways: by count, as iterators do, and to the ghost, as cursors do.
#[track_caller]
fn assert_holds<T: PartialEq + Debug>(list: &LinkedList<T>, expected: &[T]) {
    assert!(list.iter().eq(expected), "{list:?} is not {expected:?}");
    assert!(list.iter().rev().eq(expected.iter().rev()));
    assert_eq!((list.len(), list.is_empty()), (expected.len(), expected.is_empty()));
    assert_eq!((list.front(), list.back()), (expected.first(), expected.last()));

    let (mut front, mut back) = (list.cursor_front(), list.cursor_back());
    assert_eq!((front.peek_prev(), back.peek_next()), (None, None));
    front.move_prev();
    back.move_next();
    assert_eq!((front.index(), back.index()), (None, None));
}
