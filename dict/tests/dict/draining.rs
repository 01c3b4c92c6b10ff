//! Moving entries out: `drain`, `extract_if` and the owning iterators.

use std::collections::{BTreeMap, BTreeSet};

use redlet_dict::{BytesDict, DictSet, KeyDict};
use redlet_testkit::{for_seeds, heap, inputs};

use crate::squares;

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort();
    items
}

#[test]
fn an_extraction_visits_each_entry_once_and_may_stop_early() {
    for_seeds(40, |rng| {
        // Keys of many sizes, so that a removal moves records of some pages and not of others.
        let mut model = BTreeMap::new();
        (0..rng.u32(..600)).for_each(|n| _ = model.insert(inputs::element(rng, 40), n));
        let mut dict = KeyDict::try_from_iter(model.iter().map(|(key, &n)| (key, n))).unwrap();
        let (divisor, limit) = (rng.u32(1..5), inputs::pick(rng, &[0, 1, 50, usize::MAX]));

        let mut visited = BTreeSet::new();
        let extraction = dict.extract_if(|key, n| {
            assert!(visited.insert(key.to_vec()));
            *n += 1;
            n.is_multiple_of(divisor)
        });
        let removed = sorted(extraction.with_keys(<[u8]>::to_vec).take(limit));

        assert!(removed.len() == limit || visited.len() == model.len());
        let expected = model.extract_if(.., |key, n| {
            *n += u32::from(visited.contains(key));
            visited.contains(key) && n.is_multiple_of(divisor)
        });
        assert_eq!(removed, sorted(expected));
        assert_eq!(dict, KeyDict::try_from_iter(model.iter().map(|(key, &n)| (key, n))).unwrap());
    });
}

#[test]
fn every_type_extracts_what_is_selected() {
    let mut dict = squares(0..100);
    let mut keyed = KeyDict::try_from_iter(squares(0..100)).unwrap();
    let mut set = DictSet::try_from_iter(0..100).unwrap();
    assert_eq!(dict.extract_if(|_, _| true).size_hint(), (0, Some(100)));
    assert_eq!(sorted(dict.extract_if(|&key, _| key < 3)), [(0, 0), (1, 1), (2, 4)]);
    assert_eq!(sorted(keyed.extract_if(|key, _| key == b"7" || key == b"12")), [49, 144]);
    assert_eq!(sorted(set.extract_if(|&member| member > 97)), [98, 99]);
    assert_eq!((dict, keyed.len(), set.len()), (squares(3..100), 98, 98));
}

#[test]
fn an_extraction_frees_as_much_as_removals_do_even_on_a_full_heap() {
    let (mut extracted, mut thinned) = (squares(0..2000), squares(0..2000));
    heap::full(|| {
        assert_eq!(extracted.extract_if(|&key, _| key >= 100).count(), 1900);
        (100..2000).for_each(|key| _ = thinned.remove(&key));
        assert_eq!(extracted.heap_bytes(), thinned.heap_bytes());
        assert_eq!(extracted.extract_if(|_, _| true).count(), 100);
    });
    assert_eq!(extracted.heap_bytes(), 0);
}

#[test]
fn a_drain_empties_at_once_and_frees_what_it_does_not_yield() {
    heap::assert_no_leak(|| {
        let (mut dict, mut set) = (squares(0..4), DictSet::try_from_iter(0..3).unwrap());
        let (pairs, members) = heap::full(|| (dict.drain(), set.drain()));
        assert_eq!([dict.len(), dict.heap_bytes(), set.len(), set.heap_bytes()], [0; 4]);
        assert_eq!(sorted(pairs), [(0, 0), (1, 1), (2, 4), (3, 9)]);
        assert_eq!(sorted(members), [0, 1, 2]);

        let mut keyed = KeyDict::try_from_iter((0..200).map(|key| (key, Box::new(key)))).unwrap();
        let mut values = keyed.drain();
        assert!(values.nth(49).is_some() && keyed.is_empty());
        assert_eq!(values.len(), 150);
    });
}

#[test]
fn keys_and_values_are_lent_and_moved() {
    let mut dict = squares(1..4);
    dict.values_mut().for_each(|value| *value += 1);
    assert_eq!(sorted(dict.try_clone().unwrap().into_keys()), [1, 2, 3]);
    assert_eq!(sorted(dict.into_values()), [2, 5, 10]);

    let mut keyed = KeyDict::try_from_iter([("a", 1), ("b", 2), ("a", 3)]).unwrap();
    keyed.values_mut().for_each(|value| *value *= 10);
    assert_eq!(
        (sorted(keyed.keys()), sorted(keyed.values())),
        (vec![&b"a"[..], b"b"], vec![&20, &30])
    );
    assert_eq!(sorted(keyed.try_clone().unwrap().into_values()), [20, 30]);
    assert_eq!(sorted(keyed.into_values().with_keys(|key| key[0])), [(b'a', 30), (b'b', 20)]);

    let mut bytes = BytesDict::try_from_iter([("a", "--"), ("b", "-")]).unwrap();
    for (key, value) in &mut bytes {
        value.fill(key[0].to_ascii_uppercase());
    }
    assert_eq!(sorted(bytes.keys().zip(bytes.values())), [(&b"a"[..], &b"AA"[..]), (b"b", b"B")]);
    assert_eq!(bytes.get_mut("c"), None);
}
