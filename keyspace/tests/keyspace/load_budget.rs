//! How far a load may pass the budget.

use redlet_keyspace::rdb::ErrorKind;
use redlet_keyspace::{Classic, Embedded, Error, Keyspace, Kind, Modern, Policy, Profile};
use redlet_keyspace::{Expiry, SaveOptions, Value};
use redlet_testkit::{for_seeds, heap, inputs};

use crate::snapshot::saved;

const COLLECTIONS: [Kind; 4] = [Kind::List, Kind::Hash, Kind::Set, Kind::SortedSet];

fn add<P: Profile>(
    keys: &mut Keyspace<P>,
    (key, kind): (i64, Kind),
    element: Value<'_>,
) -> Result<(), Error> {
    match kind {
        Kind::List => keys.list_mut(key)?.push_back(element),
        Kind::Hash => keys.hash_mut(key)?.insert(element, element).map(drop),
        Kind::Set => keys.set_mut(key)?.insert(element).map(drop),
        _ => keys.sorted_set_mut(key)?.insert(element, 0.5).map(drop),
    }
}

#[test]
fn a_keyspace_full_of_collections_loads_whole_and_near_its_budget() {
    fn check<P: Profile>() {
        for_seeds(24, |rng| {
            let (budget, names) = (rng.usize(2000..8000), inputs::pick(rng, &[1, 3, 40]));
            let (kind, width) = (inputs::pick(rng, &COLLECTIONS), inputs::pick(rng, &[0, 9, 70]));
            let mut keys = Keyspace::<P>::default().with_budget(budget);
            let rebooted = keys.try_clone().unwrap().with_policy(Policy::AllKeysLru);
            (0..)
                .map(|number| (number % names, format!("{number:x<width$}")))
                .try_for_each(|(key, element)| add(&mut keys, (key, kind), (&element).into()))
                .unwrap_err();

            let file = saved(&keys, SaveOptions::new().portable(rng.bool()));
            let loaded = rebooted.load(&*file).unwrap();
            assert!(loaded == keys, "{kind:?}");
            assert!(loaded.heap_bytes() <= budget + budget / 4, "{kind:?} in {budget} B");
        });
    }
    check::<Embedded>();
    check::<Modern>();
    check::<Classic>();
}

#[test]
fn a_full_cache_with_keys_of_many_lengths_loads_whole_and_near_its_budget() {
    for (budget, lengths) in (2000..6000).step_by(500).zip((3..7).cycle()) {
        let mut keys = Keyspace::new().with_budget(budget).with_policy(Policy::AllKeysLru);
        for number in 0..400 {
            let width = 8 * (1 + number % lengths);
            let expiry = if number % 7 == 0 { Expiry::After(9) } else { Expiry::Never };
            keys.set_with(&format!("{number:x<width$}"), 1, expiry).unwrap();
        }
        let loaded = keys.load(&*saved(&keys, SaveOptions::new())).unwrap();
        assert!(keys.iter().all(|(key, object)| loaded.peek(key) == Some(object)));
        assert!(loaded.heap_bytes() <= budget + budget / 16, "{budget} B");
    }
}

#[test]
fn a_servers_file_is_held_to_the_budget() {
    let records: Vec<u8> = (0..60).flat_map(|number| [0, 1, b'A' + number, 0]).collect();
    let own = [b"REDIS0011", &records[..], b"\xff", &[0; 8]].concat();
    let servers = [b"REDIS0011\xfa\x05ctime\x011", &own[9..]].concat();
    let budget = Keyspace::new().load(&*own).unwrap().heap_bytes() - 1;

    let cache = Keyspace::new().with_budget(budget).with_policy(Policy::AllKeysLru);
    assert_eq!(cache.load(&*own).unwrap().len(), 60);
    assert!(cache.load(&*servers).unwrap().heap_bytes() <= budget);
}

#[test]
fn a_collection_far_over_the_budget_is_refused_before_it_is_built() {
    for kind in COLLECTIONS {
        let mut keys = Keyspace::new();
        (0..6000).for_each(|number| add(&mut keys, (0, kind), Value::Int(number)).unwrap());
        let file = saved(&keys, SaveOptions::new());
        // The heap would run out first if the whole value were built.
        let refused = heap::limited(7000, || Keyspace::new().with_budget(1000).load(&*file));
        assert_eq!(refused.unwrap_err().kind(), ErrorKind::TooLarge, "{kind:?}");
    }
}
