//! Finding the expired keys that nothing has asked for.

use redlet_pool::Half;

use crate::{Keyspace, Profile};

/// The steps of a sweep that a write makes before each eviction.
const STEPS_PER_EVICTION: usize = 4;

/// How far the sweep has got, and what it knows of the deadlines.
#[repr(C, packed(4))]
pub(crate) struct Sweep {
    cursor: u32,
    /// No deadline is earlier than this. Until the time passes it, there is nothing to look for.
    earliest: u64,
    /// The earliest deadline that has been seen or set during this lap of the table.
    earliest_of_lap: u64,
}

impl Sweep {
    pub(crate) const fn new() -> Self {
        Self { cursor: 0, earliest: 0, earliest_of_lap: 0 }
    }

    /// Takes account of a deadline that is about to be set, in a table that has `others`.
    #[inline]
    pub(crate) fn note(&mut self, deadline: Option<u64>, others: usize) {
        if let Some(deadline) = deadline {
            self.note_deadline(deadline, others);
        }
    }

    #[inline(never)]
    fn note_deadline(&mut self, deadline: u64, others: usize) {
        if others == 0 {
            (self.earliest, self.earliest_of_lap) = (u64::MAX, u64::MAX);
        }
        self.earliest = self.earliest.min(deadline);
        self.earliest_of_lap = self.earliest_of_lap.min(deadline);
    }
}

impl<P: Profile> Keyspace<P> {
    /// Removes expired keys that nothing has asked for, and returns how many.
    ///
    /// Each of the `steps` looks at about two of the keys that have deadlines, going on from the
    /// last call. It stops early once it knows that no key has expired. Call it from the main loop.
    #[doc(alias = "activeExpireCycle")]
    #[inline(never)]
    pub fn sweep(&mut self, steps: usize) -> usize {
        let (len, mut steps_left) = (self.len(), steps);
        while steps_left > 0 && self.may_have_expired_keys() {
            // An empty bucket is no step, since a small table has more of them than keys.
            steps_left -= usize::from(self.sweep_bucket());
        }
        let removed = len - self.len();
        self.stats.expired += removed as u64;
        removed
    }

    /// Removes a few expired keys, and tells whether it found any. Unless `is_last_resort`, it
    /// gives up after a few steps.
    #[inline]
    pub(crate) fn remove_some_expired(&mut self, is_last_resort: bool) -> bool {
        while self.may_have_expired_keys() {
            let has_removed = self.sweep(STEPS_PER_EVICTION) > 0;
            if has_removed || !is_last_resort {
                return has_removed;
            }
        }
        false
    }

    #[inline]
    fn may_have_expired_keys(&self) -> bool {
        self.volatile_len() > 0 && self.tables.sweep.earliest < self.time()
    }

    /// Sweeps the bucket at the cursor, and tells whether it held any key.
    fn sweep_bucket(&mut self) -> bool {
        let (now, tables, mut has_keys) = (self.time(), &mut self.tables, false);
        let (sweep, totals) = (&mut tables.sweep, &mut tables.totals);
        let cursor = tables.keys.scan_retain(Half::Timed, sweep.cursor.into(), &mut |stored| {
            has_keys = true;
            let deadline = stored.deadline().unwrap_or(u64::MAX);
            if deadline < now {
                totals.remove(stored);
            } else {
                sweep.earliest_of_lap = sweep.earliest_of_lap.min(deadline);
            }
            now <= deadline
        });
        sweep.cursor = cursor as u32;
        if cursor == 0 {
            (sweep.earliest, sweep.earliest_of_lap) = (sweep.earliest_of_lap, u64::MAX);
        }
        has_keys
    }
}
