//! Seeded changes under quotas and refused allocations, in waves that fill a table and drain it.

use std::ops::Range;

use redlet_base::{Error, Headroom, Quota};
use redlet_pool::{Half, KeyRef, KeyTable, MARK_BITS};
use redlet_testkit::{Rng, for_seeds, heap, inputs};

use super::{Model, Stored, assert_holds, heap_bytes, name, table_of};
use crate::hash;

/// Mostly short keys, which are paged. Others are near the largest paged size or the long form.
fn draw_key(rng: &mut Rng) -> Vec<u8> {
    match rng.u8(..12) {
        0 => vec![b'k'; inputs::pick(rng, &[0, 96, 104, 250]) + rng.usize(..10)],
        _ => name(rng.u64(..1500)),
    }
}

fn draw_deadline(rng: &mut Rng) -> Option<u64> {
    let time = rng.u64(..1 << 50);
    inputs::pick(rng, &[None, None, None, Some(0), Some(time), Some(u64::MAX)])
}

/// The numbers of the allocations to refuse.
fn draw_refusals(rng: &mut Rng) -> Range<usize> {
    inputs::pick(rng, &[0..0, 0..0, 0..0, 0..0, 0..1, 1..2, 0..usize::MAX, 1..usize::MAX])
}

/// Runs `change` with some allocations refused, and checks `heap_bytes` against the allocator.
fn measured<R>(
    table: &mut KeyTable<u64>,
    refusals: Range<usize>,
    change: impl FnOnce(&mut KeyTable<u64>) -> R,
) -> (R, isize) {
    let before = heap_bytes(table) as isize;
    let (result, usage) = heap::measure(|| heap::refusing(refusals, || change(table)));
    assert_eq!(heap_bytes(table) as isize - before, usage.growth);
    (result, usage.growth)
}

/// Runs a write under a random quota, and says whether it succeeded.
fn write(
    rng: &mut Rng,
    table: &mut KeyTable<u64>,
    change: impl Fn(&mut KeyTable<u64>, Quota<'_>) -> Result<(), Error>,
) -> bool {
    let (limit, refusals) = (inputs::pick(rng, &[0, 40, 600, usize::MAX]), draw_refusals(rng));
    let headroom = Headroom::new(limit);
    let (result, growth) =
        measured(table, refusals.clone(), |table| change(table, Quota::of(&headroom)));
    match result {
        Ok(()) => assert!(growth.max(0) as usize <= limit),
        // A move shrinks the old half's index before it allocates.
        Err(error) if !refusals.is_empty() => assert!(error == Error::OutOfMemory && growth <= 0),
        Err(error) => assert_eq!((error, growth), (Error::OutOfMemory, 0)),
    }
    if result.is_err() && refusals.is_empty() {
        // The shortfall is exact: with that much more, the write succeeds and uses all of it.
        let enough = limit + headroom.shortfall();
        let headroom = Headroom::new(enough);
        let retry = measured(table, 0..0, |table| change(table, Quota::of(&headroom)));
        assert_eq!(retry, (Ok(()), enough as isize));
        return true;
    }
    result.is_ok()
}

fn insert(rng: &mut Rng, table: &mut KeyTable<u64>, model: &mut Model, key: Vec<u8>) {
    let new = Stored::new(rng.u64(..), draw_deadline(rng));
    let is_inserted = write(rng, table, |table, quota| {
        let mut slot = Some(new.item);
        let result =
            table.insert((hash(&key), &key), (&mut slot, new.deadline), 0, quota).map(drop);
        assert_eq!(slot, result.is_err().then_some(new.item));
        result?;
        table.grow(new.half, hash);
        Ok(())
    });
    model.extend(is_inserted.then_some((key, new)));
}

fn relocate(rng: &mut Rng, table: &mut KeyTable<u64>, model: &mut Model, from: &[u8]) {
    let to = Some(draw_key(rng)).filter(|to| rng.bool() && !model.contains_key(to));
    let (to, deadline, old) = (to.unwrap_or(from.into()), draw_deadline(rng), model[from]);
    let half = Half::of(deadline);
    let is_moved = write(rng, table, |table, quota| {
        table.get_mut(hash(from), from).unwrap().relocate((hash(&to), &to), deadline, 0, quota)?;
        if half != old.half {
            table.grow(half, hash);
        }
        Ok(())
    });
    if is_moved {
        model.remove(from);
        model.insert(to, Stored { deadline, half, ..old });
    }
}

fn change_in_place(rng: &mut Rng, table: &mut KeyTable<u64>, stored: &mut Stored, key: &[u8]) {
    let mut found = table.get_mut(hash(key), key).unwrap();
    (stored.item, stored.mark) = (rng.u64(..), rng.u16(..1 << MARK_BITS));
    *found.item_mut() = stored.item;
    found.set_mark(stored.mark);
    if stored.half == Half::Timed {
        stored.deadline = draw_deadline(rng);
        found.set_deadline(stored.deadline);
    }
    assert_eq!(Stored::of(found.into_ref()), *stored);
}

fn remove(rng: &mut Rng, table: &mut KeyTable<u64>, model: &mut Model, key: &[u8]) {
    let refusals = draw_refusals(rng);
    let ((predicted, item), growth) = measured(table, refusals.clone(), |table| {
        let found = table.get_mut(hash(key), key).unwrap();
        (found.bytes_freed_by_removal(), found.remove())
    });
    assert_eq!(item, model.remove(key).unwrap().item);
    assert!(!refusals.is_empty() || growth == -(predicted as isize), "{growth} for {predicted}");
}

fn sweep(rng: &mut Rng, table: &mut KeyTable<u64>, model: &mut Model) {
    let (half, is_in_steps) = (inputs::pick(rng, &[Half::Plain, Half::Timed]), rng.bool());
    let keep = &mut |key: KeyRef<'_, u64>| !key.item().is_multiple_of(8);
    measured(table, draw_refusals(rng), |table| {
        let mut cursor = is_in_steps.then_some(0);
        while let Some(at) = cursor {
            cursor = Some(table.scan_retain(half, at, keep)).filter(|&next| next != 0);
        }
        if !is_in_steps {
            table.retain(half, keep);
        }
        table.map_deadlines(|time| time / 2);
        table.for_each_item(|item| *item = item.rotate_left(7));
    });
    model.retain(|_, stored| stored.half != half || !stored.item.is_multiple_of(8));
    for stored in model.values_mut() {
        stored.item = stored.item.rotate_left(7);
        stored.deadline = stored.deadline.map(|time| time / 2);
    }
    assert_holds(table, model);
}

#[test]
fn changes_match_a_map() {
    for_seeds(4, |rng| {
        heap::assert_no_leak(|| {
            let (mut table, mut model) = (KeyTable::new(), Model::new());
            for step in 0..12_000 {
                let (is_filling, mut key) = (step / 3000 % 2 == 0, draw_key(rng));
                if !is_filling && let Some((present, _)) = model.range(key.clone()..).next() {
                    key = present.clone();
                }
                match (rng.u32(..400), model.get_mut(&key)) {
                    (0, _) => sweep(rng, &mut table, &mut model),
                    (_, None) => insert(rng, &mut table, &mut model, key.clone()),
                    (..100, Some(stored)) => change_in_place(rng, &mut table, stored, &key),
                    (..200, _) => relocate(rng, &mut table, &mut model, &key),
                    _ => remove(rng, &mut table, &mut model, &key),
                }
                assert_eq!(table.get(hash(&key), &key).map(Stored::of), model.get(&key).copied());
            }
            assert_holds(&table, &model);
            heap::full(|| table.clear());
            assert_eq!((table.len(), heap_bytes(&table)), (0, 0));
        });
    });
}

#[test]
fn a_write_that_frees_as_much_elsewhere_needs_no_headroom() {
    let mut table = table_of(0..2_u64);
    let (size, none) = (KeyTable::<u64>::record_bytes(Half::Plain, 3), Headroom::new(0));
    assert_eq!(table.least_to_insert(Half::Plain, 3), size);
    let mut insert = |credit: usize| {
        table.insert((0, b"new"), (&mut Some(7), None), credit as isize, Quota::of(&none)).is_ok()
    };
    assert!(!insert(size - 1) && insert(size));
}

#[test]
fn the_time_that_marks_a_cleared_deadline_is_stored_as_the_next_one() {
    let mut table = KeyTable::new();
    let key =
        table.insert((0, b""), (&mut Some(()), Some(u64::MAX - 1)), 0, Quota::UNLIMITED).unwrap();
    assert_eq!(key.unwrap().get().deadline(), Some(u64::MAX));
}

#[test]
fn items_of_any_size_are_aligned_in_both_halves() {
    fn check<T: Copy + PartialEq>(item: T) {
        let table = table_of([item; 200]);
        assert!(
            table.iter().all(|key| (&raw const *key.item()).is_aligned() && *key.item() == item)
        );
        assert_eq!(table.iter().filter_map(KeyRef::deadline).sum::<u64>(), 100 * 100);
    }
    check(());
    check([1_u8, 2, 3]);
    check([7_u32; 3]);
    check(u64::MAX);
}
