//! Flashes of several shapes behind one trait, and what makes them fail.

use std::cell::RefMut;

use redlet_flash::{Clock, Error, Found, Options, Store, Usage, asynch};
use redlet_flash_sim::{Chip, Failed, Failure, Flash, Operation, run};
use redlet_keyspace::Keyspace;
use redlet_testkit::Rng;
use redlet_testkit::inputs::pick;

pub(crate) type Outcome<T> = Result<T, Error<Failed>>;

pub(crate) trait Hardware {
    fn chip(&self) -> RefMut<'_, Chip>;

    /// A new store, blocking or not.
    fn store(&self, is_async: bool, options: Options) -> Box<dyn AnyStore>;

    /// The bytes in a bank, and those at its start that hold its header and its votes.
    fn bank(&self) -> (usize, usize);
}

pub(crate) trait AnyStore {
    fn mount(&mut self, keys: &mut Keyspace) -> Outcome<Found>;
    fn commit(&mut self, keys: &mut Keyspace) -> Outcome<()>;
    fn compact(&mut self, keys: &mut Keyspace) -> Outcome<()>;
    fn prepare(&mut self) -> Outcome<bool>;
    fn format(&mut self) -> Outcome<()>;
    fn usage(&self, keys: &Keyspace) -> Outcome<Usage>;
}

/// A blank flash of 2 to 16 pages.
pub(crate) fn random(rng: &mut Rng) -> Box<dyn Hardware> {
    let pages = pick(rng, &[2, 2, 3, 4, 6, 8, 16]);
    let hardware: Box<dyn Hardware> = match rng.u8(..7) {
        // These are slow to tear, so they are few.
        _ if rng.u8(..50) == 0 => Box::new(Flash::<32, { 128 << 10 }>::blank(2)),
        0 => Box::new(Flash::<1, 512, 4>::blank(pages)),
        1 => Box::new(Flash::<2, 1024>::blank(pages)),
        2 => Box::new(Flash::<4, 128>::blank(pages * 4)),
        3 => Box::new(Flash::<4, 2048>::blank(pages)),
        4 => Box::new(Flash::<8, 512>::blank(pages)),
        5 => Box::new(Flash::<16, 1024>::blank(pages)),
        _ => Box::new(Flash::<32, 256>::blank(pages * 4)),
    };
    hardware.chip().rng = rng.fork();
    hardware.chip().has_ecc = rng.u8(..4) == 0;
    hardware
}

/// Makes operations fail until the power is cut. Those that change banks are rare and delicate, so
/// they are picked on.
pub(crate) fn sabotage(hardware: &dyn Hardware, rng: &mut Rng) {
    let ((bank, prefix), mut rng) = (hardware.bank(), rng.fork());
    let (odds, odds_of_rare) =
        (pick(&mut rng, &[8, 40, 200, 2000]), pick(&mut rng, &[3, 10, 50, 200]));
    // The first writes after a mount are those that recover from the last cut.
    let mut early_writes = pick(&mut rng, &[0, 0, 4]);
    let (mut reads, first_failure) = (0u32.., rng.u32(..200));
    let outage = first_failure..first_failure + rng.u32(..12);
    hardware.chip().sabotage(move |operation| {
        let odds = match operation {
            Operation::Read(_) => {
                // A bus that fails for a while must not pass for a torn word.
                return reads.next().filter(|read| outage.contains(read)).map(|_| Failure::Error);
            }
            Operation::Write(_) if early_writes > 0 => {
                early_writes -= 1;
                3
            }
            Operation::Write(range) if range.start % bank >= prefix => odds,
            Operation::Write(_) | Operation::Erase(_) => odds_of_rare,
        };
        let failures = [Failure::PowerCut, Failure::PowerCut, Failure::Error, Failure::Hang];
        (rng.u32(..odds) == 0).then(|| pick(&mut rng, &failures))
    });
}

impl<const W: usize, const P: usize, const R: usize> Hardware for Flash<W, P, R> {
    fn chip(&self) -> RefMut<'_, Chip> {
        Flash::chip(self)
    }

    fn store(&self, is_async: bool, options: Options) -> Box<dyn AnyStore> {
        if is_async {
            Box::new(asynch::Store::new(self.clone(), self.region(), options).unwrap())
        } else {
            Box::new(Store::new(self.clone(), self.region(), options).unwrap())
        }
    }

    fn bank(&self) -> (usize, usize) {
        let bank = self.region().len() / P / 2 * P;
        let usage =
            self.store(false, Options::new(Clock::Restarts)).usage(&Keyspace::new()).unwrap();
        (bank, bank - usage.capacity as usize)
    }
}

macro_rules! any_store {
    ($($store:ident)::+, $finish:expr) => {
        impl<const W: usize, const P: usize, const R: usize> AnyStore for $($store)::+<Flash<W, P, R>> {
            fn mount(&mut self, keys: &mut Keyspace) -> Outcome<Found> {
                $finish(self.mount(keys))
            }

            fn commit(&mut self, keys: &mut Keyspace) -> Outcome<()> {
                $finish(self.commit(keys))
            }

            fn compact(&mut self, keys: &mut Keyspace) -> Outcome<()> {
                $finish(self.compact(keys))
            }

            fn prepare(&mut self) -> Outcome<bool> {
                $finish(self.prepare())
            }

            fn format(&mut self) -> Outcome<()> {
                $finish(self.format())
            }

            fn usage(&self, keys: &Keyspace) -> Outcome<Usage> {
                self.usage(keys)
            }
        }
    };
}

any_store!(Store, std::convert::identity);
any_store!(asynch::Store, run_or_drop);

fn run_or_drop<T>(future: impl Future<Output = Outcome<T>>) -> Outcome<T> {
    run(future).unwrap_or(Err(Error::Flash(Failed(Failure::Hang))))
}
