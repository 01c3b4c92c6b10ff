//! A packed structure's storage on the heap, and the fallible box.

use std::rc::Rc;

use redlet_base::storage::LimitedHeap;
use redlet_base::{Error, Headroom, Heap, Quota, Storage, TryBox};
use redlet_testkit::heap::{assert_no_leak, fail_each_allocation, full, limited, measure};

/// The capacity that is stored in front of a block.
const PREFIX: usize = 4;

fn filled(len: usize) -> Heap {
    Heap::copy_of(&vec![7; len]).unwrap()
}

// The methods of a storage can be reached only through the bound.

fn reserve(storage: &mut impl Storage, total: usize) -> Result<(), Error> {
    storage.reserve(total)
}

fn release(storage: &mut impl Storage, used: usize) {
    storage.release(used);
}

fn max_capacity(storage: &impl Storage) -> usize {
    storage.max_capacity()
}

#[test]
fn both_are_one_loosely_aligned_pointer() {
    assert_eq!([size_of::<Heap>(), size_of::<TryBox<u128>>()], [size_of::<usize>(); 2]);
    assert!(align_of::<(Heap, TryBox<u128>)>() <= 4);
}

#[test]
fn heap_bytes_is_what_the_allocator_gave() {
    for (len, expected) in [(0, 0), (1, PREFIX + 1), (100, PREFIX + 100)] {
        let (storage, usage) = measure(|| filled(len));
        assert_eq!((storage.heap_bytes(), usage.growth), (expected, expected as isize));
    }
}

#[test]
fn growth_is_an_eighth_or_32_bytes_or_what_was_asked_and_is_zeroed() {
    for (len, total, capacity) in [(0, 1, 32), (100, 101, 132), (800, 801, 900), (800, 950, 950)] {
        let mut storage = filled(len);
        full(|| reserve(&mut storage, len)).unwrap();
        reserve(&mut storage, total).unwrap();
        assert_eq!(storage.bytes(), [vec![7; len], vec![0; capacity - len]].concat());
    }
}

#[test]
fn refused_headroom_is_retried_at_the_exact_size() {
    let mut storage = filled(800);
    limited(PREFIX + 801, || reserve(&mut storage, 801)).unwrap();
    assert_eq!(storage.bytes().len(), 801);
}

#[test]
fn refused_growth_changes_nothing() {
    for len in [0, 100] {
        let grow = |storage: &mut Heap| reserve(storage, len + 1);
        let check = |storage: &mut Heap, result| match result {
            Ok(()) => assert_eq!(storage.bytes()[..=len], [vec![7; len], vec![0]].concat()),
            Err(error) => {
                assert_eq!((error, storage.bytes()), (Error::OutOfMemory, &*vec![7; len]))
            }
        };
        assert!(fail_each_allocation(|| filled(len), grow, check) > 0);
    }
}

#[test]
fn an_impossible_size_is_refused_without_asking_the_allocator() {
    let mut storage = filled(10);
    for total in [max_capacity(&storage) + 1, usize::MAX] {
        let (result, usage) = measure(|| reserve(&mut storage, total));
        assert_eq!((result, usage.requests), (Err(Error::TooLarge), 0));
    }
}

#[test]
fn capacity_is_released_once_half_would_go() {
    for (used, capacity) in [(800, 800), (357, 800), (356, 400), (10, 42), (0, 0)] {
        assert_no_leak(|| {
            let mut storage = filled(800);
            release(&mut storage, used);
            assert_eq!(storage.bytes(), vec![7; capacity]);
        });
    }
}

#[test]
fn on_a_full_heap_only_an_emptied_block_is_released() {
    let mut storage = filled(800);
    full(|| release(&mut storage, 10));
    assert_eq!(storage.bytes(), [7; 800]);
    full(|| release(&mut storage, 0));
    assert_eq!(storage.heap_bytes(), 0);
}

/// What `storage` reports about itself.
fn state(storage: &impl Storage) -> (Vec<u8>, usize, usize) {
    (storage.buffer().to_vec(), storage.heap_bytes(), storage.max_capacity())
}

#[test]
fn a_limit_that_is_not_reached_changes_nothing() {
    let (mut plain, mut borrowed, headroom) = (filled(100), filled(100), Headroom::new(10_000));
    let mut storage = LimitedHeap::new(&mut borrowed, Quota::of(&headroom));
    for total in [100, 101, 800, 801] {
        assert_eq!(reserve(&mut storage, total), reserve(&mut plain, total));
        assert_eq!(state(&storage), state(&plain));
    }
    for used in [800, 10, 0] {
        release(&mut storage, used);
        release(&mut plain, used);
        assert_eq!(state(&storage), state(&plain));
    }
}

#[test]
fn a_limit_holds_to_the_byte_and_a_refused_write_gives_back_its_growth() {
    for len in [0, 100] {
        let (mut borrowed, headroom) = (filled(len), Headroom::new(20));
        let before = state(&borrowed);
        let most = borrowed.heap_bytes() + 20 - PREFIX;
        let mut storage = LimitedHeap::new(&mut borrowed, Quota::of(&headroom));
        reserve(&mut storage, most).unwrap();
        assert_eq!(state(&storage).1, PREFIX + most);
        assert_eq!(reserve(&mut storage, most + 3), Err(Error::OutOfMemory));
        assert_eq!(headroom.shortfall(), 3);
        release(&mut storage, len);
        assert_eq!(state(&storage), before);
    }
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
