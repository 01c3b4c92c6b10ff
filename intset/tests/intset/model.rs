use std::collections::BTreeSet;

use redlet_intset::{Error, Intset, Prng, Storage};
use redlet_testkit::unwind::{explode, panics};
use redlet_testkit::{Rng, for_seeds, inputs};

use crate::{encode, load};

const CAPACITY: usize = 120;
const SEEDS: u64 = 30;

#[test]
fn on_the_heap() {
    for_seeds(SEEDS, |rng| run(rng, Intset::new(), usize::MAX));
}

#[test]
fn in_an_array() {
    for_seeds(SEEDS, |rng| run::<[u8; CAPACITY]>(rng, Intset::fixed(), CAPACITY));
}

#[test]
fn in_a_heapless_vec() {
    for_seeds(SEEDS, |rng| run::<heapless::Vec<u8, CAPACITY>>(rng, Intset::fixed(), CAPACITY));
}

#[test]
fn in_a_dirty_slice_of_any_size() {
    for capacity in 0..40 {
        let mut buffer = vec![2; capacity];
        for_seeds(1, |rng| run(rng, Intset::new_in(&mut buffer[..]), capacity));
    }
}

#[test]
fn sampling_is_fair() {
    let (set, mut random, mut hits) = (load(2, 0..5), Prng::new(1), [0; 5]);
    (0..5000).for_each(|_| hits[set.random(&mut random).unwrap() as usize] += 1);
    assert!(hits.iter().all(|count| (900..1100).contains(count)), "{hits:?}");
    assert_eq!(Intset::new().random(&mut random), None);
}

#[test]
fn traits_go_by_members() {
    let array = Intset::from_bytes_in(&encode(8, [-1, 2]), [0xff; 32]).unwrap();
    assert_eq!(array.clone(), load(2, [-1, 2]));
    assert_ne!(array, load(8, [-1, 3]));
    assert_eq!(format!("{array:?}"), "{-1, 2}");
}

#[test]
fn a_panic_in_retain_removes_only_the_rejected_members() {
    for (width, fatal) in [2, 4, 8].into_iter().flat_map(|width| (0..20).map(move |n| (width, n))) {
        let mut set = load(width, 0..20);
        let keep = |member| if member < fatal { member % 3 != 1 } else { explode() };
        assert!(panics(|| set.retain(keep)));
        let expected = (0..20).filter(|&member| member >= fatal || member % 3 != 1);
        assert_eq!(set.as_bytes(), encode(width, expected));
    }
}

#[test]
fn a_panic_in_an_iterator_keeps_the_members_before_it() {
    let mut set = load(2, [9]);
    let members = (0..).inspect(|&member| assert!(member < 2, "as intended"));
    assert!(panics(|| set.try_extend(members)));
    assert_eq!(set.as_bytes(), encode(2, [0, 1, 9]));
}

fn width_of(member: i64) -> usize {
    match member {
        -0x8000..0x8000 => 2,
        -0x8000_0000..0x8000_0000 => 4,
        _ => 8,
    }
}

fn run<S: Storage>(rng: &mut Rng, mut set: Intset<S>, capacity: usize) {
    let (mut model, mut width) = (BTreeSet::new(), 2);
    for _ in 0..300 {
        // Wide members are rare, so that sets grow long at every width.
        let member = if rng.u8(..30) == 0 { inputs::integer(rng) } else { rng.i64(-50..50) };
        assert_eq!(set.contains(member), model.contains(&member));
        match rng.u8(..100) {
            0 => {
                set.clear();
                (model, width) = (BTreeSet::new(), 2);
            }
            1..3 => {
                set.retain(|kept| kept % 3 != member % 3);
                model.retain(|kept| kept % 3 != member % 3);
            }
            3..30 => assert_eq!(set.remove(member), model.remove(&member)),
            _ if model.contains(&member) => assert_eq!(set.insert(member), Ok(false)),
            _ if 8 + width_of(member) > capacity => {
                assert_eq!(set.insert(member), Err(Error::TooLarge));
            }
            _ if 8 + width.max(width_of(member)) * (model.len() + 1) > capacity => {
                assert_eq!(set.insert(member), Err(Error::Full));
            }
            _ => {
                assert_eq!(set.insert(member), Ok(model.insert(member)));
                width = width.max(width_of(member));
            }
        }
        assert_eq!(set.as_bytes(), encode(width, model.iter().copied()));
        check_reads(rng, &set, &Vec::from_iter(model.iter().copied()));
    }
}

fn check_reads<S: Storage>(rng: &mut Rng, set: &Intset<S>, members: &[i64]) {
    assert_eq!((set.len(), set.is_empty()), (members.len(), members.is_empty()));
    assert_eq!((set.first().as_ref(), set.last().as_ref()), (members.first(), members.last()));

    let index = inputs::index(rng, members.len());
    let from_either_end = (0..).zip(members).chain((-(members.len() as i64)..).zip(members));
    let named = from_either_end.filter(|&(at, _)| at == index).map(|(_, &member)| member).next();
    assert_eq!(set.get(index), named);

    let (mut actual, mut expected, skip) =
        (set.iter(), members.iter().copied(), rng.u8(..9).into());
    assert_eq!((actual.nth(skip), actual.next_back()), (expected.nth(skip), expected.next_back()));
    assert_eq!((actual.nth_back(skip), actual.len()), (expected.nth_back(skip), expected.len()));
    assert!(actual.eq(expected));
}
