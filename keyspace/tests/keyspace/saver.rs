//! Saving a keyspace that changes between the saver's calls.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::hash::{BuildHasher, Hasher};

use redlet_keyspace::{
    Classic, Embedded, Expiry, Keyspace, Limits, Modern, Policy, Profile, SaveError, SaveOptions,
    Saver,
};
use redlet_testkit::inputs::pick;
use redlet_testkit::{Rng, for_seeds, heap};

use crate::model::{Bytes, Contents, Model};
use crate::operation::Operation;
use crate::{filled, key, tighten};

/// A profile whose keys have only five hashes, which differ from one keyspace to the next.
struct Colliding;

#[derive(Clone)]
struct ByteSum(u64);

impl Hasher for ByteSum {
    fn write(&mut self, bytes: &[u8]) {
        self.0 += bytes.iter().map(|&byte| u64::from(byte)).sum::<u64>();
    }

    fn finish(&self) -> u64 {
        (self.0 % 5).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    }
}

impl BuildHasher for ByteSum {
    type Hasher = Self;

    fn build_hasher(&self) -> Self {
        self.clone()
    }
}

impl Profile for Colliding {
    type Base = Embedded;
    type Hasher = ByteSum;

    fn limits() -> Limits {
        Embedded::limits()
    }

    fn hasher() -> ByteSum {
        thread_local!(static SEED: Cell<u64> = const { Cell::new(0) });
        ByteSum(SEED.replace(SEED.get() + 1))
    }
}

/// Appends one call's bytes to `file`, and tells whether there were any.
fn step<P: Profile>(
    saver: &mut Saver<P>,
    keys: &mut Keyspace<P>,
    size: usize,
    file: &mut Vec<u8>,
) -> Result<bool, SaveError> {
    let buffer = &mut [0; 4096][..size];
    let len = saver.read(keys, buffer)?;
    file.extend(&buffer[..len]);
    Ok(len > 0)
}

fn finish<P: Profile>(mut saver: Saver<P>, keys: &mut Keyspace<P>, mut file: Vec<u8>) -> Model {
    while step(&mut saver, keys, 16, &mut file).unwrap() {}
    loaded(&file)
}

/// Loading checks the checksum, and refuses a key that is there twice.
fn loaded(file: &[u8]) -> Model {
    Model::of(&Keyspace::new().load(file).unwrap())
}

/// Writes at random, and makes the table of keys grow or shrink several times over.
fn disturb<P: Profile>(rng: &mut Rng, keys: &mut Keyspace<P>) {
    keys.set_time(keys.time() + rng.u64(..3));
    for _ in 0..rng.u8(..3) {
        let _ = Operation::random(rng, keys.time(), 30).apply(keys);
    }
    match rng.u8(..60) {
        0 => (0..rng.usize(..90)).for_each(|number| keys.set(&key(number), 1).unwrap()),
        1..4 => keys.retain(|name, _| !name.starts_with(b"key:")),
        _ => {}
    }
}

/// Saves while `disturb` runs, with the heap full for the share `starved` of the calls. Tells
/// whether the save was finished.
fn check_against_history<P: Profile>(rng: &mut Rng, starved: f32) -> bool {
    let mut keys = Keyspace::<P>::default().with_policy(Policy::AllKeysLru);
    (0..30).for_each(|_| disturb(rng, &mut keys));
    let mut saver = keys.saver_with(SaveOptions::new().portable(rng.bool()));
    let mut history = BTreeMap::<Bytes, Vec<(Contents, Option<u64>)>>::new();
    let mut lasting: Vec<_> = Model::of(&keys).keys.into_keys().collect();
    let (mut file, most) = (Vec::with_capacity(1 << 16), pick(rng, &[24, 100, 400]));
    loop {
        let now = Model::of(&keys).keys;
        lasting.retain(|name| now.contains_key(name));
        now.into_iter().for_each(|(name, state)| history.entry(name).or_default().push(state));

        let size = rng.usize(1..most);
        let mut read = || step(&mut saver, &mut keys, size, &mut file);
        match if rng.f32() < starved { heap::full(read) } else { read() } {
            Ok(true) => disturb(rng, &mut keys),
            Ok(false) => break,
            Err(SaveError::OutOfMemory) if starved > 0.0 => {}
            Err(SaveError::KeyChanged) if starved > 0.0 => return false,
            Err(error) => panic!("{error}"),
        }
    }
    let saved = loaded(&file).keys;
    assert!(lasting.iter().all(|name| saved.contains_key(name)));
    for (name, state) in saved {
        assert!(history[&name].contains(&state), "{name:?} never was {state:?}");
    }
    true
}

#[test]
fn each_lasting_key_is_written_once_as_it_was_at_some_moment() {
    for_seeds(12, |rng| {
        assert!(check_against_history::<Embedded>(rng, 0.0));
        assert!(check_against_history::<Modern>(rng, 0.0));
        assert!(check_against_history::<Classic>(rng, 0.0));
        assert!(check_against_history::<Colliding>(rng, 0.0));
    });
}

#[test]
fn on_a_full_heap_a_file_is_right_or_unfinished() {
    let mut outcomes = [0; 2];
    for_seeds(30, |rng| {
        outcomes[usize::from(check_against_history::<Embedded>(rng, 1.0))] += 1;
        outcomes[usize::from(check_against_history::<Colliding>(rng, 0.5))] += 1;
    });
    assert!(outcomes.iter().all(|&count| count >= 5), "{outcomes:?}");
}

/// A keyspace of one long list, and a saver that has given the first bytes of it.
fn halfway() -> (Keyspace, Saver, Vec<u8>) {
    let mut keys = Keyspace::new();
    keys.list_mut("queue")
        .unwrap()
        .try_extend((0..500).map(key).collect::<Vec<_>>().iter())
        .unwrap();
    keys.set_expiry("queue", Expiry::At(100)).unwrap();
    let (mut saver, mut file) = (keys.saver(), Vec::with_capacity(1 << 14));
    while file.len() < 100 {
        step(&mut saver, &mut keys, 50, &mut file).unwrap();
    }
    (keys, saver, file)
}

#[test]
fn a_value_is_finished_from_its_copy() {
    let (mut keys, saver, file) = halfway();
    let before = Model::of(&keys);
    keys.remove("queue");
    assert_eq!(finish(saver, &mut keys, file), before);
}

#[test]
fn the_copy_gives_way_to_a_write_before_any_key_does() {
    for policy in [Policy::NoEviction, Policy::AllKeysRandom] {
        let (mut keys, saver, file) = halfway();
        let queue = Model::of(&keys).contents(b"queue");
        keys.set_policy(policy);
        heap::limited(0, || keys.set("page", &[7; 2000])).unwrap();
        keys.set_time(101);
        assert_eq!(finish(saver, &mut keys, file).contents(b"queue"), queue);
    }
}

#[test]
fn with_no_copy_a_change_to_what_was_read_is_an_error() {
    let changes: [fn(&mut Keyspace); 4] = [
        |keys| keys.list_mut("queue").unwrap().set(0, "key:other").unwrap(),
        |keys| keys.list_mut("queue").unwrap().push_back(1).unwrap(),
        |keys| _ = keys.set_expiry("queue", Expiry::At(99)),
        Keyspace::clear,
    ];
    for change in changes {
        let (mut keys, mut saver, mut file) = halfway();
        heap::limited(0, || keys.set("page", &[7; 2000])).unwrap();
        change(&mut keys);
        for _ in 0..2 {
            assert_eq!(step(&mut saver, &mut keys, 50, &mut file), Err(SaveError::KeyChanged));
        }
    }
}

#[test]
fn it_takes_one_copy_outside_the_budget_and_gives_it_back() {
    let mut keys = filled(Policy::NoEviction, 50);
    (0..4).for_each(|number| keys.set(number, &[7; 1000]).unwrap());
    tighten(&mut keys);
    let (mut saver, mut file) = (keys.saver(), Vec::with_capacity(1 << 14));
    let (before, mut most) = (heap::live_bytes(), 0);
    while step(&mut saver, &mut keys, 64, &mut file).unwrap() {
        most = most.max(heap::live_bytes() - before);
        assert_eq!(Some(keys.heap_bytes()), keys.budget());
    }
    assert!((900..1300).contains(&most) && heap::live_bytes() == before, "{most}");

    let (mut keys, saver, _) = halfway();
    assert!(heap::measure(|| saver.cancel(&mut keys)).1.growth < -4000);
}

#[test]
fn keys_that_fit_the_buffer_take_no_memory() {
    let mut keys = filled(Policy::AllKeysLfu, 300);
    let (mut saver, mut file) = (keys.saver(), Vec::with_capacity(1 << 14));
    let (_, usage) = heap::measure(|| while step(&mut saver, &mut keys, 32, &mut file).unwrap() {});
    assert_eq!((usage.requests, loaded(&file)), (0, Model::of(&keys)));
}

#[test]
fn two_savers_never_mix_their_keys() {
    for newcomer in 0..20 {
        let mut keys = Keyspace::new();
        keys.set("first", &[1; 300]).unwrap();
        let mut saves = [(); 2].map(|()| (keys.saver(), Vec::new()));
        // Each stops after the type of its first key, so their files are alike so far.
        for (saver, file) in &mut saves {
            (0..12).for_each(|_| assert_eq!(step(saver, &mut keys, 1, file), Ok(true)));
            keys.set(newcomer, &[2; 300]).unwrap();
        }
        for (saver, file) in saves {
            assert!(finish(saver, &mut keys, file).keys.contains_key(&b"first"[..]));
        }
    }
}

#[test]
fn deadlines_stay_on_one_clock_however_it_is_moved() {
    for file_time in [None, Some(0), Some(1_800_000_000_000)] {
        let mut keys = Keyspace::new();
        keys.rebase_time(7000);
        (0..100).for_each(|number| keys.set_with(number, 1, Expiry::After(5000)).unwrap());
        let options = file_time.map_or(SaveOptions::new(), |at| SaveOptions::new().file_time(at));
        let (mut saver, mut file) = (keys.saver_with(options), Vec::new());
        for time in [1_700_000_000_000, 3, 90_000] {
            step(&mut saver, &mut keys, 300, &mut file).unwrap();
            keys.set_time(keys.time() + 1000);
            keys.rebase_time(time);
        }
        let saved = finish(saver, &mut keys, file).keys;
        let deadline = Some(file_time.unwrap_or(7000) + 5000);
        assert!(saved.len() == 100 && saved.values().all(|state| state.1 == deadline));
    }
}

#[test]
fn a_keyspace_with_another_order_of_keys_is_refused() {
    let mut keys = Keyspace::with_profile(Colliding);
    (0..40).for_each(|number| keys.set(number, 1).unwrap());
    let (mut saver, mut file) = (keys.saver(), Vec::new());
    step(&mut saver, &mut keys, 64, &mut file).unwrap();
    let mut copy = keys.try_clone().unwrap();
    assert_eq!(step(&mut saver, &mut copy, 64, &mut file), Err(SaveError::KeyspaceReplaced));
}
