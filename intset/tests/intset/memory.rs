use redlet_intset::{Error, Intset};
use redlet_testkit::heap;

use crate::{encode, load};

#[test]
fn a_set_is_just_its_storage() {
    static ON_THE_HEAP: Intset = Intset::new();
    static IN_AN_ARRAY: Intset<[u8; 4096]> = Intset::fixed();
    assert_eq!((size_of_val(&ON_THE_HEAP), size_of_val(&IN_AN_ARRAY)), (size_of::<usize>(), 4096));
    assert!(align_of::<Intset>() <= 4);
    assert_eq!([ON_THE_HEAP.as_bytes(), IN_AN_ARRAY.as_bytes()], [encode(2, []), encode(2, [])]);
}

#[test]
fn each_allocation_may_fail() {
    type Operation = fn(&mut Intset) -> Result<(), Error>;
    let unchanged = encode(2, [1, 2]);
    let cases: [(Operation, _); 7] = [
        (|set| set.insert(0).map(drop), encode(2, [0, 1, 2])),
        (|set| set.insert(i64::MIN).map(drop), encode(8, [i64::MIN, 1, 2])),
        (|set| Ok(set.try_extend([2, 70000])?), encode(4, [1, 2, 70000])),
        (|set| set.try_clone().map(|copy| *set = copy), unchanged.clone()),
        (|set| Intset::from_bytes(set.as_bytes()).map(|copy| *set = copy), unchanged.clone()),
        (|set| set.try_reserve_bytes(1), unchanged.clone()),
        (|set| set.try_reserve_bytes_exact(1), unchanged.clone()),
    ];
    for (operation, expected) in cases {
        let check = |set: &mut Intset, result: Result<(), Error>| {
            if result.is_err() {
                assert_eq!((result, set.as_bytes()), (Err(Error::OutOfMemory), &*unchanged));
                operation(set).unwrap();
            }
            assert_eq!(set.as_bytes(), expected);
        };
        assert!(heap::fail_each_allocation(|| load(2, [1, 2]), operation, check) > 0);
    }
}

#[test]
fn a_full_heap_can_be_read_and_emptied() {
    let mut set = load(2, 0..200);
    heap::full(|| {
        assert_eq!(set.insert(7), Ok(false));
        set.retain(|member| member < 50);
        set.shrink_to_fit();
        assert!(set.iter().eq(0..50) && (0..50).all(|member| set.remove(member)));
    });
    assert_eq!((set.len(), set.heap_bytes()), (0, 0));
}

#[test]
fn heap_bytes_are_what_was_allocated() {
    let steps: [fn(&mut Intset); 4] = [
        |set| set.try_extend(0..500).unwrap(),
        Intset::shrink_to_fit,
        |set| set.retain(|member| member < 9),
        Intset::clear,
    ];
    let mut set = Intset::new();
    for step in steps {
        let before = set.heap_bytes() as isize;
        let growth = heap::measure(|| step(&mut set)).1.growth;
        assert!(growth != 0 && set.heap_bytes() as isize == before + growth);
    }
}

#[test]
fn reserved_capacity_is_used() {
    let mut set = Intset::new();
    set.try_reserve_bytes_exact(20).unwrap();
    let partial = heap::full(|| set.try_extend(0..)).unwrap_err();
    assert_eq!((partial.error(), partial.completed()), (Error::OutOfMemory, 10));
    assert_eq!(set.try_reserve_bytes(usize::MAX), Err(Error::TooLarge));
}
