//! Callbacks and destructors that panic.

use std::cell::Cell;

use redlet_base::Quota;
use redlet_pool::{Half, KeyTable, Picker};
use redlet_testkit::heap;
use redlet_testkit::unwind::{Bomb, burn, panics};

use super::{heap_bytes, name, table_of};
use crate::hash;

/// Calls its second argument from every callback. It removes no key that has an item below 100.
type Operation = fn(&mut KeyTable<u64>, &dyn Fn());

fn after<R>(tick: &dyn Fn(), result: R) -> R {
    tick();
    result
}

const OPERATIONS: [Operation; 8] = [
    |table, tick| table.retain(Half::Plain, &mut |key| after(tick, *key.item() < 100)),
    |table, tick| {
        _ = table.scan_retain(Half::Timed, hash(b"key-1").into(), &mut |_| after(tick, true))
    },
    |table, tick| _ = table.scan(hash(b"key-1").into(), |key| after(tick, hash(key)), |_| tick()),
    |table, tick| table.for_each_item(|_| tick()),
    |table, tick| table.map_marks(&mut [hash(b"key-1"); 2], |mark| after(tick, mark + 1)),
    |table, tick| _ = table.random(&mut || after(tick, 0)),
    |table, tick| Picker::new(table, true).show(0..6, |_| after(tick, true)),
    // The plain half has 64 buckets, so the first of these splits allocates a second segment.
    |table, tick| {
        for key in (0..20).map(|byte| [byte]) {
            table.insert((hash(&key), &key), (&mut Some(999), None), 0, Quota::UNLIMITED).unwrap();
            table.grow(Half::Plain, |key| after(tick, hash(key)));
        }
    },
];

#[test]
fn a_panic_at_any_call_loses_no_key_and_keeps_the_counts_true() {
    for (number, operation) in OPERATIONS.iter().enumerate() {
        let interrupted = (1..).take_while(|&calls| {
            let ((table, panicked), usage) = heap::measure(|| {
                let (mut table, fuse) = (table_of(0..256), Cell::new(calls));
                let panicked = panics(|| operation(&mut table, &|| burn(&fuse)));
                (table, panicked)
            });
            assert_eq!(heap_bytes(&table) as isize, usage.growth);
            assert!(table.iter().all(|key| table.get(hash(key.key()), key.key()).is_some()));
            assert_eq!(table.iter().filter(|key| *key.item() < 100).count(), 100);
            panicked
        });
        assert!(interrupted.count() > 0, "operation {number} made no call");
    }
}

#[test]
fn a_panicking_destructor_drops_each_item_once_and_leaks_nothing() {
    // Dropping the table continues after a panic. Clearing it stops, and keeps the other keys.
    type Removal = fn(&mut KeyTable<Bomb>);
    let removals: [(Removal, usize); 2] =
        [(|table| table.clear(), 130), (|table| drop(std::mem::take(table)), 0)];
    for (remove_all, left) in removals {
        let (drops, fuse) = ([const { Cell::new(0) }; 200], Cell::new(70));
        let (table, usage) = heap::measure(|| {
            let mut table = table_of(drops.iter().map(|drops| Bomb { drops, fuse: &fuse }));
            assert!(panics(|| remove_all(&mut table)));
            table
        });
        assert_eq!((table.len(), heap_bytes(&table) as isize), (left, usage.growth));
        for (key, drops) in (0..).map(name).zip(&drops) {
            assert_eq!(drops.get(), u32::from(table.get(hash(&key), &key).is_none()));
        }
    }
}
