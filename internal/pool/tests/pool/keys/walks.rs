//! Scanning and sampling.

use redlet_base::{Prng, Quota};
use redlet_pool::{Half, Hands, KeyRef, KeyTable};
use redlet_testkit::for_seeds;

use super::{insert, name, table_of};
use crate::hash;

#[test]
fn a_scan_sees_each_key_once_while_keys_change_halves_and_the_table_resizes() {
    for_seeds(10, |rng| {
        let (mut table, mut seen, mut cursor) = (table_of(0..100_u64), Vec::new(), 0);
        for step in 0.. {
            cursor = table.scan(cursor, hash, |key| seen.push(*key.item()));
            match step % 20 {
                _ if cursor == 0 => break,
                3 => (100..rng.u64(100..900)).for_each(|number| insert(&mut table, number, number)),
                9 => table.retain(Half::Plain, &mut |key| *key.item() < 100),
                15 => table.retain(Half::Timed, &mut |key| *key.item() < 100),
                _ => {}
            }
            for _ in 0..10 {
                let (key, deadline) = (name(rng.u64(..100)), rng.bool().then_some(1));
                let mut found = table.get_mut(hash(&key), &key).unwrap();
                found.relocate((hash(&key), &key), deadline, 0, Quota::UNLIMITED).unwrap();
                table.grow(Half::of(deadline), hash);
            }
        }
        seen.retain(|&item| item < 100);
        seen.sort();
        assert_eq!(seen, Vec::from_iter(0..100));
    });
    assert_eq!(KeyTable::<u64>::new().scan(0, hash, |_| unreachable!()), 0);
}

#[test]
fn a_random_key_is_fair_between_halves_of_unequal_size() {
    let (mut table, mut random, mut counts) = (table_of(0..36), Prng::new(1), [0; 36]);
    table.retain(Half::Timed, &mut |key| *key.item() < 4);
    (0..8000).for_each(|_| counts[*table.random(&mut random).unwrap().item()] += 1);
    // The mean is 400, and the standard deviation 20.
    assert!(table.iter().all(|key| (320..480).contains(&counts[*key.item()])), "{counts:?}");
    table.clear();
    assert!(table.random(&mut random).is_none());
}

#[test]
fn a_sample_gives_its_best_eligible_key() {
    let (mut table, mut random) = (table_of(0..300_u64), Prng::new(1));
    let mut hands = Hands::START;
    let mut best = |includes_plain, count, is_eligible: fn(u64) -> bool| {
        let mut ranked = Vec::new();
        let rank = |key: KeyRef<'_, u64>, _: &mut _| {
            ranked.push(*key.item());
            *key.item() as u32
        };
        let (from, is_enough) = ((&mut hands, includes_plain), |_, seen| seen >= count);
        let best =
            table.best_sample(from, &mut random, rank, |key| is_eligible(*key.item()), is_enough);
        let best = best.map(|key| *key.get().item());
        assert_eq!(best, ranked.iter().copied().filter(|&item| is_eligible(item)).max());
        (best, ranked)
    };
    let mut summary = |includes_plain, count, is_eligible| {
        let (best, ranked) = best(includes_plain, count, is_eligible);
        (best, ranked.len())
    };
    assert_eq!(summary(true, 999, |_| true), (Some(299), 300));
    assert_eq!(summary(false, 999, |_| true), (Some(299), 150));
    assert_eq!(summary(true, 1, |item| item == 7).0, Some(7));
    assert_eq!(summary(true, 1, |_| false), (None, 300));
    (0..50).for_each(|_| assert!((10..20).contains(&summary(true, 10, |_| true).1)));

    let mut round: Vec<_> = (0..50).flat_map(|_| best(false, 3, |_| true).1).take(150).collect();
    round.sort_unstable();
    assert!(round.into_iter().eq((1..300).step_by(2)), "each key is seen once in a round");
}

#[test]
fn marks_are_mapped_in_one_bucket_of_each_half() {
    // Each half has 32 buckets.
    let mut table = table_of(0..100_u64);
    (0..32).for_each(|bucket| table.map_marks(bucket, |mark| mark + 1 + bucket as u8));
    assert!(table.iter().all(|key| u32::from(key.mark()) == 1 + hash(key.key()) % 32));
}
