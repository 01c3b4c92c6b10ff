use std::hash::BuildHasher;

use redlet_dict::{BytesDict, DictSet, KeyDict, Prng};

use crate::{bent, squares};

const DRAWS_EACH: u32 = 40;

/// `set` must hold the numbers below its length.
#[track_caller]
fn assert_fair(set: &DictSet<u32, impl BuildHasher>) {
    let (mut counts, mut random) = (vec![0_u32; set.len()], Prng::new(1));
    for _ in 0..set.len() as u32 * DRAWS_EACH {
        counts[*set.random(&mut random).unwrap() as usize] += 1;
    }
    let squared_error: u32 = counts.iter().map(|count| count.abs_diff(DRAWS_EACH).pow(2)).sum();
    let (chi_squared, freedom) = (f64::from(squared_error / DRAWS_EACH), set.len() as f64 - 1.0);
    assert!(chi_squared <= freedom + 5.0 * (2.0 * freedom).sqrt(), "{chi_squared} for {freedom}");
}

#[test]
fn sampling_is_fair_at_every_stage_of_splitting() {
    let mut set = DictSet::new();
    for len in [1, 5, 16, 17, 100, 256, 400] {
        set.try_extend(0..len).unwrap();
        assert_fair(&set);
    }
    set.retain(|&member| member < 150);
    assert_fair(&set);
}

#[test]
fn sampling_is_fair_in_a_sparse_table_and_in_one_long_chain() {
    let mut sparse = DictSet::new();
    sparse.try_extend(0..20).unwrap();
    sparse.try_reserve(600).unwrap();
    assert_fair(&sparse);

    let mut chain = DictSet::with_hasher(bent(|_| 0));
    chain.try_extend(0..50).unwrap();
    assert_fair(&chain);
}

#[test]
fn a_stuck_generator_still_gets_an_entry() {
    let dict = squares(0..100);
    for bits in [0, 1 << 31, u32::MAX] {
        let (key, value) = dict.random(&mut || bits).unwrap();
        assert_eq!(key * key, *value);
    }
    assert_eq!(BytesDict::new().random(&mut || 0), None);
}

#[test]
fn the_best_of_the_samples_is_the_one_removed() {
    let (mut dict, mut random) = (KeyDict::new(), Prng::new(1));
    dict.try_extend((0..200).map(|number| (number, number))).unwrap();
    for _ in 0..100 {
        let (mut seen, len) = (Vec::new(), dict.len());
        let priority = |_: &[u8], &number: &i32| {
            seen.push(number);
            (number % 2 == 0).then_some(number)
        };
        let popped = dict.pop_sampled_with(&mut random, 5, priority, |_, &number| number);
        assert_eq!(seen.len(), 5);
        assert_eq!(popped, seen.into_iter().filter(|number| number % 2 == 0).max());
        assert_eq!(dict.len(), len - usize::from(popped.is_some()));
        assert!(popped.is_none_or(|number| !dict.contains_key(number)));
    }
}
