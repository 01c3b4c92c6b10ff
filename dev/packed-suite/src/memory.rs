//! What a list asks of its storage, and what it does when refused.

use redlet_base::packed::Packed;
use redlet_base::{Error, Heap};
use redlet_testkit::heap;

use crate::Model;

type List<M, S = Heap> = Packed<<M as Model>::Format, S>;
type Operation<'a, M> = &'a dyn Fn(&mut List<M>) -> Result<(), Error>;

/// A list in which an entry of 300 bytes, put first, sets off a ziplist's cascade.
fn sample<M: Model>() -> M {
    M::of(&[&"a".repeat(250), &"b".repeat(250), "-70000", "last"])
}

/// No field is added to the storage, and nothing is allocated for an empty list.
pub fn a_list_is_just_its_storage<M: Model>() {
    fn shareable(_: &(impl Send + Sync)) {}

    assert_eq!(size_of::<List<M>>(), size_of::<usize>());
    assert!(align_of::<List<M>>() <= 4);
    assert_eq!(size_of::<List<M, [u8; 4096]>>(), 4096);
    let (list, usage) = heap::measure(|| const { List::<M>::new() }.try_clone().unwrap());
    shareable(&list);
    assert_eq!((usage.requests, list.as_bytes()), (0, &*M::default().bytes()));
    assert_eq!(const { List::<M, [u8; 16]>::fixed() }.as_bytes(), M::default().bytes());
}

/// Such a list is empty for ever, and says so.
pub fn buffers_too_small_for_a_header<M: Model>() {
    let (empty, one) = (M::default().bytes(), M::of(&["1"]).bytes());
    for capacity in 0..one.len() {
        let mut buffer = vec![0xff; capacity];
        let mut list = List::<M, _>::new_in(&mut buffer[..]);
        assert_eq!(list.push_back(1), Err(Error::TooLarge));
        assert_eq!(list.push_all_back(&[]), Ok(()));
        assert_eq!(M::outcome(list.remove_range(0, -1)), Ok(()));
        assert_eq!(list.as_bytes(), empty);
        assert_eq!(List::<M, _>::from_bytes_in(&one, &mut buffer[..]), Err(Error::TooLarge));
    }
}

/// A refusal changes nothing, leaks nothing, and is forgotten afterwards.
pub fn each_allocation_may_fail<M: Model>() {
    let (before, large) = (sample::<M>(), "x".repeat(300));
    let other = before.load();
    let operations: [Operation<'_, M>; 13] = [
        &|list| list.push_back(1),
        &|list| list.push_front(&large),
        &|list| list.push_all_back(&[1.into(), (&large).into()]),
        &|list| list.insert(1, &large),
        &|list| list.replace(0, &large),
        &|list| list.find_mut("last", 1).unwrap().insert_before(2),
        &|list| Ok(list.try_extend([1])?),
        &|list| list.append(other.view()),
        &|list| list.split_off(1).map(drop),
        &|list| list.try_clone().map(drop),
        &|list| List::<M>::from_bytes(list.as_bytes()).map(drop),
        &|list| list.try_reserve_bytes(1),
        &|list| list.try_reserve_bytes_exact(1),
    ];
    for operation in operations {
        let mut after = before.load();
        operation(&mut after).unwrap();
        let check = |list: &mut List<M>, result: Result<(), Error>| {
            if let Err(error) = result {
                assert_eq!((error, list.as_bytes()), (Error::OutOfMemory, &*before.bytes()));
                operation(list).unwrap();
            }
            assert_eq!(list.as_bytes(), after.as_bytes());
        };
        assert!(heap::fail_each_allocation(|| before.load(), operation, check) > 0);
    }
}

/// With no element over 250 bytes, that goes for a ziplist too.
pub fn a_full_heap_can_be_read_and_emptied<M: Model>() {
    let long = "a".repeat(250);
    let mut list = M::of(&[&long, "1", &long, &long, "2", &long, "3", &long, "4"]).load();
    heap::full(|| {
        assert_eq!(list.iter().filter(|value| *value == &long).count(), 5);
        assert_eq!(M::outcome(list.find_mut(1, 1).unwrap().remove(1)), Ok(()));
        assert_eq!(M::outcome(list.remove_range(3, 3)), Ok(()));
        assert_eq!(M::outcome(list.retain(|value| value != 3)), Ok(()));
        list.shrink_to_fit();
        assert_eq!(list.pop_back_with(|value| value.to_int()), Some(Some(4)));
        (0..5).for_each(|_| assert_eq!(list.pop_front_with(|value| value == &long), Some(true)));
    });
    assert_eq!((list.len(), list.heap_bytes()), (0, 0));
}

/// The block grows by an eighth or 32 bytes, falls back to the exact size, and shrinks again.
pub fn heap_bytes_follow_the_contents<M: Model>() {
    const PREFIX: usize = 4;
    let (mut list, mut live, mut requests) = (List::<M>::new(), 0, 0);
    for step in 0..2000 {
        let ((), usage) = heap::measure(|| match step {
            ..1000 => list.push_back("entry").unwrap(),
            _ => list.pop_front_with(|_| ()).unwrap(),
        });
        (live, requests) = (live + usage.growth, requests + usage.requests);
        assert_eq!(list.heap_bytes() as isize, live);
        let roomy = list.as_bytes().len() + (list.as_bytes().len() / 8).max(32);
        assert!(list.heap_bytes() <= PREFIX + if step < 1000 { roomy } else { 2 * roomy });
    }
    assert!(live == 0 && requests < 50, "{live} bytes left after {requests} requests");

    let mut list = sample::<M>().load();
    heap::refusing(0..1, || list.push_back(1)).unwrap();
    assert_eq!(list.heap_bytes(), PREFIX + list.as_bytes().len());
    list.push_back(2).unwrap();
    list.shrink_to_fit();
    assert_eq!(list.heap_bytes(), PREFIX + list.as_bytes().len());
    list.clear();
    assert_eq!(list.heap_bytes(), 0);
}

/// What was reserved can be filled without the allocator, and a cascade is one request.
pub fn reserved_capacity_is_used<M: Model>() {
    let model = sample::<M>();
    let additional = model.bytes().len() - M::default().bytes().len();
    for reserve in [List::<M>::try_reserve_bytes, List::<M>::try_reserve_bytes_exact] {
        let mut list = List::<M>::new();
        assert_eq!(heap::full(|| reserve(&mut list, usize::MAX)), Err(Error::TooLarge));
        reserve(&mut list, additional).unwrap();
        assert!(list.is_empty());
        let partial = heap::full(|| list.try_extend(model.entries().iter().cycle())).unwrap_err();
        assert_eq!((partial.completed(), list.as_bytes()), (4, &*model.bytes()));
        assert_eq!(heap::measure(|| list.push_front(&[b'x'; 300])).1.requests, 1);
    }

    let mut fixed = List::<M, [u8; 64]>::fixed();
    fixed.push_back(&[b'x'; 40]).unwrap();
    let results = [5, 40, 64].map(|additional| fixed.try_reserve_bytes(additional));
    assert_eq!(results, [Ok(()), Err(Error::Full), Err(Error::TooLarge)]);
}
