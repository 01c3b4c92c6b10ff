//! Scanning, sampling and picking.

use redlet_base::{Prng, Quota};
use redlet_pool::{COLUMNS, Half, KeyTable, MARK_BITS, Picker};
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
fn a_picker_shows_the_keys_of_a_column_and_lends_the_last_that_was_picked() {
    for (len, includes_plain) in [(0, true), (90, true), (700, true), (700, false)] {
        let mut table = table_of(0..len);
        for column in 0..COLUMNS {
            let is_wanted = |&item: &u64| {
                hash(&name(item)) as usize % COLUMNS == column && (includes_plain || item % 2 == 1)
            };
            let (mut picker, mut shown) = (Picker::new(&mut table, includes_plain), Vec::new());
            picker.show((column..).step_by(COLUMNS), |key| {
                shown.push(*key.item());
                key.item() % 3 == 0
            });
            let last = shown.iter().copied().rfind(|item| item % 3 == 0);
            assert_eq!(picker.picked().map(|key| *key.item()), last);
            picker.keep_if(|key| key.item() % 5 > 0);
            let removed = picker.into_picked().map(|key| key.remove());
            assert_eq!(removed, last.filter(|item| item % 5 > 0));
            assert!(removed.is_none_or(|item| table.get(hash(&name(item)), &name(item)).is_none()));
            shown.sort_unstable();
            assert_eq!(shown, Vec::from_iter((0..len).filter(is_wanted)));
        }
    }
}

#[test]
fn marks_are_set_in_one_half_and_mapped_in_one_bucket_of_each() {
    // Each half has 32 buckets.
    let (mut table, greatest) = (table_of(0..100_u64), (1 << MARK_BITS) - 1);
    table.set_marks(Half::Plain, 32);
    table.set_marks(Half::Timed, greatest);
    let mut cursors = [0; 2];
    for _ in 0..32 {
        let bucket = cursors[0] as u16;
        table.map_marks(&mut cursors, |mark| mark - bucket);
    }
    assert_eq!(cursors, [0; 2]);
    for name in (0..100).map(name) {
        let key = table.get(hash(&name), &name).unwrap();
        let set = if key.half() == Half::Plain { 32 } else { greatest };
        assert_eq!(key.mark(), set - (hash(&name) % 32) as u16);
    }
}
