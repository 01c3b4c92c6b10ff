//! `redlet-keyspace`.

use redlet_keyspace::kinds::{All, Strings};
use redlet_keyspace::{
    Condition, End, Entry, Expiry, Hash, Keyspace, List, LoadOptions, Loader, Object, Policy,
    SaveOptions, Saver, Set, Snapshot, SortedSet, Str, Value,
};

use crate::opaque::{answer, bits, see, walk};

pub fn all() {
    calls!((keys: &mut Keyspace, other: &Keyspace, policy: Policy, size: usize, time: u64) {
        (keys.len(), keys.is_empty(), keys.volatile_len(), keys.heap_bytes(), keys.stats());
        (keys.budget(), keys.policy(), keys.time(), *keys == *other);
        (keys.set_budget(Some(size)), keys.set_policy(policy), keys.set_time(time));
        (walk(keys.iter()), keys.scan(time, |key, object| see((key, object))));
        keys.random(&mut bits);
        keys.retain(|key, object| answer((key, object)));
        (keys.sweep(size), keys.rebase_time(time));
        keys.try_clone();
        keys.clear();
    });
    calls!((keys: &mut Keyspace, key: Value, other: Value, expiry: Expiry, end: End) {
        (keys.peek(key), keys.contains_key(key), keys.deadline(key), keys.time_to_live(key));
        (keys.memory_usage(key), keys.idle_seconds(key), keys.frequency(key));
        (keys.set_idle_seconds(key, answer(())), keys.set_frequency(key, answer(())));
        (see(keys.get(key)), see(keys.get_string(key)), see(keys.get_list(key)));
        (see(keys.get_hash(key)), see(keys.get_set(key)), see(keys.get_sorted_set(key)));
        (see(keys.string_mut(key)), see(keys.list_mut(key)), see(keys.hash_mut(key)));
        (see(keys.set_mut(key)), see(keys.sorted_set_mut(key)));
        walk(keys.get_many([key, other]));
        (keys.set(key, other), keys.set_with(key, other, expiry), keys.set_expiry(key, expiry));
        (keys.remove(key), keys.rename(key, other), keys.copy(key, other));
        keys.move_element((key, end), (other, end), |element| see(element));
        keys.move_member(key, other, answer::<Value>(()));
    });
    calls!((keys: &mut Keyspace, key: Value, object: Object, expiry: Expiry) {
        keys.insert(key, object, expiry);
        keys.insert_with(key, expiry, answer(()), || Str::try_from_value(answer::<Value>(())));
    });
    calls!((keys: &Keyspace, options: SaveOptions, snapshot: &mut Snapshot, buffer: &mut [u8]) {
        (keys.save(), keys.save_with(options), snapshot.remaining(), snapshot.read(buffer));
    });
    calls!((keys: &mut Keyspace, options: SaveOptions, saver: Saver) {
        (keys.saver(), keys.saver_with(options), saver.cancel(keys));
    });
    calls!((keys: &mut Keyspace, saver: &mut Saver, buffer: &mut [u8]) {
        saver.read(keys, buffer);
    });
    calls!((keys: &Keyspace, file: &[u8], options: LoadOptions) {
        keys.load(file);
        keys.load_with(file, options);
        keys.load_skipping(file, options, |record| answer::<Option<_>>(record).map_or(Ok(()), Err));
        keys.load_only(Strings, file, options, |_| Ok(()));
        keys.loader(All, options).skipping(|_| Ok(()));
    });
    calls!((loader: &mut Loader, whole: Loader, piece: &[u8]) {
        (loader.push(piece), loader.is_done(), loader.wanted(), whole.finish());
    });
    entries();
}

fn entries() {
    calls!((string: &mut Entry<Str>, value: Value, size: usize, by: i64) {
        (string.get(), string.len(), string.is_empty());
        (string.append(value), string.set_range(size, value), string.increment(by));
        string.increment_float(answer(()));
        string.update(size, |string| string.set(value));
        (string.remove_with(Str::clear), see(string.bytes_mut()));
    });
    calls!((string: Entry<Str>, expiry: Expiry) {
        string.with_initial_expiry(expiry);
    });
    calls!((list: &mut Entry<List>, value: Value, values: &[Value], index: i64) {
        (list.push_front(value), list.push_back(value), list.set(index, value));
        (list.try_extend(values.iter().copied()), list.try_extend_front(values.iter().copied()));
        list.insert_before(answer::<Value>(()), value);
        list.insert_after(answer::<Value>(()), value);
        (list.push_front_bounded(value, answer(())), list.push_back_bounded(value, answer(())));
        (list.pop_front(), list.pop_back(), list.trim(index, answer(())), list.remove(value, index));
        (list.pop_front_with(|element| see(element)), list.pop_back_with(|element| see(element)));
        list.retain(|element| answer(element));
    });
    calls!((hash: &mut Entry<Hash>, field: Value, value: Value, pairs: &[(Value, Value)]) {
        (hash.insert(field, value), hash.insert_if_absent(field, value));
        (hash.increment_float(field, answer(())), hash.remove(field));
        hash.retain(|field, value| answer((field, value)));
        (hash.increment(field, answer(())), hash.try_extend(pairs.iter().copied()));
    });
    calls!((set: &mut Entry<Set>, member: Value, members: &[Value]) {
        (set.insert(member), set.try_extend(members.iter().copied()), set.remove(member));
        (set.pop_random_with(&mut bits, |member| see(member)), set.retain(|member| answer(member)));
    });
    calls!((set: &mut Entry<SortedSet>, member: Value, score: f64, condition: Condition) {
        (set.insert(member, score), set.insert_if(member, score, condition));
        (set.increment(member, score), set.increment_if(member, score, condition));
        (set.try_extend([(member, score)]), set.try_extend_if([(member, score)], condition, see));
        (set.remove(member), set.remove_range(answer(()), answer(())));
        (set.remove_range_by_score(score..), set.remove_range_by_member(member..));
        (set.pop_min_with(|_, score| see(score)), set.pop_max_with(|_, score| see(score)));
        set.retain(|member, score| answer((member, score)));
    });
}
