//! Running out of memory changes nothing, and needs none to recover from.

use redlet_linkedlist::{Error, LinkedList, Rejected};
use redlet_testkit::heap;

use crate::{assert_holds, list_of};

#[test]
fn a_refused_insertion_hands_its_value_back() {
    type Insert = fn(&mut LinkedList<u8>) -> Result<(), Rejected<u8>>;
    let insertions: [(Insert, [u8; 3]); 4] = [
        (|list| list.push_front(9), [9, 1, 2]),
        (|list| list.push_back(9), [1, 2, 9]),
        (|list| list.cursor_front_mut().insert_after(9), [1, 9, 2]),
        (|list| list.cursor_back_mut().insert_before(9), [1, 9, 2]),
    ];
    for (insert, expected) in insertions {
        let check = |list: &mut LinkedList<u8>, result: Result<(), Rejected<u8>>| {
            if let Err(rejected) = result {
                assert_eq!((rejected.error(), rejected.into_inner()), (Error::OutOfMemory, 9));
                assert_holds(list, &[1, 2]);
                insert(list).unwrap();
            }
            assert_holds(list, &expected);
        };
        assert!(heap::fail_each_allocation(|| list_of([1, 2]), insert, check) > 0);
    }
}

#[test]
fn cloning_fails_cleanly_at_a_node_or_inside_an_element() {
    let nested = || list_of([list_of([1, 2]), list_of([]), list_of([3])]);
    let failures = heap::fail_each_allocation(
        nested,
        |list| list.try_clone_with(LinkedList::try_clone),
        |list, result| {
            assert_eq!(*list, nested());
            assert!(result == Ok(nested()) || result == Err(Error::OutOfMemory));
        },
    );
    assert_eq!(failures, 2 * 6, "each of six nodes fails alone, and with those after it");
}

#[test]
fn extending_says_how_far_it_got() {
    let failures = heap::fail_each_allocation(
        LinkedList::new,
        |list| list.try_extend([1, 2, 3]),
        |list, result| {
            let completed = result.map_or_else(|partial| partial.completed(), |()| 3);
            assert_holds(list, &[1, 2, 3][..completed]);
        },
    );
    assert_eq!(failures, 2 * 3);
}

#[test]
fn reading_moving_and_removing_need_no_memory() {
    let mut list = list_of(0..10);
    heap::full(|| {
        assert_eq!((list.pop_front(), list.pop_back()), (Some(0), Some(9)));
        list.retain(|element| element % 2 == 0);
        let mut tail = list.split_off(-1).unwrap();
        tail.append(&mut list);
        assert_holds(&tail, &[8, 2, 4, 6]);
        tail.clear();
        assert_holds(&tail, &[]);
    });
}

#[test]
fn heap_bytes_is_what_the_allocator_gave() {
    for len in [0, 1, 9] {
        let (list, usage) = heap::measure(|| list_of(0..len));
        assert_eq!((list.heap_bytes() as isize, usage.requests), (usage.growth, len));
        assert_eq!(list.heap_bytes(), len * 3 * size_of::<usize>());
    }
}
