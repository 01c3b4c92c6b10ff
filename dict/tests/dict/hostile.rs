//! Callers that lie, panic or forget. They may get wrong answers, but no value is dropped twice,
//! and the sanitizer and the test allocator find nothing.

use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::mem::ManuallyDrop;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;

use redlet_dict::{BytesDict, Dict, DictSet, KeyDict, Prng, Random};
use redlet_testkit::{for_seeds, heap};

use crate::{bent, squares};

/// Panics without the message that would clutter the output.
fn explode() -> ! {
    resume_unwind(Box::new(()))
}

fn panics<R>(work: impl FnOnce() -> R) -> bool {
    catch_unwind(AssertUnwindSafe(work)).is_err()
}

/// Panics at the call that takes it from 1 to 0.
fn burn(fuse: &Cell<u32>) {
    if fuse.replace(fuse.get().saturating_sub(1)) == 1 {
        explode();
    }
}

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

/// Counts its drops, and panics in the one that its fuse picks.
struct Bomb<'a> {
    drops: &'a Cell<u32>,
    fuse: &'a Cell<u32>,
}

impl Drop for Bomb<'_> {
    fn drop(&mut self) {
        self.drops.update(|drops| drops + 1);
        burn(self.fuse);
    }
}

#[test]
fn a_panicking_destructor_leaves_the_rest_in_place() {
    let removals: [fn(&mut KeyDict<Bomb>); 3] = [
        |dict| dict.clear(),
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
fn a_panicking_callback_keeps_what_it_has_not_refused() {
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
