//! `KeyTable` against a `BTreeMap`.

mod model;
mod panics;
mod walks;

use std::collections::BTreeMap;

use redlet_base::Quota;
use redlet_pool::{Half, KeyRef, KeyTable};

use crate::hash;

/// What the table holds for one key.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Stored {
    item: u64,
    mark: u16,
    deadline: Option<u64>,
    half: Half,
}

impl Stored {
    fn new(item: u64, deadline: Option<u64>) -> Self {
        Self { item, mark: 0, deadline, half: Half::of(deadline) }
    }

    fn of(key: KeyRef<'_, u64>) -> Self {
        Self { item: *key.item(), mark: key.mark(), deadline: key.deadline(), half: key.half() }
    }
}

type Model = BTreeMap<Vec<u8>, Stored>;

fn name(number: u64) -> Vec<u8> {
    format!("key-{number}").into()
}

/// A table of the items in order, each under the `name` of its number. Odd ones have a deadline.
fn table_of<T>(items: impl IntoIterator<Item = T>) -> KeyTable<T> {
    let mut table = KeyTable::new();
    (0..).zip(items).for_each(|(number, item)| insert(&mut table, number, item));
    table
}

fn insert<T>(table: &mut KeyTable<T>, number: u64, item: T) {
    let (key, deadline) = (name(number), (number % 2 == 1).then_some(number));
    table.insert((hash(&key), &key), (&mut Some(item), deadline), 0, Quota::UNLIMITED).unwrap();
    table.grow(Half::of(deadline), hash);
}

fn heap_bytes<T>(table: &KeyTable<T>) -> usize {
    table.heap_bytes_of(Half::Plain) + table.heap_bytes_of(Half::Timed)
}

/// Compares by iterating and by looking up, which take different routes to a key.
#[track_caller]
fn assert_holds(table: &KeyTable<u64>, model: &Model) {
    assert_eq!(
        &Model::from_iter(table.iter().map(|key| (key.key().into(), Stored::of(key)))),
        model
    );
    for (key, stored) in model {
        assert_eq!(table.get(hash(key), key).map(Stored::of), Some(*stored));
    }
    let timed = model.values().filter(|stored| stored.half == Half::Timed).count();
    assert_eq!((table.len(), table.len_of(Half::Timed)), (model.len(), timed));
    assert_eq!((table.iter().size_hint().0, table.iter().count()), (model.len(), model.len()));
}

#[test]
fn a_remembered_key_is_recalled_until_a_record_may_have_moved() {
    let changes: [fn(&mut KeyTable<u64>); 5] = [
        |table| insert(table, 100, 100),
        |table| _ = table.get_mut(hash(&name(1)), &name(1)).unwrap().remove(),
        |table| table.retain(Half::Timed, &mut |key| *key.item() > 20),
        KeyTable::clear,
        KeyTable::forget,
    ];
    for change in changes {
        let mut table = table_of(0..40);
        table.get_mut(hash(&name(39)), &name(39)).unwrap().remember();
        table.get_mut(hash(&name(2)), &name(2)).unwrap().set_mark(7);
        assert_eq!(Stored::of(table.recall().unwrap().get()), Stored::new(39, Some(39)));
        change(&mut table);
        assert!(table.recall().is_none());
    }
}
