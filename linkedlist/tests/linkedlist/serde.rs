use redlet_linkedlist::LinkedList;
use redlet_testkit::heap;

use crate::{assert_holds, list_of};

const ENCODED: &[u8] = &[3, 7, 8, 9];

#[test]
fn postcard_holds_a_count_and_the_elements() {
    assert_eq!(postcard::to_slice(&list_of([7u8, 8, 9]), &mut [0; 8]).unwrap(), ENCODED);
}

#[test]
fn deserializing_gives_the_whole_list_or_an_error() {
    let failures = heap::fail_each_allocation(
        || ENCODED,
        |bytes| postcard::from_bytes::<LinkedList<u8>>(bytes),
        |_, result| result.iter().for_each(|list| assert_holds(list, &[7, 8, 9])),
    );
    assert_eq!(failures, 2 * 3);
    heap::assert_no_leak(|| assert!(postcard::from_bytes::<LinkedList<u8>>(&[99, 7]).is_err()));
}
