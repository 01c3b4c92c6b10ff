//! What a mount is allowed to find, in plain collections.

use std::collections::BTreeMap;

use redlet_flash::Clock;
use redlet_keyspace::{Keyspace, Kind, Object, ObjectRef, Value};

type Bytes = Vec<u8>;

/// Each key's type, its elements in a fixed order, and its deadline or its time to live.
type Contents = BTreeMap<Bytes, (Kind, Vec<(Bytes, Bytes)>, Option<u64>)>;

pub(crate) struct Model {
    clock: Clock,
    /// The last commit that succeeded, and each that has been attempted since.
    allowed: Vec<Contents>,
}

impl Model {
    pub(crate) fn new(clock: Clock) -> Self {
        Self { clock, allowed: vec![Contents::new()] }
    }

    pub(crate) fn attempted(&mut self, keys: &Keyspace) {
        self.allowed.push(self.contents(keys));
    }

    pub(crate) fn committed(&mut self, keys: &Keyspace) {
        self.allowed = vec![self.contents(keys)];
    }

    pub(crate) fn check(&self, keys: &Keyspace) {
        assert!(self.allowed.contains(&self.contents(keys)), "a wrong state was mounted");
    }

    fn contents(&self, keys: &Keyspace) -> Contents {
        let (mut names, mut cursor) = (Vec::new(), Some(0));
        while let Some(next) = cursor {
            cursor = Some(keys.scan_stored(next, |key| names.push(key))).filter(|&next| next != 0);
        }
        assert_eq!(names.len(), keys.len());
        let entry = |key: &[u8]| {
            let (object, deadline) = keys.peek_stored(key).unwrap();
            let time = match deadline {
                // A key that has expired is dropped when the clock is moved.
                Some(time) if self.clock == Clock::Restarts => Some(time.checked_sub(keys.time())?),
                deadline => deadline,
            };
            Some((key.to_vec(), (object.kind(), elements(object), time)))
        };
        names.into_iter().filter_map(entry).collect()
    }
}

fn elements(object: &Object) -> Vec<(Bytes, Bytes)> {
    let text = |value: Value<'_>| value.text().to_vec();
    let alone = |value| (text(value), Bytes::new());
    let mut elements = match object.view() {
        ObjectRef::String(string) => return vec![alone(string.get())],
        ObjectRef::List(list) => return list.iter().map(alone).collect(),
        ObjectRef::Hash(hash) => {
            hash.iter().map(|(name, value)| (text(name), text(value))).collect()
        }
        ObjectRef::Set(set) => Vec::from_iter(set.iter().map(alone)),
        // Adding zero makes a negative zero positive, as a packed sorted set does.
        ObjectRef::SortedSet(set) => set
            .iter()
            .map(|(name, score)| (text(name), (score + 0.0).to_le_bytes().into()))
            .collect(),
        _ => unreachable!("there are five types"),
    };
    elements.sort();
    elements
}
