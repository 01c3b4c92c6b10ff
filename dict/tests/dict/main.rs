//! The four containers against `std`'s, a full heap, and hashers and values that misbehave.

#[cfg(feature = "aborting")]
mod aborting;
mod draining;
mod entry;
mod full_heap;
mod hostile;
mod memory;
mod model;
mod sampling;
mod scan;
#[cfg(feature = "serde")]
mod serde;
mod traits;

use std::collections::BTreeMap;
use std::hash::{BuildHasher, Hasher};
use std::ops::Range;

use redlet_dict::{BytesDict, DefaultHashBuilder, Dict};

/// The default hasher, with its result passed through a function.
#[derive(Clone)]
struct Bent<F, H = DefaultHashBuilder>(F, H);

fn bent<F: Fn(u64) -> u64 + Clone>(bend: F) -> Bent<F> {
    Bent(bend, DefaultHashBuilder::new())
}

impl<F: Fn(u64) -> u64 + Clone> BuildHasher for Bent<F> {
    type Hasher = Bent<F, <DefaultHashBuilder as BuildHasher>::Hasher>;

    fn build_hasher(&self) -> Self::Hasher {
        Bent(self.0.clone(), self.1.build_hasher())
    }
}

impl<F: Fn(u64) -> u64, H: Hasher> Hasher for Bent<F, H> {
    fn write(&mut self, bytes: &[u8]) {
        self.1.write(bytes);
    }

    fn finish(&self) -> u64 {
        self.0(self.1.finish())
    }
}

/// Each of `keys`, with its square.
fn squares(keys: Range<u32>) -> Dict<u32, u32> {
    Dict::try_from_iter(keys.map(|key| (key, key * key))).unwrap()
}

type Model = BTreeMap<Vec<u8>, Vec<u8>>;

fn bytes_dict(model: &Model) -> BytesDict {
    BytesDict::try_from_iter(model).unwrap()
}

/// Compares by iterating and by looking up, which take different routes to an entry.
#[track_caller]
fn assert_holds(dict: &BytesDict<impl BuildHasher>, model: &Model) {
    let expected = model.iter().map(|(key, value)| (&key[..], &value[..]));
    let mut entries: Vec<_> = dict.iter().collect();
    entries.sort();
    assert!(entries.into_iter().eq(expected.clone()), "{dict:?} is not {model:?}");
    expected.for_each(|(key, value)| assert_eq!(dict.get(key), Some(value)));
    assert_eq!((dict.len(), dict.iter().len()), (model.len(), model.len()));
}
