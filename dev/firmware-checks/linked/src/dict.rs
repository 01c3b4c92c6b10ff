//! `redlet-dict`

use core::mem;

use redlet_dict::{BytesDict, DefaultHashBuilder, Dict, DictSet, KeyDict, Value, keyed, map};

use crate::opaque::{answer, bits, see, walk};

/// The operations that all four tables have under the same signature.
macro_rules! common {
    ($($table:ty),*) => {$(
        calls!((table: &mut $table, other: &$table, n: usize) {
            (table.len(), table.is_empty(), table.heap_bytes(), table.hasher(), table == other);
            <$table>::with_hasher(DefaultHashBuilder::with_seed(answer(())));
            table.try_clone();
            table.try_reserve(n);
            table.shrink_to_fit();
            table.clear();
            table.random(&mut bits);
            walk(table.iter());
        });
    )*};
}

/// The operations that the entries of both maps have.
macro_rules! entries {
    ($($entry:ty, $occupied:ty, $vacant:ty;)*) => {$(
        calls!((entry: $entry, value: u64) {
            entry.key();
            entry.and_modify(|value| see(value)).or_insert(value);
            entry.or_insert_with(|| value);
            entry.or_default();
        });
        calls!((entry: &mut $occupied, value: u64) {
            (entry.key(), entry.get());
            entry.get_mut();
            entry.insert(value);
        });
        calls!((occupied: $occupied, vacant: $vacant, value: u64) {
            occupied.into_mut();
            occupied.remove();
            vacant.key();
            vacant.insert(value);
        });
    )*};
}

pub fn all() {
    entries! {
        map::Entry<u32, u64>, map::OccupiedEntry<u32, u64>, map::VacantEntry<u32, u64>;
        keyed::Entry<u64>, keyed::OccupiedEntry<u64>, keyed::VacantEntry<u64>;
    }
    calls!((occupied: map::OccupiedEntry<u32, u64>, vacant: map::VacantEntry<u32, u64>) {
        (occupied.remove_entry(), vacant.into_key());
    });
    common!(Dict<u32, u64>, DictSet<u32>, BytesDict, KeyDict<u64>);
    calls!((map: &mut Dict<u32, u64>, key: u32, value: u64, cursor: u64) {
        (map.get(&key), map.get_key_value(&key), map.contains_key(&key));
        map.get_mut(&key);
        map.insert(key, value);
        map.get_or_insert_with(key, || value);
        map.try_extend([(key, value), answer(())]);
        (map.remove(&key), map.remove_entry(&answer(())));
        map.pop_random(&mut bits);
        map.retain(|key, value| answer((key, value)));
        map.scan(cursor, |key, value| see((key, value)));
        map.scan_retain(cursor, |key, value| answer((key, value)));
        (walk(map.keys()), walk(map.values()), walk(map.iter_mut()));
        walk(mem::take(map).into_iter());
        (walk(mem::take(map).into_keys()), walk(mem::take(map).into_values()));
        (walk(map.values_mut()), walk(map.drain()));
        walk(map.extract_if(|key, value| answer((key, value))));
        map.entry(key);
        Dict::try_from_iter([(key, value), answer(())]);
    });
    calls!((set: &mut DictSet<u32>, member: u32, cursor: u64) {
        (set.get(&member), set.contains(&member));
        set.insert(member);
        set.try_extend([member, answer(())]);
        (set.remove(&member), set.take(&answer(())));
        set.pop_random(&mut bits);
        set.retain(|member| answer(member));
        set.scan(cursor, see);
        walk(mem::take(set).into_iter());
        (walk(set.drain()), walk(set.extract_if(|member| answer(member))));
        DictSet::try_from_iter([member, answer(())]);
    });
    calls!((map: &mut BytesDict, key: Value, value: Value, cursor: u64) {
        (map.get(key), map.contains_key(key));
        map.insert(key, value);
        map.try_extend([(key, value), (value, key)]);
        map.remove(key);
        map.pop_random_with(&mut bits, |key, value| see((key, value)));
        map.retain(|key, value| answer((key, value)));
        map.scan(cursor, |key, value| see((key, value)));
        map.get_mut(key);
        (walk(map.keys()), walk(map.values()), walk(map.values_mut()), walk(map.iter_mut()));
        BytesDict::try_from_iter([(key, value), (value, key)]);
    });
    calls!((map: &mut KeyDict<u64>, key: Value, value: u64, cursor: u64, n: usize) {
        (map.get(key), map.contains_key(key));
        map.get_mut(key);
        map.insert(key, value);
        map.get_or_insert_with(key, || value);
        map.try_extend([(key, value), answer(())]);
        map.remove(key);
        map.pop_random_with(&mut bits, |key, value| see((key, value)));
        map.pop_sampled_with(&mut bits, n, |key, _| answer::<Option<u32>>(key), |key, _| see(key));
        map.retain(|key, value| answer((key, value)));
        map.scan(cursor, |key, value| see((key, value)));
        map.scan_retain(cursor, |key, value| answer((key, value)));
        (walk(map.keys()), walk(map.values()), walk(map.values_mut()), walk(map.iter_mut()));
        (walk(map.drain()), walk(mem::take(map).into_values().with_keys(|key| see(key))));
        walk(map.extract_if(|key, value| answer((key, value))));
        walk(map.extract_if(|key, _| answer(key)).with_keys(|key| see(key)));
        map.entry(key);
        KeyDict::try_from_iter([(key, value), answer(())]);
    });
}
