//! Headers, growth and release, as the allocator sees them.

use redlet_sds::{Error, Sds};
use redlet_testkit::heap;

use crate::{assert_holds, sds};

const MIB: usize = 1 << 20;

#[test]
fn is_one_loosely_aligned_pointer_that_can_sit_in_a_static() {
    static EMPTY: Sds = Sds::new();
    assert_eq!(size_of::<Sds>(), size_of::<usize>());
    assert!(align_of::<Sds>() <= 4);
    assert_holds(&EMPTY, b"");
    assert_eq!(std::thread::spawn(|| sds("sent")).join().unwrap(), "sent");
}

#[test]
fn an_empty_string_allocates_nothing() {
    let ((), usage) = heap::measure(|| {
        let mut string = sds("").try_clone().unwrap();
        string.append("").unwrap();
        string.assign("").unwrap();
        string.try_reserve(0).unwrap();
        string.grow_zeroed(0).unwrap();
        string.spare().commit(0).unwrap();
        string.clear();
        assert_eq!(string.heap_bytes(), 0);
    });
    assert_eq!(usage.requests, 0);
}

#[test]
fn a_new_string_takes_the_smallest_header_and_no_spare_room() {
    for (len, header) in [(1, 1), (31, 1), (32, 3), (255, 3), (256, 5), (65_535, 5), (65_536, 9)] {
        let bytes = vec![b'x'; len];
        let (string, usage) = heap::measure(|| sds(&bytes));
        assert_holds(&string, &bytes);
        assert_eq!((usage.requests, usage.largest), (1, header + len + 1));
        assert_eq!((string.capacity(), string.heap_bytes()), (len, usage.largest));
    }
}

#[test]
fn growth_doubles_up_to_a_mebibyte_and_never_picks_type_5() {
    let cases =
        [(3, 6, 3), (127, 254, 3), (128, 256, 5), (MIB - 1, 2 * MIB - 2, 9), (2 * MIB, 3 * MIB, 9)];
    for (total, capacity, header) in cases {
        let mut string = sds("ab");
        string.try_reserve(total - 2).unwrap();
        assert_eq!((string.capacity(), string.heap_bytes()), (capacity, header + capacity + 1));
        assert_holds(&string, b"ab");
    }
}

#[test]
fn exact_growth_adds_refused() {
    let mut string = sds("ab");
    string.try_reserve_exact(5).unwrap();
    assert_eq!((string.capacity(), string.heap_bytes()), (7, 3 + 7 + 1));
    heap::full(|| string.append("cdefg")).unwrap();
    assert_holds(&string, b"abcdefg");
}

#[test]
fn refused_headroom_is_retried_at_the_exact_size() {
    let mut string = sds([b'a'; 100]);
    heap::limited(3 + 101 + 1, || string.append("b")).unwrap();
    assert_eq!((string.len(), string.capacity()), (101, 101));
}

#[test]
fn appending_byte_by_byte_moves_the_string_rarely() {
    let mut string = Sds::new();
    let ((), usage) = heap::measure(|| (0..70_000).for_each(|_| string.append("x").unwrap()));
    // The capacities are 2, 6, 14 and so on to 131,070.
    assert_eq!(usage.requests, 16);
    assert_holds(&string, &vec![b'x'; 70_000]);
}

/// The request is refused, so its size shows the header without any memory being touched.
#[test]
fn huge_strings_ask_for_the_wide_headers() {
    let request = |capacity| {
        let reserve = || heap::full(|| Sds::new().try_reserve_exact(capacity));
        let (result, usage) = heap::measure(reserve);
        assert_eq!(result, Err(Error::OutOfMemory));
        usage.largest - capacity - 1
    };
    assert_eq!(request(1 << 30), 9);
    #[cfg(target_pointer_width = "64")]
    assert_eq!((request((1 << 32) - 1), request(1 << 32)), (9, 17));
}

#[test]
fn impossible_sizes_are_refused_without_asking_the_allocator() {
    let mut string = sds("ab");
    let ((), usage) = heap::measure(|| {
        for size in [isize::MAX as usize, usize::MAX - 1, usize::MAX] {
            assert_eq!(string.try_reserve(size), Err(Error::TooLarge));
            assert_eq!(string.try_reserve_exact(size), Err(Error::TooLarge));
            assert_eq!(string.grow_zeroed(size), Err(Error::TooLarge));
        }
    });
    assert_eq!(usage.requests, 0);
    assert_holds(&string, b"ab");
}

/// The test allocator aborts on a release of the wrong size.
#[test]
fn a_type_5_string_is_freed_whole_however_it_was_shortened() {
    let letters: Vec<u8> = (b'A'..).take(31).collect();
    for len in 1..=31 {
        for (first, second) in (0..len).flat_map(|first| (0..=first).map(move |to| (first, to))) {
            heap::assert_no_leak(|| {
                let mut string = sds(&letters[..len]);
                string.truncate(first);
                string.spare().fill(0xff);
                string.truncate(second);
                assert_holds(&string, &letters[..second]);
                assert_eq!(string.heap_bytes(), 1 + len + 1);
            });
        }
    }
}

#[test]
fn shortening_keeps_the_block_until_asked() {
    let mut string = sds([b'x'; 300]);
    for (len, shrunk) in [(256, 5 + 256 + 1), (40, 3 + 40 + 1), (31, 33), (30, 32), (0, 0)] {
        let before = string.heap_bytes();
        string.truncate(len);
        assert_eq!(string.heap_bytes(), before);
        string.shrink_to_fit();
        assert_eq!(string.heap_bytes(), shrunk);
        assert_holds(&string, &vec![b'x'; len]);
        assert_eq!(heap::measure(|| string.shrink_to_fit()).1.requests, 0);
    }
}

#[test]
fn spare_room_joins_the_string_only_when_committed() {
    let mut string = sds("ab");
    string.try_reserve_exact(4).unwrap();
    assert_eq!(*string.spare(), [0; 4]);

    string.spare().fill(b'?');
    assert_holds(&string, b"ab");

    let mut spare = string.spare();
    spare.copy_from_slice(b"cdef");
    assert_eq!(spare.commit(5), Err(Error::OutOfRange));
    assert_holds(&string, b"ab");

    let mut spare = string.spare();
    spare.copy_from_slice(b"cdef");
    spare.commit(3).unwrap();
    assert_holds(&string, b"abcde");
}

#[test]
fn forgetting_the_spare_room_harms_nothing() {
    let mut string = sds("ab");
    string.try_reserve_exact(4).unwrap();
    let mut spare = string.spare();
    spare.fill(b'?');
    std::mem::forget(spare);
    assert_eq!(string, "ab");
    assert!(string.as_c_str().count_bytes() <= 2);
    string.append("c").unwrap();
    assert_holds(&string, b"abc");
}
