//! Every element is dropped once, whatever its layout and whatever panics or is forgotten.

use std::cell::RefCell;
use std::mem;

use redlet_linkedlist::LinkedList;
use redlet_testkit::heap;
use redlet_testkit::unwind::{explode, panics};

use crate::{assert_holds, list_of};

const EXPLOSIVE: u8 = 2;

/// Records its drop, and then panics if it is the explosive one.
struct Logged<'a>(u8, &'a RefCell<Vec<u8>>);

impl Drop for Logged<'_> {
    fn drop(&mut self) {
        self.1.borrow_mut().push(self.0);
        if self.0 == EXPLOSIVE {
            explode();
        }
    }
}

/// Runs `operation`, which must panic, on elements 0 to 4. `left` is what it should leave.
#[track_caller]
fn assert_survives(operation: fn(&mut LinkedList<Logged<'_>>), left: &[u8]) {
    let log = RefCell::new(Vec::with_capacity(16));
    heap::assert_no_leak(|| {
        let (list, usage) = heap::measure(|| {
            let mut list = list_of((0..5).map(|id| Logged(id, &log)));
            assert!(panics(|| operation(&mut list)));
            list
        });
        assert_eq!((list.len(), list.heap_bytes() as isize), (left.len(), usage.growth));
        assert!(list.iter().map(|element| &element.0).eq(left));
        assert!(list.iter().rev().map(|element| &element.0).eq(left.iter().rev()));
        assert_eq!(panics(|| drop(list)), left.contains(&EXPLOSIVE));
    });
    log.borrow_mut().sort_unstable();
    assert_eq!(*log.borrow(), [0, 1, 2, 3, 4]);
}

#[test]
fn a_panicking_drop_leaks_nothing_and_drops_nothing_twice() {
    assert_survives(|list| list.clear(), &[]);
    assert_survives(|list| drop(mem::take(list).into_iter().skip(1).next_back()), &[]);
    assert_survives(|list| drop(list.split_off(1)), &[0]);
    assert_survives(|list| list.retain(|element| element.0 % 2 == 1), &[1, 3, 4]);
}

#[test]
fn a_panicking_callback_leaves_a_valid_list() {
    assert_survives(|list| list.retain(|element| element.0 != 0 && explode()), &[1, 2, 3, 4]);
    assert_survives(
        |list| _ = list.extract_if(|element| element.0 < 2 || explode()).count(),
        &[2, 3, 4],
    );
    assert_survives(|list| _ = list.try_extend(std::iter::from_fn(|| explode())), &[0, 1, 2, 3, 4]);
    heap::assert_no_leak(|| {
        let list = list_of([1, 2, 3]);
        let clone = |&element: &u8| if element == 3 { explode() } else { Ok(element) };
        assert!(panics(|| list.try_clone_with(clone)));
        assert_holds(&list, &[1, 2, 3]);
    });
}

#[test]
#[expect(clippy::forget_non_drop, reason = "this must hold if they ever gain a destructor")]
fn forgotten_iterators_and_cursors_leave_a_valid_list() {
    heap::assert_no_leak(|| {
        let mut list = list_of([1, 2, 3]);
        let mut iter = list.iter_mut();
        *iter.next_back().unwrap() = 4;
        mem::forget(iter);
        let mut cursor = list.cursor_front_mut();
        cursor.remove_current();
        cursor.insert_after(5).unwrap();
        mem::forget(cursor);
        assert_holds(&list, &[2, 5, 4]);
    });
}

#[test]
fn every_element_can_be_lent_mutably_at_once() {
    let mut list = list_of([1, 2, 3]);
    let mut iter = list.iter_mut();
    let (first, last) = (iter.next().unwrap(), iter.next_back().unwrap());
    assert_eq!(format!("{iter:?}"), "[2]");
    mem::swap(first, iter.next().unwrap());
    mem::swap(first, last);
    assert_holds(&list, &[3, 1, 2]);
}

#[test]
fn zero_sized_elements_are_counted() {
    heap::assert_no_leak(|| {
        let mut list = list_of([(); 3]);
        assert_eq!(list.pop_back(), Some(()));
        assert_holds(&list, &[(); 2]);
        assert_eq!(list.heap_bytes(), 2 * 2 * size_of::<usize>());
    });
}

#[test]
fn over_aligned_elements_are_aligned() {
    #[repr(align(256))]
    struct Aligned(u8);

    heap::assert_no_leak(|| {
        let list = list_of((0..4).map(Aligned));
        assert!(list.iter().all(|element| (&raw const *element).addr().is_multiple_of(256)));
        assert!(list.into_iter().map(|element| element.0).eq(0..4));
    });
}

#[test]
fn dropping_a_long_list_does_not_recurse() {
    let list = list_of(0..100_000);
    let dropper = std::thread::Builder::new().stack_size(128 << 10);
    let (held, freed) = (list.heap_bytes(), dropper.spawn(|| heap::measure(|| drop(list)).1));
    assert_eq!(freed.unwrap().join().unwrap().growth, -(held as isize));
}
