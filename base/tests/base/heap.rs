//! A packed structure's home on the heap, and the fallible box.

use std::rc::Rc;

use redlet_base::{Error, Heap, Storage, TryBox};
use redlet_testkit::heap::{assert_no_leak, fail_each_allocation, full, limited, measure};

/// The capacity that is stored in front of a block.
const PREFIX: usize = 4;

fn filled(len: usize) -> Heap {
    Heap::copy_of(&vec![7; len]).unwrap()
}

#[test]
fn both_are_one_loosely_aligned_pointer() {
    assert_eq!([size_of::<Heap>(), size_of::<TryBox<u128>>()], [size_of::<usize>(); 2]);
    assert!(align_of::<(Heap, TryBox<u128>)>() <= 4);
}

#[test]
fn heap_bytes_is_what_the_allocator_gave() {
    for (len, expected) in [(0, 0), (1, PREFIX + 1), (100, PREFIX + 100)] {
        let (home, usage) = measure(|| filled(len));
        assert_eq!((home.heap_bytes(), usage.growth), (expected, expected as isize));
    }
}

#[test]
fn growth_is_an_eighth_or_32_bytes_or_what_was_asked_and_is_zeroed() {
    for (len, total, room) in [(0, 1, 32), (100, 101, 132), (800, 801, 900), (800, 950, 950)] {
        let mut home = filled(len);
        full(|| home.make_room(len)).unwrap();
        home.make_room(total).unwrap();
        assert_eq!(home.room(), [vec![7; len], vec![0; room - len]].concat());
    }
}

#[test]
fn refused_headroom_is_retried_at_the_exact_size() {
    let mut home = filled(800);
    limited(PREFIX + 801, || home.make_room(801)).unwrap();
    assert_eq!(home.room().len(), 801);
}

#[test]
fn refused_growth_changes_nothing() {
    for len in [0, 100] {
        let grow = |home: &mut Heap| home.make_room(len + 1);
        let check = |home: &mut Heap, result| match result {
            Ok(()) => assert_eq!(home.room()[..=len], [vec![7; len], vec![0]].concat()),
            Err(error) => assert_eq!((error, home.room()), (Error::OutOfMemory, &*vec![7; len])),
        };
        assert!(fail_each_allocation(|| filled(len), grow, check) > 0);
    }
}

#[test]
fn an_impossible_size_is_refused_without_asking_the_allocator() {
    let mut home = filled(10);
    for total in [home.max_room() + 1, usize::MAX] {
        let (result, usage) = measure(|| home.make_room(total));
        assert_eq!((result, usage.requests), (Err(Error::TooLarge), 0));
    }
}

#[test]
fn room_is_released_once_half_would_go() {
    for (used, room) in [(800, 800), (357, 800), (356, 400), (10, 42), (0, 0)] {
        assert_no_leak(|| {
            let mut home = filled(800);
            home.release(used);
            assert_eq!(home.room(), vec![7; room]);
        });
    }
}

#[test]
fn on_a_full_heap_only_an_emptied_block_is_released() {
    let mut home = filled(800);
    full(|| home.release(10));
    assert_eq!(home.room(), [7; 800]);
    full(|| home.release(0));
    assert_eq!(home.heap_bytes(), 0);
}

#[test]
fn a_box_drops_its_value_once_or_hands_it_back() {
    let shared = Rc::new(());
    assert_no_leak(|| {
        drop(TryBox::new(shared.clone()).unwrap());
        let unboxed = TryBox::new(shared.clone()).unwrap().into_inner();
        let rejected = full(|| TryBox::new(unboxed)).unwrap_err();
        assert_eq!((rejected.error(), Rc::strong_count(&shared)), (Error::OutOfMemory, 2));
    });
    assert_eq!(Rc::strong_count(&shared), 1);
}

#[test]
fn a_box_takes_any_layout() {
    #[repr(align(64))]
    struct Aligned<T>(T);

    assert_no_leak(|| {
        let empty = full(|| TryBox::new(Aligned(()))).unwrap();
        let mut byte = TryBox::new(Aligned(1u8)).unwrap();
        byte.0 += 1;
        assert_eq!([(&raw const *empty).addr() % 64, (&raw const *byte).addr() % 64], [0, 0]);
        assert_eq!(byte.into_inner().0, 2);
    });
}
