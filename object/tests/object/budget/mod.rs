//! Writes within a limit, beside a twin that has none.

mod write;

use std::cell::Cell;
use std::collections::HashSet;
use std::marker::PhantomData;

use redlet_object::budget::{self, Headroom, Pop, Removal, Within};
use redlet_object::{
    BaseProfile, DefaultHashBuilder, Encoding, Error, Hash, Kind, Limits, List, Modern, Object,
    ObjectMut, Profile, Set, SortedSet, Str,
};
use redlet_testkit::{Rng, for_seeds, heap, inputs};

use self::write::{Method, Shape, Write, methods_of, nth_key};

const KINDS: [Kind; 5] = [Kind::String, Kind::List, Kind::Hash, Kind::Set, Kind::SortedSet];

thread_local!(static LIMITS_SEED: Cell<u64> = const { Cell::new(0) });

/// A profile whose limits follow `LIMITS_SEED`.
struct Changing<B>(PhantomData<B>);

impl<B: BaseProfile> Profile for Changing<B> {
    type Base = B;
    type Hasher = DefaultHashBuilder;

    fn limits() -> Limits {
        let (mut limits, seed) = (B::limits(), LIMITS_SEED.get() as usize);
        let pick = |choices: [usize; 4], field: usize| choices[seed >> (2 * field) & 3];
        limits.embstr_bytes = pick([0, 12, 44, 300], 0);
        limits.list_entries = pick([1, 4, 30, usize::MAX], 1);
        limits.list_bytes = pick([40, 96, 300, 8192], 2);
        limits.intset_entries = pick([0, 4, 40, 512], 3);
        limits.packed_bytes = pick([60, 400, 4000, 1 << 30], 4);
        let (entries, value) = (pick([3, 12, 40, 512], 5), pick([8, 64, 255, 1000], 6));
        (limits.hash_entries, limits.set_entries) = (entries, entries);
        (limits.hash_value, limits.set_value, limits.list_value) = (value, value, value);
        (limits.sorted_set_entries, limits.sorted_set_value) = (entries, value);
        limits
    }

    fn hasher() -> DefaultHashBuilder {
        DefaultHashBuilder::new()
    }
}

enum Step {
    Write(Write, usize),
    /// Removes the element at this position, or an end of a list.
    Remove(usize),
    SetLimits(u64),
}

/// A value and its history. Replaying that makes a twin with the same spare capacity, which a
/// clone would not have.
struct Recorded<P: Profile> {
    object: Object<P>,
    steps: Vec<Step>,
}

impl<P: Profile> Recorded<P> {
    fn twin(&self) -> Object<P> {
        let mut twin = empty(self.object.kind());
        for step in &self.steps {
            match *step {
                Step::Write(ref write, bytes) => {
                    _ = write.apply(&mut twin, Some(&Headroom::new(bytes)));
                }
                Step::Remove(position) => remove(&mut twin, position),
                Step::SetLimits(seed) => LIMITS_SEED.set(seed),
            }
        }
        twin
    }

    /// Makes `write` within `bytes`, and checks that it adds no more. Also returns the shortfall.
    fn write(&mut self, write: &Write, bytes: usize) -> (write::Answer, usize) {
        let headroom = Headroom::new(bytes);
        let (answer, added) = write.apply(&mut self.object, Some(&headroom));
        assert!(added <= bytes, "{write:?} added {added} of {bytes}");
        let is_refused = matches!(answer, Err((Error::OutOfMemory, _)));
        assert_eq!(headroom.shortfall() > 0, is_refused, "{write:?}");
        self.steps.push(Step::Write(write.clone(), bytes));
        (answer, headroom.shortfall())
    }

    /// Makes `write` within `bytes`. When refused, it goes on with just the shortfall more.
    fn insist(&mut self, write: &Write, bytes: usize) -> (write::Answer, bool) {
        let (mut write, mut bytes) = (write.clone(), bytes);
        let (mut was_refused, mut is_repeat) = (false, false);
        loop {
            let (before, copy) = (self.object.heap_bytes(), self.object.try_clone().unwrap());
            let (answer, shortfall) = self.write(&write, bytes);
            let Err((Error::OutOfMemory, completed)) = answer else { return (answer, was_refused) };
            if completed == 0 {
                assert!(!is_repeat, "{write:?} was refused its shortfall");
                assert_eq!(self.object, copy, "{write:?}");
            }
            if !write.method.is_batch() {
                let layout = (self.object.encoding(), self.object.heap_bytes());
                assert_eq!(layout, (copy.encoding(), before), "{write:?}");
            }
            write.entries.drain(..completed);
            bytes = before + bytes + shortfall - self.object.heap_bytes();
            (was_refused, is_repeat) = (true, completed == 0);
        }
    }
}

fn empty<P: Profile>(kind: Kind) -> Object<P> {
    match kind {
        Kind::String => Str::default().into(),
        Kind::List => List::default().into(),
        Kind::Hash => Hash::default().into(),
        Kind::Set => Set::default().into(),
        _ => SortedSet::default().into(),
    }
}

/// Removes an element. From a list or a set that is prepared first, and then frees what was said
/// even on a full heap.
fn remove<P: Profile>(object: &mut Object<P>, position: usize) {
    let key = nth_key(object, position).unwrap_or_default();
    let mut expected = object.try_clone().unwrap();
    let bytes = match (object.view_mut(), expected.view_mut()) {
        (ObjectMut::List(list), ObjectMut::List(expected)) => {
            let pop = if position.is_multiple_of(2) {
                expected.pop_front_with(|_| ());
                Pop::front(list).unwrap()
            } else {
                expected.pop_back_with(|_| ());
                Pop::back(list).unwrap()
            };
            let bytes = list.heap_bytes() - pop.freed();
            heap::full(|| pop.apply(list));
            bytes
        }
        (ObjectMut::Set(set), ObjectMut::Set(expected)) => {
            expected.remove(&key);
            let removal = Removal::of(set, &key).unwrap();
            let bytes = set.heap_bytes() - removal.freed();
            heap::full(|| removal.apply(set));
            bytes
        }
        (ObjectMut::Hash(hash), ObjectMut::Hash(expected)) => {
            assert_eq!(hash.remove(&key), expected.remove(&key));
            return;
        }
        (ObjectMut::SortedSet(set), ObjectMut::SortedSet(expected)) => {
            assert_eq!(set.remove(&key), expected.remove(&key));
            return;
        }
        _ => return,
    };
    assert_eq!((object.heap_bytes(), &*object), (bytes, &expected));
}

/// The bound that `most_growth` gives for `write`, if it adds or replaces one known element.
fn most_growth<P: Profile>(object: &Object<P>, write: &Write) -> Option<usize> {
    let (key, value) = (write.entries[0].key.len(), write.entries[0].value.len());
    let bytes = match (object.kind(), write.method) {
        (_, Method::Extend | Method::ExtendFront | Method::SetRange) => return None,
        (Kind::String, Method::IncrementFloat) => return None,
        (Kind::String | Kind::List, _) => value,
        (Kind::Hash, Method::Insert) => key + value,
        (Kind::Hash, _) => return None,
        _ => key,
    };
    Some(budget::most_growth(object, bytes))
}

fn run<P: Profile>(kind: Kind, refused: &mut HashSet<Method>, rng: &mut Rng) {
    let shape = Shape::random(rng);
    let mut subject = Recorded::<P> { object: empty(kind), steps: Vec::new() };
    let mut twin = empty::<P>(kind);
    for step in 0..100 {
        if step == 0 || rng.u8(..25) == 0 {
            LIMITS_SEED.set(rng.u64(..));
            subject.steps.push(Step::SetLimits(LIMITS_SEED.get()));
        }
        for _ in 0..if rng.u8(..12) == 0 { rng.usize(..30) } else { 0 } {
            let position = rng.usize(..=twin.len());
            remove(&mut twin, position);
            remove(&mut subject.object, position);
            subject.steps.push(Step::Remove(position));
        }

        let write = Write::random(&twin, shape, rng);
        let bound = most_growth(&twin, &write);
        let (expected, cost) = write.apply(&mut twin, None);
        assert!(bound.is_none_or(|bound| cost <= bound), "{write:?} added {cost} of {bound:?}");

        if cost == 0 || (rng.u8(..4) > 0 && refused.contains(&write.method)) {
            let bytes = cost + inputs::pick(rng, &[0, 0, 1, 40]);
            assert_eq!(subject.write(&write, bytes).0, expected, "{write:?} within {bytes}");
            assert_eq!((&subject.object, subject.object.encoding()), (&twin, twin.encoding()));
            // A write that frees as well as takes may go with less spare capacity than the twin.
            let frees =
                write.method.is_bounded() || (kind, write.method) == (Kind::List, Method::Set);
            if frees && subject.object.heap_bytes() != twin.heap_bytes() {
                twin = subject.twin();
            }
        } else {
            let bytes = [0, cost - 1, rng.usize(..cost)][rng.usize(..3)];
            let (answer, was_refused) = subject.insist(&write, bytes);
            assert_eq!(answer.map_err(|(error, _)| error), expected.map_err(|(error, _)| error));
            assert_eq!(subject.object, twin, "{write:?} within {bytes}");
            refused.extend(was_refused.then_some(write.method));
            twin = subject.twin();
        }
        assert_eq!(subject.object.heap_bytes(), twin.heap_bytes(), "{write:?}");
    }
}

fn a_write_is_charged_what_it_takes<P: Profile>() {
    for kind in KINDS {
        let mut refused = HashSet::new();
        for_seeds(10, |rng| run::<P>(kind, &mut refused, rng));
        // Chance seldom reaches an integer that is too long to hold inline.
        refused.insert(Method::BytesMut);
        assert!(methods_of(kind).iter().all(|method| refused.contains(method)), "{refused:?}");
    }
}
for_profiles!(a_write_is_charged_what_it_takes:
    embedded = Embedded, modern = Modern, classic = Classic,
    changing_embedded = super::Changing<Embedded>, changing_modern = super::Changing<Modern>,
    changing_classic = super::Changing<Classic>);

fn a_write_on_a_nearly_full_heap_stays_within_its_limit<P: Profile>() {
    for kind in KINDS {
        for_seeds(4, |rng| {
            let (mut object, shape) = (empty::<P>(kind), Shape::random(rng));
            for _ in 0..200 {
                let write = Write::random(&object, shape, rng);
                let (bytes, free) = (rng.usize(..1000) >> rng.u8(..8), rng.usize(..5000));
                let (copy, headroom) = (object.try_clone().unwrap(), Headroom::new(bytes));
                let (answer, added) =
                    heap::limited(free, || write.apply(&mut object, Some(&headroom)));
                assert!(added <= bytes, "{write:?} added {added} of {bytes}");
                assert!(!matches!(answer, Err((_, 0))) || object == copy, "{write:?}");
            }
        });
    }
}
for_profiles!(a_write_on_a_nearly_full_heap_stays_within_its_limit);

#[test]
fn a_refused_field_leaves_no_growth_behind() {
    let (mut hash, headroom) = (Hash::new(), Headroom::new(70));
    hash.insert("a", 1).unwrap();
    let before = hash.heap_bytes();
    let result = Within::new(&mut hash, &headroom).insert(&[b'f'; 60], &[b'v'; 60]);
    assert_eq!((result, hash.heap_bytes()), (Err(Error::OutOfMemory), before));
}

#[test]
fn an_integer_needs_headroom_to_become_a_long_text() {
    let (mut string, none) = (Str::try_from_value(i64::MAX).unwrap(), Headroom::new(0));
    assert_eq!(Within::new(&mut string, &none).bytes_mut(), Err(Error::OutOfMemory));
    let enough = Headroom::new(none.shortfall());
    assert_eq!(Within::new(&mut string, &enough).bytes_mut().unwrap(), b"9223372036854775807");
    assert_eq!(string.heap_bytes(), none.shortfall());
}

#[test]
fn a_bounded_push_stays_within_its_limit_however_little_the_heap_has_free() {
    let mut stored = 0;
    for free in (0..3000).step_by(20) {
        // The first node has one element left, and the last is full.
        let (mut list, element) = (List::new(), &[b'x'; 100]);
        list.try_extend([element; 12]).unwrap();
        list.trim(3, -1);
        let (before, none) = (list.heap_bytes(), Headroom::new(0));
        let push = || Within::new(&mut list, &none).push_back_bounded(element, 9);
        stored += usize::from(heap::limited(free, push).is_ok());
        assert!(list.heap_bytes() <= before, "{free} B free");
    }
    assert!(stored > 0);
}

#[test]
fn popping_an_empty_quicklist_frees_nothing() {
    let mut list = List::with_profile(Modern);
    list.insert_before("missing", &[b'x'; 9000]).unwrap();
    assert_eq!((list.encoding(), Pop::back(&list).unwrap().freed()), (Encoding::Quicklist, 0));
}

#[test]
fn a_refusal_by_the_allocator_is_no_shortfall() {
    let (mut list, headroom) = (List::new(), Headroom::new(1000));
    let result = heap::full(|| Within::new(&mut list, &headroom).push_back(1));
    assert_eq!((result, headroom.shortfall()), (Err(Error::OutOfMemory), 0));
}

#[test]
fn an_element_that_could_never_be_kept_is_not_copied() {
    let (huge, headroom) = (&[b'x'; 5000], Headroom::new(100).max_element(4999));
    let (results, usage) = heap::measure(|| {
        [
            Within::new(&mut Str::new(), &headroom).set(huge).err(),
            Within::new(&mut List::new(), &headroom).push_back(huge).err(),
            Within::new(&mut Hash::new(), &headroom).insert("field", huge).err(),
            Within::new(&mut Set::new(), &headroom).insert(huge).err(),
            Within::new(&mut SortedSet::new(), &headroom)
                .insert_if(huge, 1.0, <_>::default())
                .err(),
        ]
    });
    assert_eq!((results, usage.requests), ([Some(Error::TooLarge); 5], 0));
}
