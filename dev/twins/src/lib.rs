//! Checks a keyspace under a budget against a twin with none. It runs on the host and on a board.
//!
//! The twin shows what each write really takes. The other keyspace is then given exactly that much,
//! or less.

#![no_std]

extern crate alloc;

mod profile;
mod refusals;
mod write;

use alloc::vec;

use fastrand::Rng;
use redlet_keyspace::{Classic, Embedded, Error, Keyspace, Modern, Policy, Profile};

pub use crate::refusals::{Refusing, round_with_refusals};

use crate::profile::{Drifting, change_limits};
use crate::write::Write;

/// How often each case came up, so that a run can show that it tested them all.
#[derive(Debug, Default)]
pub struct Tally {
    /// Writes that grew a keyspace to exactly its budget.
    pub exact_fits: u32,
    evictions: u32,
    refusals: u32,
    other_errors: u32,
    expired_keys_gave_way: u32,
    loads_over_budget: u32,
}

impl Tally {
    /// Panics if a case never came up.
    pub fn assert_all_were_seen(&self) {
        let failures = [self.refusals, self.other_errors];
        let rescues = [self.evictions, self.expired_keys_gave_way, self.loads_over_budget];
        assert!(self.exact_fits > 0 && !failures.contains(&0) && !rescues.contains(&0), "{self:?}");
    }
}

/// Makes `steps` random writes under a random profile and policy, and panics if a promise is broken.
///
/// The limits are global, so only one round may run at a time.
pub fn round(rng: &mut Rng, steps: usize, tally: &mut Tally) {
    match rng.u8(..3) {
        0 => round_under::<Drifting<Embedded>>(rng, steps, tally),
        1 => round_under::<Drifting<Modern>>(rng, steps, tally),
        _ => round_under::<Drifting<Classic>>(rng, steps, tally),
    }
}

fn round_under<P: Profile>(rng: &mut Rng, steps: usize, tally: &mut Tally) {
    let (policy, names) = (pick(rng, Policy::ALL), pick(rng, &[6, 6, 30, 200]));
    let mut held =
        Keyspace::<P>::default().with_policy(pick(rng, &[policy, policy, Policy::NoEviction]));
    let mut twin = Keyspace::<P>::default();
    for step in 0..steps {
        if step % 50 == 0 {
            change_limits(rng);
        }
        let now = held.time() + rng.u64(..10);
        held.set_time(now);
        twin.set_time(now);

        let (write, before) = (Write::random(rng, names), twin.heap_bytes());
        let expected = write.apply(&mut twin);
        let needed = twin.heap_bytes().max(before);
        let is_tight = needed > before && rng.u8(..8) == 0;
        let budget = if is_tight { rng.usize(before..needed) } else { needed };
        held.set_budget(Some(budget));

        let old_stats = held.stats();
        let answer = write.apply(&mut held);
        let evicted = held.stats().evicted - old_stats.evicted;
        assert!(held.heap_bytes() <= budget, "{write:?} passed the budget");
        if !is_tight {
            assert_eq!((answer, evicted), (expected, 0), "{write:?} fits");
            tally.exact_fits += u32::from(needed > before);
            tally.other_errors += u32::from(answer.is_err());
        } else if answer.is_ok() {
            assert_eq!(answer, expected, "{write:?}");
            tally.evictions += u32::from(evicted > 0);
            tally.expired_keys_gave_way += u32::from(held.stats().expired > old_stats.expired);
        } else if answer == Err(Error::OutOfMemory) {
            assert_eq!(held.len(), held.iter().count(), "{write:?} left expired keys");
            assert!(evicted == 0 || write.is_batch(), "{write:?} evicted in vain");
            tally.refusals += 1;
        } else {
            assert_eq!((answer, evicted), (Err(Error::TooLarge), 0), "{write:?}");
        }
        if answer.is_ok() {
            assert!(write.keys().all(|key| held.peek(key) == twin.peek(key)), "{write:?}");
            assert!(write.keys().all(|key| held.deadline(key) == twin.deadline(key)), "{write:?}");
        }
        if step % 25 == 0 {
            load_own_snapshot(&mut held, tally);
        }
        // Copies of one keyspace are laid out alike, so the two are twins again.
        if is_tight || held.heap_bytes() != twin.heap_bytes() {
            assert!(is_tight || held == twin, "{write:?}");
            twin = held.try_clone().unwrap();
            held = held.try_clone().unwrap();
            twin.set_budget(None);
        }
    }
}

fn load_own_snapshot<P: Profile>(keys: &mut Keyspace<P>, tally: &mut Tally) {
    keys.set_budget(Some(keys.heap_bytes()));
    let mut file = vec![0; keys.save().remaining()];
    keys.save().read(&mut file);
    let rebooted = Keyspace::<P>::default().with_policy(keys.policy());
    let mut rebooted = rebooted.with_budget(keys.heap_bytes());
    rebooted.set_time(keys.time());
    let loaded = rebooted.load(&file[..]).unwrap();
    assert!(loaded == *keys && loaded.budget() == keys.budget());
    tally.loads_over_budget += u32::from(loaded.heap_bytes() > keys.heap_bytes());
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}
