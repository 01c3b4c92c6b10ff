//! Deadlines.

use redlet_base::Quota;
use redlet_object::budget::Headroom;
use redlet_pool::Half;

use crate::budget::Refusal;
use crate::eviction::Spared;
use crate::sweep::Sweep;
use crate::tables::Stored;
use crate::{Error, Keyspace, Profile, Value};

/// What becomes of a key's deadline. Times are milliseconds on the clock given to
/// [`Keyspace::set_time`].
///
/// A key lasts through its deadline, and is gone a millisecond later. As in Redis, setting a
/// deadline that is not in the future removes the key at once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Expiry {
    /// It has none.
    #[default]
    #[doc(alias = "PERSIST")]
    Never,
    /// It keeps the one that it has, if any.
    #[doc(alias = "KEEPTTL")]
    Keep,
    /// It is this time.
    #[doc(alias = "PXAT")]
    At(u64),
    /// It is this long from now.
    #[doc(alias = "PX")]
    After(u64),
}

impl<P: Profile> Keyspace<P> {
    /// The deadline of `key`, if it exists and has one.
    #[doc(alias("EXPIRETIME", "PEXPIRETIME"))]
    pub fn deadline<'k>(&self, key: impl Into<Value<'k>>) -> Option<u64> {
        self.live(&key.into().text())?.deadline()
    }

    /// The milliseconds left to `key`, if it exists and has a deadline.
    #[doc(alias("TTL", "PTTL"))]
    pub fn time_to_live<'k>(&self, key: impl Into<Value<'k>>) -> Option<u64> {
        self.deadline(key)?.checked_sub(self.time())
    }

    /// Changes the deadline of `key`, and tells whether there was such a key.
    ///
    /// # Errors
    ///
    /// A key's first deadline takes memory, and may be refused as any write is. Moving or clearing
    /// a deadline cannot fail.
    #[doc(alias("EXPIRE", "PEXPIRE", "EXPIREAT", "PEXPIREAT", "PERSIST"))]
    pub fn set_expiry<'k>(
        &mut self,
        key: impl Into<Value<'k>>,
        expiry: Expiry,
    ) -> Result<bool, Error> {
        self.apply_expiry(&key.into().text(), expiry)
    }

    fn apply_expiry(&mut self, key: &[u8], expiry: Expiry) -> Result<bool, Error> {
        let key = self.tables.key(key);
        let Some(old) = self.visit(key).map(Stored::deadline) else { return Ok(false) };
        if self.is_over(expiry) {
            self.tables.remove(key);
            return Ok(true);
        }
        let (deadline, spared) = (self.resolve(expiry, old), &Spared::only(key));
        let mut attempt = |keys: &mut Self| {
            let headroom = Headroom::new(keys.free_bytes());
            keys.tables.set_deadline(key, deadline, Quota::of(&headroom)).map_err(|error| {
                Refusal::of_table(
                    error,
                    &headroom,
                    keys.least_record_cost(spared, Half::Timed),
                    key.bytes,
                )
            })
        };
        // Only a first deadline is a write that may evict.
        if attempt(self).is_err() {
            self.retry(spared, &mut attempt)?;
        }
        Ok(true)
    }

    /// Sets the clock to `millis` and moves every deadline with it, so that each key keeps its time
    /// to live and its idle time. O(n).
    ///
    /// Call it instead of [`set_time`](Self::set_time) when the clock jumps without time passing, as
    /// on the first answer from SNTP.
    ///
    /// ```
    /// use redlet_keyspace::{Expiry, Keyspace};
    ///
    /// let mut keys = Keyspace::new();
    /// keys.set_with("lease", "10.0.0.7", Expiry::After(5_000))?;
    /// keys.rebase_time(1_800_000_000_000);
    /// assert_eq!(keys.time_to_live("lease"), Some(5_000));
    /// # Ok::<(), redlet_keyspace::Error>(())
    /// ```
    pub fn rebase_time(&mut self, millis: u64) {
        self.sweep(usize::MAX);
        let now = self.time();
        self.tables.keys.map_deadlines(|deadline| shift(deadline, now, millis));
        if self.volatile_len() > 0 {
            self.tables.totals.recorder.rebased(now, millis);
        }
        self.tables.sweep = Sweep::new();
        self.clock.rebase(millis);
    }

    /// The deadline that `expiry` gives to a key whose deadline is `old`.
    pub(crate) fn resolve(&self, expiry: Expiry, old: Option<u64>) -> Option<u64> {
        match expiry {
            Expiry::Never => None,
            Expiry::Keep => old,
            Expiry::At(time) => Some(time),
            Expiry::After(millis) => Some(self.time().saturating_add(millis)),
        }
    }

    /// Whether setting `expiry` removes a key.
    pub(crate) fn is_over(&self, expiry: Expiry) -> bool {
        match expiry {
            Expiry::Never | Expiry::Keep => false,
            Expiry::At(time) => time <= self.time(),
            Expiry::After(millis) => millis == 0,
        }
    }

    #[inline]
    pub(crate) fn is_live(&self, stored: Stored<'_, P>) -> bool {
        !has_expired(stored, self.time())
    }
}

#[inline(always)]
pub(crate) fn has_expired<P: Profile>(stored: Stored<'_, P>, now: u64) -> bool {
    stored.deadline().is_some_and(|deadline| deadline < now)
}

/// A `deadline` that is not past on a clock that reads `from`, on one that reads `to`.
pub(crate) fn shift(deadline: u64, from: u64, to: u64) -> u64 {
    deadline.saturating_sub(from).saturating_add(to)
}
