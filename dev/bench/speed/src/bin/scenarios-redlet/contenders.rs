//! Redlet's types, as the scenarios call them.

use bench_speed::scenario::addresses::{Address, Addresses, Heard};
use bench_speed::scenario::cache::Cache;
use bench_speed::scenario::log::Log;
use bench_speed::scenario::queue::{LONGEST, Queue, send};
use bench_speed::scenario::ranking::{Board, Window};
use bench_speed::scenario::registry::Registry;
use bench_speed::scenario::sessions::Sessions;
use bench_speed::scenario::topics::Topics;
use redlet_dict::Dict;
use redlet_keyspace::{Expiry, Hash, Keyspace, List, SortedSet, Str, Value};

#[derive(Default)]
pub struct Ours<C>(C);

/// A keyspace, and the expiry that it gives each key.
pub struct Expiring(pub Keyspace, pub Expiry);

fn string<'a>(keys: &'a mut Keyspace, key: &[u8]) -> Option<Value<'a>> {
    keys.get_string(key).unwrap().map(Str::get)
}

impl Registry for Ours<Keyspace> {
    fn set(&mut self, device: &[u8], field: &[u8], value: Value<'_>) -> bool {
        self.0.hash_mut(device).unwrap().insert(field, value).unwrap()
    }

    fn increment(&mut self, device: &[u8], field: &[u8], by: i64) -> i64 {
        self.0.hash_mut(device).unwrap().increment(field, by).unwrap()
    }

    fn get(&mut self, device: &[u8], field: &[u8]) -> Option<Value<'_>> {
        self.0.get_hash(device).unwrap()?.get(field)
    }
}

impl Topics for Ours<Hash> {
    fn set(&mut self, topic: &[u8], message: &[u8]) {
        self.0.insert(topic, message).unwrap();
    }

    fn get(&mut self, topic: &[u8]) -> Option<Value<'_>> {
        self.0.get(topic)
    }
}

impl Topics for Ours<Keyspace> {
    fn set(&mut self, topic: &[u8], message: &[u8]) {
        self.0.set(topic, message).unwrap();
    }

    fn get(&mut self, topic: &[u8]) -> Option<Value<'_>> {
        string(&mut self.0, topic)
    }
}

impl Addresses for Ours<Dict<Address, Heard>> {
    fn insert(&mut self, address: Address, heard: Heard) -> bool {
        matches!(self.0.insert(address, heard), Ok(None))
    }

    fn get(&self, address: Address) -> Option<Heard> {
        self.0.get(&address).copied()
    }

    fn remove(&mut self, address: Address) -> Option<Heard> {
        self.0.remove(&address)
    }
}

impl Queue for Ours<List> {
    fn push(&mut self, message: &[u8]) {
        self.0.push_back(message).unwrap();
    }

    fn pop(&mut self, buffer: &mut [u8; LONGEST]) -> Option<usize> {
        self.0.pop_front_with(|message| send(&message.text(), buffer))
    }
}

impl Queue for Ours<Keyspace> {
    fn push(&mut self, message: &[u8]) {
        self.0.list_mut("unsent").unwrap().push_back(message).unwrap();
    }

    fn pop(&mut self, buffer: &mut [u8; LONGEST]) -> Option<usize> {
        self.0.list_mut("unsent").unwrap().pop_front_with(|message| send(&message.text(), buffer))
    }
}

impl Log for Ours<Str> {
    fn append(&mut self, line: &[u8]) {
        self.0.append(line).unwrap();
    }

    fn contents(&self) -> Value<'_> {
        self.0.get()
    }
}

impl Window for Ours<SortedSet> {
    fn set(&mut self, member: &[u8], score: f64) -> bool {
        self.0.insert(member, score).unwrap()
    }

    fn remove_below(&mut self, score: f64) -> usize {
        self.0.remove_range_by_score(..score)
    }
}

impl Board for Ours<SortedSet> {
    fn rank(&self, member: &[u8]) -> Option<usize> {
        self.0.rank(member)
    }
}

impl Cache for Expiring {
    fn set_time(&mut self, millis: u64) {
        self.0.set_time(millis);
    }

    fn insert(&mut self, key: &[u8], value: &[u8]) {
        self.0.set_with(key, value, self.1).unwrap();
    }

    fn get(&mut self, key: &[u8]) -> Option<Value<'_>> {
        string(&mut self.0, key)
    }
}

impl Sessions for Ours<Keyspace> {
    fn set_time(&mut self, millis: u64) {
        self.0.set_time(millis);
    }

    fn insert(&mut self, key: &[u8], value: &[u8], lifetime: u64) {
        self.0.set_with(key, value, Expiry::After(lifetime)).unwrap();
    }

    fn get(&mut self, key: &[u8]) -> Option<Value<'_>> {
        string(&mut self.0, key)
    }

    fn sweep(&mut self) {
        self.0.sweep(4);
    }
}
