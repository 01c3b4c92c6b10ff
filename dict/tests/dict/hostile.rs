//! Callers that lie, panic or forget. They may get wrong answers, but no value is dropped twice,
//! and the sanitizer and the test allocator find nothing.

use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::mem::ManuallyDrop;
use std::rc::Rc;

use redlet_dict::{BytesDict, Dict, DictSet, KeyDict, Prng, Random};
use redlet_testkit::unwind::{Bomb, burn, explode, panics};
use redlet_testkit::{for_seeds, heap};

use crate::{bent, squares};

#[test]
fn a_hasher_that_never_repeats_itself_loses_no_memory() {
    for_seeds(3, |rng| {
        let state = Cell::new(Prng::new(rng.u32(..)));
        let hasher = bent(|_| {
            let mut random = state.take();
            let hash = random.next_u32() & 0x01ff;
            state.set(random);
            hash.into()
        });
        heap::assert_no_leak(|| {
            let (mut dict, mut len) = (BytesDict::with_hasher(hasher), 0);
            for step in 0..4000 {
                let key = rng.u8(..30);
                match rng.u32(..4000) {
                    draw if draw > step => len += usize::from(dict.insert(key, step).unwrap()),
                    draw if draw % 2 == 0 => len -= usize::from(dict.remove(key)),
                    _ => len -= dict.pop_random_with(&mut || rng.u32(..), |_, _| 1).unwrap_or(0),
                }
            }
            assert_eq!((dict.len(), dict.iter().count()), (len, len));
        });
    });
}

#[test]
fn a_hasher_that_panics_during_a_split_hides_no_entry() {
    let fuse = Cell::new(0);
    let mut dict = Dict::with_hasher(bent(|hash| {
        burn(&fuse);
        hash
    }));
    let mut interrupted = 0;
    for key in 0..600 {
        fuse.set(2 + key % 5);
        interrupted += u32::from(panics(|| dict.insert(key, Box::new(key))));
    }
    fuse.set(0);
    assert!(interrupted > 50);
    assert_eq!(dict.iter().count(), 600);
    (0..600).for_each(|key| assert_eq!(dict.remove(&key), Some(Box::new(key))));
}

/// A key that hashes like every other, and whose equality is up to a function.
struct Fickle<F>(F, Rc<()>);

impl<F> Hash for Fickle<F> {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl<F: Fn() -> bool> PartialEq for Fickle<F> {
    fn eq(&self, _: &Self) -> bool {
        self.0()
    }
}

impl<F: Fn() -> bool> Eq for Fickle<F> {}

#[test]
fn equality_that_lies_and_panics_drops_each_key_once() {
    let (calls, alive) = (Cell::new(0_u32), Rc::new(()));
    let equal = || match calls.replace(calls.get() + 1) {
        call if call % 499 == 0 => explode(),
        call => call % 301 == 0,
    };
    let mut set = DictSet::new();
    for step in 0..600 {
        let key = Fickle(equal, alive.clone());
        panics(|| if step % 3 == 0 { set.remove(&{ key }) } else { set.insert(key).unwrap() });
        assert_eq!(Rc::strong_count(&alive), 1 + set.len());
    }
    assert!(set.len() > 20 && set.iter().all(|key| Rc::ptr_eq(&key.1, &alive)));
    drop(set);
    assert_eq!(Rc::strong_count(&alive), 1);
}

#[test]
fn a_panicking_destructor_leaves_the_rest_in_place() {
    let removals: [fn(&mut KeyDict<Bomb>); 6] = [
        |dict| dict.clear(),
        |dict| dict.extract_if(|_, _| true).for_each(drop),
        |dict| (0..200).for_each(|key| drop(dict.remove(key))),
        |dict| _ = (0..200).fold(0, |cursor, _| dict.scan_retain(cursor, |_, _| false)),
        |dict| dict.retain(|_, _| false),
        |dict| while dict.pop_random_with(&mut Prng::new(1), |_, _| ()).is_some() {},
    ];
    for remove_all in removals {
        let (drops, fuse) = ([const { Cell::new(0) }; 200], Cell::new(70));
        heap::assert_no_leak(|| {
            let mut dict = KeyDict::new();
            dict.try_extend((0..).zip(drops.iter().map(|drops| Bomb { drops, fuse: &fuse })))
                .unwrap();
            assert!(panics(|| remove_all(&mut dict)));
            assert_eq!(dict.len(), 130);
            (0..)
                .zip(&drops)
                .for_each(|(key, drops)| assert_eq!(dict.contains_key(key), drops.get() == 0));
        });
        assert!(drops.iter().all(|drops| drops.get() == 1));
    }
}

#[test]
fn a_destructor_that_panics_while_the_container_is_dropped_frees_the_rest() {
    let (drops, fuse) = (Cell::new(0), Cell::new(30));
    heap::assert_no_leak(|| {
        let mut dict = Dict::new();
        dict.try_extend((0..100).map(|key| (key, Bomb { drops: &drops, fuse: &fuse }))).unwrap();
        assert!(panics(|| drop(dict)));
    });
    assert_eq!(drops.get(), 100);
}

#[test]
fn a_panicking_callback_keeps_the_entries_that_it_has_not_removed() {
    let (mut dict, fuse) = (squares(0..300), Cell::new(101));
    let refuse = |_: &u32, _: &mut u32| {
        burn(&fuse);
        false
    };
    assert!(panics(|| dict.retain(refuse)));
    assert_eq!((0..300).filter(|key| dict.get(key) == Some(&(key * key))).count(), 200);

    let mut dict = BytesDict::new();
    dict.insert("key", "value").unwrap();
    assert!(panics(|| dict.pop_random_with(&mut Prng::new(1), |_, _| explode())));
    assert!(dict.contains_key("key"));
}

#[test]
fn forgotten_and_abandoned_iterators_do_no_harm() {
    let alive = Rc::new(());
    let mut dict = Dict::new();
    dict.try_extend((0..100).map(|key| (key, alive.clone()))).unwrap();
    let mut forgotten = ManuallyDrop::new(dict.iter_mut());
    assert!(forgotten.next().is_some());
    assert_eq!(dict.iter().count(), 100);

    let mut owned = dict.into_iter();
    assert!(owned.nth(39).is_some());
    assert_eq!((owned.len(), Rc::strong_count(&alive)), (60, 61));
    drop(owned);
    assert_eq!(Rc::strong_count(&alive), 1);
}

#[test]
fn a_forgotten_extraction_leaves_a_working_map() {
    heap::assert_no_leak(|| {
        for taken in [1, 150, 300] {
            let mut dict = squares(0..300);
            let mut forgotten = ManuallyDrop::new(dict.extract_if(|_, _| true));
            let removed: Vec<_> = forgotten.by_ref().take(taken).collect();
            assert_eq!((dict.len(), dict.iter().count()), (300 - taken, 300 - taken));
            dict.try_extend(removed).unwrap();
            assert_eq!(dict, squares(0..300));
        }
    });
}

#[test]
fn a_destructor_that_panics_in_a_dropped_drain_frees_the_rest() {
    let (drops, fuse) = (Cell::new(0), Cell::new(30));
    heap::assert_no_leak(|| {
        let bombs = (0..100).map(|key| (key, Bomb { drops: &drops, fuse: &fuse }));
        let mut dict = KeyDict::try_from_iter(bombs).unwrap();
        assert!(panics(|| dict.drain().nth(9).is_some()));
        assert_eq!((dict.len(), dict.heap_bytes(), drops.get()), (0, 0, 100));
    });
}

/// Each operation calls `burn` from all its callbacks, and so does the hasher. None asks for a
/// removal, so every entry must survive a panic at any of those calls.
#[test]
fn a_panic_at_any_call_loses_no_entry_and_keeps_the_counts_true() {
    let fuse = Cell::new(0);
    let hasher = bent(|hash| {
        burn(&fuse);
        hash
    });
    let tick = || {
        burn(&fuse);
        false
    };
    let entries = |keys: std::ops::Range<u32>| keys.map(|key| (key, key));
    type Operation<'a, S> = &'a dyn Fn(&mut KeyDict<u32, S>);
    let operations: [Operation<_>; 10] = [
        &|dict| dict.try_extend(entries(60..70).filter(|_| !tick())).unwrap(),
        &|dict| dict.try_reserve(80).unwrap(),
        &|dict| drop(dict.try_clone()),
        &|dict| dict.retain(|_, _| !tick()),
        &|dict| _ = dict.scan_retain(0, |_, _| !tick()),
        &|dict| _ = dict.extract_if(|_, _| tick()).count(),
        &|dict| _ = dict.entry(99).or_insert_with(|| tick().into()),
        &|dict| _ = dict.entry(5).and_modify(|_| _ = tick()),
        &|dict| {
            _ = dict.pop_sampled_with(&mut Prng::new(1), 5, |_, _| tick().then_some(0), |_, _| ())
        },
        &|dict| _ = dict.random(&mut || u32::from(tick())),
    ];
    for (number, operation) in operations.iter().enumerate() {
        let interrupted = (1..).take_while(|&calls| {
            let ((dict, panicked), usage) = heap::measure(|| {
                let mut dict = KeyDict::with_hasher(hasher.clone());
                dict.try_extend(entries(0..64)).unwrap();
                fuse.set(calls);
                let panicked = panics(|| operation(&mut dict));
                (dict, panicked)
            });
            fuse.set(0);
            assert_eq!(
                (dict.heap_bytes() as isize, dict.len()),
                (usage.growth, dict.iter().count())
            );
            assert!((0..64).all(|key| dict.get(key) == Some(&key)), "operation {number}");
            panicked
        });
        assert!(interrupted.count() > 0, "operation {number} made no call");
    }
}

#[test]
fn an_entry_stays_if_converting_its_key_panics() {
    let mut dict = KeyDict::try_from_iter([("key", 1)]).unwrap();
    assert!(panics(|| dict.extract_if(|_, _| true).with_keys(|_| explode()).count()));
    assert_eq!(dict.get("key"), Some(&1));
}
