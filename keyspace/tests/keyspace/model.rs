//! What a keyspace should hold, in plain collections.

use std::collections::{BTreeMap, BTreeSet};

use redlet_keyspace::{Expiry, Keyspace, Kind, Object, Profile, Value};

pub(crate) type Bytes = Vec<u8>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Contents {
    String(Bytes),
    List(Vec<Bytes>),
    Hash(BTreeMap<Bytes, Bytes>),
    Set(BTreeSet<Bytes>),
    SortedSet(BTreeMap<Bytes, f64>),
}

fn bytes(value: Value<'_>) -> Bytes {
    value.text().to_vec()
}

impl Contents {
    pub(crate) fn empty(kind: Kind) -> Self {
        match kind {
            Kind::String => Self::String(Vec::new()),
            Kind::List => Self::List(Vec::new()),
            Kind::Hash => Self::Hash(BTreeMap::new()),
            Kind::Set => Self::Set(BTreeSet::new()),
            _ => Self::SortedSet(BTreeMap::new()),
        }
    }

    fn of<P: Profile>(object: &Object<P>) -> Self {
        if let Ok(list) = object.as_list() {
            Self::List(list.iter().map(bytes).collect())
        } else if let Ok(hash) = object.as_hash() {
            Self::Hash(hash.iter().map(|(field, value)| (bytes(field), bytes(value))).collect())
        } else if let Ok(set) = object.as_set() {
            Self::Set(set.iter().map(bytes).collect())
        } else if let Ok(set) = object.as_sorted_set() {
            Self::SortedSet(set.iter().map(|(member, score)| (bytes(member), score)).collect())
        } else {
            Self::String(bytes(object.as_string().unwrap().get()))
        }
    }

    /// A field's value is its name again, and a member's score is its length.
    pub(crate) fn add(&mut self, element: &[u8]) {
        match self {
            Self::String(text) => text.extend(element),
            Self::List(list) => list.push(element.into()),
            Self::Hash(hash) => _ = hash.insert(element.into(), element.into()),
            Self::Set(set) => _ = set.insert(element.into()),
            Self::SortedSet(set) => _ = set.insert(element.into(), element.len() as f64),
        }
    }

    pub(crate) fn retain(&mut self, keep: impl Fn(&[u8]) -> bool) {
        match self {
            Self::String(text) => text.clear(),
            Self::List(list) => list.retain(|element| keep(element)),
            Self::Hash(hash) => hash.retain(|field, _| keep(field)),
            Self::Set(set) => set.retain(|member| keep(member)),
            Self::SortedSet(set) => set.retain(|member, _| keep(member)),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Model {
    pub(crate) keys: BTreeMap<Bytes, (Contents, Option<u64>)>,
    pub(crate) now: u64,
}

impl Model {
    /// What `keys` shows of itself.
    pub(crate) fn of<P: Profile>(keys: &Keyspace<P>) -> Self {
        let entry =
            |(key, object): (&[u8], _)| (key.into(), (Contents::of(object), keys.deadline(key)));
        Self { keys: keys.iter().map(entry).collect(), now: keys.time() }
    }

    pub(crate) fn deadline(&self, key: &[u8]) -> Option<u64> {
        self.keys.get(key)?.1
    }

    pub(crate) fn contents(&self, key: &[u8]) -> Option<Contents> {
        Some(self.keys.get(key)?.0.clone())
    }

    pub(crate) fn put(&mut self, key: &[u8], contents: Contents, expiry: Expiry) {
        let deadline = match expiry {
            Expiry::Keep => self.deadline(key),
            Expiry::At(time) => Some(time),
            Expiry::After(millis) => Some(self.now + millis),
            _ => None,
        };
        let is_due = expiry != Expiry::Keep && deadline.is_some_and(|time| time <= self.now);
        let collections = [Kind::List, Kind::Hash, Kind::Set, Kind::SortedSet];
        if is_due || collections.map(Contents::empty).contains(&contents) {
            self.keys.remove(key);
        } else {
            self.keys.insert(key.into(), (contents, deadline));
        }
    }

    pub(crate) fn set_time(&mut self, now: u64) {
        self.now = now;
        self.keys.retain(|_, (_, deadline)| deadline.is_none_or(|time| now <= time));
    }
}
