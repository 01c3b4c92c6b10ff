//! Which requests are refused, and what is counted.

use std::hint::black_box;
use std::panic::catch_unwind;

use redlet_testkit::heap::{self, Usage};

fn granted(size: usize) -> bool {
    black_box(&mut Vec::<u8>::new()).try_reserve_exact(size).is_ok()
}

#[test]
fn only_the_numbered_requests_are_refused() {
    assert_eq!(heap::refusing(1..3, || [1; 4].map(granted)), [true, false, false, true]);
    assert_eq!(heap::full(|| [1; 2].map(granted)), [false; 2]);
    assert!(granted(1));
}

#[test]
fn a_limit_counts_what_is_live() {
    heap::limited(100, || {
        let held = black_box(vec![0u8; 60]);
        assert_eq!([41, 40].map(granted), [false, true]);
        drop(held);
        assert_eq!([101, 100].map(granted), [false, true]);
    });
    assert!(granted(101));
}

#[test]
fn a_panic_on_a_full_heap_unwinds_and_restores_the_heap() {
    assert!(catch_unwind(|| heap::full(|| assert_eq!(black_box(1), 2))).is_err());
    assert!(granted(1));
}

#[test]
fn measurements_nest() {
    let ((_kept, inner), outer) = heap::measure(|| {
        granted(500);
        heap::measure(|| (heap::full(|| granted(70)), black_box(vec![0u8; 30])))
    });
    assert_eq!(inner, Usage { growth: 30, requests: 2, largest: 70 });
    assert_eq!(outer, Usage { growth: 30, requests: 3, largest: 500 });
}

#[test]
fn a_block_never_shrinks_in_place() {
    let mut block = black_box(Vec::<u8>::with_capacity(100));
    let ((), usage) = heap::measure(|| black_box(&mut block).shrink_to(10));
    assert_eq!(usage, Usage { growth: -90, requests: 1, largest: 10 });
}
