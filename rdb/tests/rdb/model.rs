//! A value as plain collections.

use std::collections::{BTreeMap, BTreeSet};

use redlet_rdb::object::{Hash, Kind, List, Profile, Set, SortedSet, Str};
use redlet_rdb::{Error, FileReader, Object, Source, Value};
use redlet_testkit::{Rng, inputs};

pub(crate) type Bytes = Vec<u8>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Model {
    String(Bytes),
    List(Vec<Bytes>),
    Hash(BTreeMap<Bytes, Bytes>),
    Set(BTreeSet<Bytes>),
    SortedSet(BTreeMap<Bytes, f64>),
}

pub(crate) fn text(value: Value<'_>) -> Bytes {
    value.text().to_vec()
}

impl Model {
    /// From a type's name and its words: `hash field value`.
    pub(crate) fn parse(words: &str) -> Self {
        let mut words = words.split(' ');
        Self::from_words(words.next().unwrap(), words.map(Bytes::from).collect())
    }

    pub(crate) fn from_words(kind: &str, words: Vec<Bytes>) -> Self {
        let pairs = words.chunks(2).map(|pair| (pair[0].clone(), pair[1].clone()));
        let score = |text: Bytes| String::from_utf8(text).unwrap().parse().unwrap();
        match kind {
            "string" => Self::String(words.concat()),
            "list" => Self::List(words),
            "hash" => Self::Hash(pairs.collect()),
            "set" => Self::Set(words.into_iter().collect()),
            "zset" => Self::SortedSet(pairs.map(|(member, text)| (member, score(text))).collect()),
            _ => panic!("there is no type {kind}"),
        }
    }

    /// Any type, with up to `max_count` elements. It is never empty.
    pub(crate) fn random(rng: &mut Rng, max_count: u32) -> Self {
        let (kind, count) = (rng.u8(..6), 0..rng.u32(1..=max_count));
        let max_len = inputs::pick(rng, &[8, 64, 300]);
        let element = |rng: &mut Rng| inputs::element(rng, max_len);
        match kind {
            0 => Self::String(element(rng)),
            1 => Self::List(count.map(|_| element(rng)).collect()),
            2 => Self::Hash(count.map(|_| (element(rng), element(rng))).collect()),
            3 => Self::Set(count.map(|_| element(rng)).collect()),
            4 => Self::Set(count.map(|_| inputs::integer(rng).to_string().into()).collect()),
            _ => Self::SortedSet(count.map(|_| (element(rng), inputs::score(rng))).collect()),
        }
    }

    pub(crate) fn of<P: Profile>(object: &Object<P>) -> Self {
        match object.kind() {
            Kind::String => Self::String(text(object.as_string().unwrap().get())),
            Kind::List => Self::List(object.as_list().unwrap().iter().map(text).collect()),
            Kind::Set => Self::Set(object.as_set().unwrap().iter().map(text).collect()),
            Kind::Hash => {
                let fields = object.as_hash().unwrap().iter();
                Self::Hash(fields.map(|(field, value)| (text(field), text(value))).collect())
            }
            _ => {
                let members = object.as_sorted_set().unwrap().iter();
                Self::SortedSet(members.map(|(member, score)| (text(member), score)).collect())
            }
        }
    }

    /// An object that gets the elements one by one.
    pub(crate) fn build<P: Profile>(&self) -> Object<P> {
        fn filled<T: Default, I: IntoIterator, R>(
            items: I,
            add: impl Fn(&mut T, I::Item) -> Result<R, redlet_rdb::object::Error>,
        ) -> T {
            let mut value = T::default();
            items.into_iter().for_each(|item| drop(add(&mut value, item).unwrap()));
            value
        }
        match self {
            Self::String(bytes) => Str::try_from(Value::from(bytes)).unwrap().into(),
            Self::List(items) => filled(items, List::push_back).into(),
            Self::Set(items) => filled(items, Set::insert).into(),
            Self::Hash(items) => filled(items, |to: &mut Hash<P>, (a, b)| to.insert(a, b)).into(),
            Self::SortedSet(items) => {
                filled(items, |to: &mut SortedSet<P>, (a, b)| to.insert(a, *b)).into()
            }
        }
    }
}

/// The keys of a file with their values, skipping those that Redlet does not store.
pub(crate) fn load<P: Profile>(source: impl Source) -> Result<Vec<(Bytes, Model)>, Error> {
    let (mut file, mut keys) = (FileReader::new(source).max_len(1 << 16), Vec::new());
    while let Some(record) = file.next_record()? {
        let key = text(record.key());
        if record.unsupported().is_none() {
            keys.extend(record.load_as::<P>()?.map(|object| (key, Model::of(&object))));
        }
    }
    Ok(keys)
}

/// The keys of a file, with no value loaded.
pub(crate) fn keys(source: impl Source) -> Result<Vec<Bytes>, Error> {
    let (mut file, mut keys) = (FileReader::new(source), Vec::new());
    while let Some(record) = file.next_record()? {
        keys.push(text(record.key()));
    }
    Ok(keys)
}
