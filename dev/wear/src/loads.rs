//! The loads, and what is counted under them.

use std::collections::{BTreeMap, VecDeque};

use fastrand::Rng;
use redlet_flash_sim::{Counts, Flash};

pub(crate) const PAGES: usize = 16;
const UPDATES: usize = 20_000;
/// How many commits pass between the boots that are measured. It is prime, so that they fall
/// at many points of a bank.
const BOOT_PERIOD: usize = 331;

/// `dev:NNNNN`
pub(crate) type Key = [u8; 9];
pub(crate) type Value = [u8; 12];
pub(crate) type Reading = [u8; 16];
type Figures = Vec<(&'static str, u64)>;

/// How the data is stored.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shape {
    Keys,
    /// The fields of one hash, where a contender has hashes.
    Fields,
    Queue,
}

#[derive(Clone, Copy)]
pub(crate) enum Change {
    Set(Key, Value),
    Push(Reading),
    Pop,
}

/// What a flash should hold.
#[derive(Default, PartialEq)]
pub(crate) struct Contents {
    pub(crate) map: BTreeMap<Key, Value>,
    pub(crate) queue: VecDeque<Reading>,
}

/// A store on a flash that writes `WRITE` bytes at a time.
pub(crate) trait Contender<const WRITE: usize>: Sized {
    const NAME: &str;

    /// Starts on `flash`, and reads all that it holds.
    fn boot(flash: Flash<WRITE>, shape: Shape) -> (Self, Contents);

    /// Stores `changes`, and returns whether they fitted.
    fn commit(&mut self, changes: &[Change]) -> bool;
}

pub(crate) struct Load {
    pub(crate) name: &'static str,
    shape: Shape,
    /// The keys, fields or readings that are stored before counting starts.
    size: u32,
    pattern: Pattern,
}

enum Pattern {
    /// Updates of any key, committed so many at a time.
    Uniform(usize),
    /// Nine updates in ten are of the first ten keys.
    Skewed,
    /// A push and then a pop, each committed.
    Cycle,
    /// New keys, until one does not fit.
    Fill,
}

pub(crate) const LOADS: [Load; 6] = [
    Load { name: "keys", shape: Shape::Keys, size: 200, pattern: Pattern::Uniform(1) },
    Load { name: "skewed", shape: Shape::Keys, size: 200, pattern: Pattern::Skewed },
    Load { name: "queue", shape: Shape::Queue, size: 500, pattern: Pattern::Cycle },
    Load { name: "batches", shape: Shape::Keys, size: 200, pattern: Pattern::Uniform(20) },
    Load { name: "fields", shape: Shape::Fields, size: 500, pattern: Pattern::Uniform(1) },
    Load { name: "full", shape: Shape::Keys, size: 0, pattern: Pattern::Fill },
];

impl Load {
    pub(crate) fn measure<const WRITE: usize, C: Contender<WRITE>>(&self) -> Figures {
        let (flash, rng) = (Flash::blank(PAGES), &mut Rng::with_seed(1));
        let (store, contents) = C::boot(flash.clone(), self.shape);
        let mut device = Device { flash, store, contents, shape: self.shape };
        let first = |n| if self.shape == Shape::Queue { push(rng) } else { set(n, rng) };
        device.commit(&Vec::from_iter((0..self.size).map(first))).expect("the first data fits");

        let (updates, size) = (0..UPDATES, self.size);
        match self.pattern {
            Pattern::Uniform(batch) => {
                device.wear(updates.map(|_| set(rng.u32(..size), rng)), batch)
            }
            Pattern::Skewed => {
                let pick = |rng: &mut Rng| if rng.u8(..10) < 9 { 0..10 } else { 10..size };
                let update = |_| {
                    let keys = pick(rng);
                    set(rng.u32(keys), rng)
                };
                device.wear(updates.map(update), 1)
            }
            Pattern::Cycle => device.wear(updates.flat_map(|_| [push(rng), Change::Pop]), 1),
            Pattern::Fill => device.fill(rng),
        }
    }
}

fn set(number: u32, rng: &mut Rng) -> Change {
    let key = format!("dev:{number:05}").into_bytes().try_into().expect("it has five digits");
    Change::Set(key, std::array::from_fn(|_| rng.u8(..)))
}

fn push(rng: &mut Rng) -> Change {
    Change::Push(rng.u128(..).to_le_bytes())
}

struct Device<const WRITE: usize, C> {
    flash: Flash<WRITE>,
    store: C,
    contents: Contents,
    shape: Shape,
}

impl<const WRITE: usize, C: Contender<WRITE>> Device<WRITE, C> {
    fn wear(&mut self, changes: impl Iterator<Item = Change>, batch: usize) -> Figures {
        let (mut commits, mut boot) = (Vec::new(), 0);
        for changes in Vec::from_iter(changes).chunks(batch) {
            commits.push(self.commit(changes).expect("an update fits"));
            if commits.len() % (BOOT_PERIOD / batch) == 0 {
                boot = boot.max(self.boot());
            }
        }
        let total = |count: fn(&Counts) -> u64| commits.iter().map(count).sum();
        let worst = |count: fn(&Counts) -> u64| commits.iter().map(count).fold(0, u64::max);
        vec![
            ("programmed", total(|it| it.programmed)),
            ("erases", total(|it| it.erases)),
            ("read", total(|it| it.read)),
            ("worst-programmed", worst(|it| it.programmed)),
            ("worst-erases", worst(|it| it.erases)),
            ("boot-read", boot.max(self.boot())),
        ]
    }

    fn fill(&mut self, rng: &mut Rng) -> Figures {
        let keys = (0..).take_while(|&n| self.commit(&[set(n, rng)]).is_some()).count();
        vec![("keys", keys as u64), ("boot-read", self.boot())]
    }

    /// What it took to store `changes`, if they fitted.
    fn commit(&mut self, changes: &[Change]) -> Option<Counts> {
        self.flash.take_counts();
        self.store.commit(changes).then_some(())?;
        for &change in changes {
            match change {
                Change::Set(key, value) => _ = self.contents.map.insert(key, value),
                Change::Push(reading) => self.contents.queue.push_back(reading),
                Change::Pop => _ = self.contents.queue.pop_front(),
            }
        }
        Some(self.flash.counts())
    }

    /// The bytes that a boot would read now. It must find every commit.
    fn boot(&self) -> u64 {
        let copy = Flash::<WRITE>::holding(self.flash.chip().bytes.clone());
        assert!(C::boot(copy.clone(), self.shape).1 == self.contents, "{} lost data", C::NAME);
        copy.counts().read
    }
}
