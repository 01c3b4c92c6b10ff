//! Deadlines, and the removal of keys that are past them.

use crate::eviction::Spared;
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
        self.tables.deadline(&key.into().text()).filter(|&deadline| self.time() <= deadline)
    }

    /// The milliseconds left to `key`, if it exists and has a deadline.
    #[doc(alias("TTL", "PTTL"))]
    pub fn time_to_live<'k>(&self, key: impl Into<Value<'k>>) -> Option<u64> {
        self.tables.deadline(&key.into().text())?.checked_sub(self.time())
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
        let Some(object_bytes) = self.visit(key).map(|object| object.heap_bytes()) else {
            return Ok(false);
        };
        let deadline = self.resolve(key, expiry);
        if self.is_over(expiry) {
            self.tables.remove(key);
        } else if deadline.is_none() || self.tables.deadline(key).is_some() {
            self.tables.set_deadline(key, deadline)?;
        } else {
            self.admit(Spared::only(key), object_bytes, true, &mut |tables| {
                tables.set_deadline(key, deadline)
            })?;
        }
        Ok(true)
    }

    /// Removes expired keys that nothing has asked for, and returns how many.
    ///
    /// Each of the `steps` looks at about two of the keys that have deadlines, going on from the
    /// last call. It stops early once it has seen them all. Call it from the main loop.
    #[doc(alias = "activeExpireCycle")]
    #[inline(never)]
    pub fn sweep(&mut self, steps: usize) -> usize {
        let len = self.len();
        // A sweep that starts midway has seen every key only when it reaches the end again.
        let mut is_whole_lap = self.sweep_cursor == 0;
        for _ in 0..steps {
            self.sweep_cursor = self.tables.remove_expired(self.sweep_cursor, self.time());
            if self.sweep_cursor == 0 && core::mem::replace(&mut is_whole_lap, true) {
                break;
            }
        }
        let removed = len - self.len();
        self.stats.expired += removed as u64;
        removed
    }

    /// The deadline that `expiry` gives to `key`.
    pub(crate) fn resolve(&self, key: &[u8], expiry: Expiry) -> Option<u64> {
        match expiry {
            Expiry::Never => None,
            Expiry::Keep => self.tables.deadline(key),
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

    pub(crate) fn has_expired(&self, key: &[u8]) -> bool {
        self.tables.deadline(key).is_some_and(|deadline| deadline < self.time())
    }

    pub(crate) fn remove_if_expired(&mut self, key: &[u8]) {
        if self.has_expired(key) {
            self.tables.remove(key);
            self.stats.expired += 1;
        }
    }
}
