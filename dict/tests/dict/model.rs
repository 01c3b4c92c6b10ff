//! Seeded operations, in waves that fill a container and drain it.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::BuildHasher;

use redlet_dict::{BytesDict, DefaultHashBuilder, Dict, DictSet, KeyDict, Prng};
use redlet_testkit::{Rng, for_seeds, heap, inputs};

use crate::{Model, assert_holds, bent};

enum Step {
    Insert,
    Remove,
    Change,
    Pop,
    /// Something that touches every entry, followed by a full comparison.
    Sweep,
}

fn steps(rng: &mut Rng, wave: u32) -> impl Iterator<Item = Step> + use<> {
    let mut rng = rng.fork();
    (0..4 * wave).map(move |step| match (rng.u32(..200), (step / wave).is_multiple_of(2)) {
        (0, _) => Step::Sweep,
        (1..20, _) => Step::Change,
        (20..40, _) | (40..180, true) => Step::Insert,
        (40..180, false) => Step::Pop,
        _ => Step::Remove,
    })
}

fn key(rng: &mut Rng) -> Vec<u8> {
    if rng.u8(..8) == 0 { inputs::element(rng, 300) } else { format!("k{}", rng.u32(..900)).into() }
}

fn check_bytes_dict(rng: &mut Rng, hasher: impl BuildHasher + Clone, wave: u32) {
    let (mut dict, mut model) = (BytesDict::with_hasher(hasher), Model::new());
    let mut random = Prng::new(rng.u32(..));
    for step in steps(rng, wave) {
        let (key, value) = (key(rng), inputs::element(rng, 300));
        assert_eq!(dict.get(&key), model.get(&key).map(Vec::as_slice));
        match step {
            Step::Change if model.contains_key(&key) && rng.bool() => {
                dict.get_mut(&key).unwrap().reverse();
                model.get_mut(&key).unwrap().reverse();
            }
            Step::Insert | Step::Change => {
                let before = dict.heap_bytes() as isize;
                let (is_new, usage) = heap::measure(|| dict.insert(&key, &value));
                assert_eq!(dict.heap_bytes() as isize - before, usage.growth);
                assert_eq!(is_new, Ok(model.insert(key, value).is_none()));
            }
            Step::Remove => assert_eq!(dict.remove(&key), model.remove(&key).is_some()),
            Step::Pop => {
                let take = |key: &[u8], value: &[u8]| assert_eq!(model.remove(key).unwrap(), value);
                assert_eq!(dict.is_empty(), dict.pop_random_with(&mut random, take).is_none());
            }
            Step::Sweep => {
                dict.values_mut().for_each(|value| value.sort());
                model.values_mut().for_each(|value| value.sort());
                dict.retain(|_, kept| kept != value);
                model.retain(|_, kept| *kept != value);
                dict.try_reserve(rng.usize(..200)).unwrap();
                assert_holds(&dict, &model);
                assert_holds(&dict.try_clone().unwrap(), &model);
            }
        }
    }
    assert_holds(&dict, &model);
}

#[test]
fn bytes_dict_matches_a_map() {
    for_seeds(4, |rng| {
        heap::assert_no_leak(|| check_bytes_dict(rng, DefaultHashBuilder::new(), 1200))
    });
}

#[test]
fn bytes_dict_matches_a_map_when_most_keys_collide() {
    for_seeds(2, |rng| check_bytes_dict(rng, bent(|hash| hash & 0x51), 400));
}

#[test]
fn key_dict_matches_a_map() {
    for_seeds(3, |rng| {
        let (mut dict, mut model) = (KeyDict::new(), BTreeMap::new());
        let mut random = Prng::new(rng.u32(..));
        for step in steps(rng, 1000) {
            let (key, value) = (key(rng), Box::new(rng.u32(..1000)));
            assert_eq!(dict.get(&key), model.get(&key));
            match step {
                Step::Insert => {
                    assert_eq!(dict.insert(&key, value.clone()), Ok(model.insert(key, value)))
                }
                Step::Remove => assert_eq!(dict.remove(&key), model.remove(&key)),
                Step::Change => {
                    dict.get_or_insert_with(&key, || value.clone()).unwrap();
                    **dict.get_mut(&key).unwrap() += 1;
                    **model.entry(key).or_insert(value) += 1;
                }
                Step::Pop => {
                    let popped =
                        dict.pop_random_with(&mut random, |key, value| (key.to_vec(), **value));
                    assert_eq!(popped.is_none(), model.is_empty());
                    popped.inspect(|(key, value)| assert_eq!(*model.remove(key).unwrap(), *value));
                }
                Step::Sweep => {
                    dict.iter_mut().for_each(|(_, value)| **value += 3);
                    model.values_mut().for_each(|value| **value += 3);
                    dict.retain(|_, value| **value % 8 != 0);
                    model.retain(|_, value| **value % 8 != 0);
                    let copy = dict.try_clone().unwrap();
                    let entries = copy.iter().map(|(key, value)| (key.to_vec(), value.clone()));
                    assert_eq!(entries.collect::<BTreeMap<_, _>>(), model);
                }
            }
            assert_eq!(dict.len(), model.len());
        }
    });
}

#[test]
fn dict_matches_a_map() {
    for_seeds(3, |rng| {
        let (mut dict, mut model) = (Dict::new(), BTreeMap::new());
        for step in steps(rng, 1000) {
            let (key, value) = (key(rng), rng.u64(..1000));
            assert_eq!(dict.get_key_value(&key[..]), model.get_key_value(&key));
            match step {
                Step::Insert => {
                    assert_eq!(dict.insert(key.clone(), value), Ok(model.insert(key, value)))
                }
                Step::Remove => assert_eq!(dict.remove_entry(&key[..]), model.remove_entry(&key)),
                Step::Change => {
                    *dict.get_or_insert_with(key.clone(), || value).unwrap() *= 2;
                    *dict.get_mut(&key).unwrap() += 1;
                    model.entry(key).and_modify(|old| *old = 2 * *old + 1).or_insert(2 * value + 1);
                }
                Step::Pop => match dict.pop_random(&mut || rng.u32(..)) {
                    Some((key, value)) => assert_eq!(model.remove(&key), Some(value)),
                    None => assert!(model.is_empty()),
                },
                Step::Sweep => {
                    dict.iter_mut().for_each(|(key, value)| *value += key.len() as u64);
                    model.iter_mut().for_each(|(key, value)| *value += key.len() as u64);
                    dict.retain(|_, value| *value > 100);
                    model.retain(|_, value| *value > 100);
                    assert_eq!(dict.keys().collect::<BTreeSet<_>>(), model.keys().collect());
                    assert_eq!(dict.values().sum::<u64>(), model.values().sum());
                    assert_eq!(BTreeMap::from_iter(dict.try_clone().unwrap()), model);
                }
            }
            assert_eq!(dict.len(), model.len());
        }
    });
}

#[test]
fn dict_set_matches_a_set() {
    for_seeds(3, |rng| {
        let (mut set, mut model) = (DictSet::new(), BTreeSet::new());
        for step in steps(rng, 1000) {
            let member = rng.u16(..900);
            assert_eq!(set.get(&member), model.get(&member));
            match step {
                Step::Insert => assert_eq!(set.insert(member), Ok(model.insert(member))),
                Step::Remove => assert_eq!(set.remove(&member), model.remove(&member)),
                Step::Change => assert_eq!(set.take(&member), model.take(&member)),
                Step::Pop => match set.pop_random(&mut || rng.u32(..)) {
                    Some(member) => assert!(model.remove(&member)),
                    None => assert!(model.is_empty()),
                },
                Step::Sweep => {
                    set.retain(|kept| kept % 16 != member % 16);
                    model.retain(|kept| kept % 16 != member % 16);
                    assert_eq!(BTreeSet::from_iter(set.try_clone().unwrap()), model);
                }
            }
            assert_eq!(set.len(), model.len());
        }
    });
}
