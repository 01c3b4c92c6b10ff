//! One device, from blank flash through many boots.

use redlet_flash::{Clock, Error, Found, Options};
use redlet_keyspace::{Keyspace, Policy};
use redlet_testkit::Rng;
use redlet_testkit::inputs::pick;

use crate::hardware::{self, AnyStore, Hardware, Outcome};
use crate::model::Model;
use crate::writes::write;

/// What a run has been through.
#[derive(Debug, Default)]
pub(crate) struct Tally {
    reboots: u64,
    torn_tails: u64,
    commits: u64,
    failed_commits: u64,
    refused_as_full: u64,
    formats: u64,
    expired: u64,
    evicted: u64,
}

pub(crate) struct Device {
    hardware: Box<dyn Hardware>,
    model: Model,
    rng: Rng,
    clock: Clock,
    budget: usize,
    names: u8,
    time: u64,
}

impl Device {
    pub(crate) fn new(rng: &mut Rng) -> Self {
        let (hardware, clock) =
            (hardware::random(rng), pick(rng, &[Clock::Restarts, Clock::Absolute]));
        Self {
            budget: hardware.bank().0 * pick(rng, &[1, 2, 8]),
            hardware,
            model: Model::new(clock),
            clock,
            names: pick(rng, &[5, 12, 60]),
            time: 0,
            rng: rng.fork(),
        }
    }

    /// Mounts, checks what is found, and works until the power is cut or there is a reset.
    pub(crate) fn boot(&mut self, tally: &mut Tally) {
        let options =
            Options::new(self.clock).journal_bytes(pick(&mut self.rng, &[40, 512, 512, 2048]));
        let store = &mut *self.hardware.store(self.rng.bool(), options);
        let policy = pick(&mut self.rng, &[Policy::AllKeysLru, Policy::VolatileTtl]);
        let keys = &mut Keyspace::new().with_budget(self.budget).with_policy(policy);
        self.hardware.chip().repair();
        hardware::sabotage(&*self.hardware, &mut self.rng);

        tally.reboots += 1;
        tally.torn_tails += u64::from(self.mount(store, keys) == Found::Recovered);
        for _ in 0..pick(&mut self.rng, &[0, 1, 2, 10, 60]) {
            if self.hardware.chip().has_power {
                self.work(store, keys, tally);
            }
        }
        tally.expired += keys.stats().expired;
        tally.evicted += keys.stats().evicted;
        self.time = keys.time();
    }

    fn mount(&mut self, store: &mut dyn AnyStore, keys: &mut Keyspace) -> Found {
        let start = if self.clock == Clock::Absolute { self.time } else { 0 };
        keys.set_time(start + self.rng.u64(..300));
        // A mount may report the outage of the bus, and must succeed once that is over.
        let mut attempts = (0..4).map(|_| store.mount(keys));
        let found = attempts.find(|result| !matches!(result, Err(Error::Flash(_))));
        let found = found.expect("the flash stays unreadable").expect("a mount failed");
        assert_ne!(found, Found::Damaged, "a cut was taken for decay");
        self.model.check(keys);
        found
    }

    fn work(&mut self, store: &mut dyn AnyStore, keys: &mut Keyspace, tally: &mut Tally) {
        keys.set_time(keys.time() + self.rng.u64(..40));
        for _ in 0..pick(&mut self.rng, &[0, 1, 1, 1, 2, 3, 12]) {
            write(keys, &mut self.rng, self.names);
        }
        let result = match self.rng.u32(..500) {
            0 => return self.format(store, keys, tally),
            1..4 => {
                self.mount(store, keys);
                return;
            }
            4..30 => return assert!(matches!(store.prepare(), Ok(_) | Err(Error::Flash(_)))),
            30..35 => store.compact(keys),
            _ => store.commit(keys),
        };
        self.judge(result, store, keys, tally);
    }

    fn judge(
        &mut self,
        result: Outcome<()>,
        store: &dyn AnyStore,
        keys: &mut Keyspace,
        tally: &mut Tally,
    ) {
        let usage = store.usage(keys).unwrap();
        match result {
            Ok(()) => {
                assert!(
                    usage.image <= usage.capacity,
                    "what was appended does not fit as an image"
                );
                self.model.committed(keys);
                tally.commits += 1;
            }
            Err(Error::Flash(_)) => {
                self.model.attempted(keys);
                tally.failed_commits += 1;
            }
            Err(Error::Full { needed, capacity }) => {
                assert!(needed > capacity && (needed, capacity) == (usage.image, usage.capacity));
                keys.retain(|_, _| self.rng.u8(..4) != 0);
                tally.refused_as_full += 1;
            }
            Err(error) => panic!("a commit failed: {error}"),
        }
    }

    fn format(&mut self, store: &mut dyn AnyStore, keys: &mut Keyspace, tally: &mut Tally) {
        tally.formats += 1;
        if store.format().is_ok() {
            return self.model.committed(&Keyspace::new());
        }
        self.model.attempted(&Keyspace::new());
        if self.hardware.chip().has_power {
            self.mount(store, keys);
        }
    }
}
