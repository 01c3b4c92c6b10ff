//! What an object's 24 bits of access state mean.
//!
//! Under an LFU policy they are the minute of the last use and, in the low byte, a logarithmic
//! count that loses one for each idle minute. Otherwise they are the second of the last use.

use redlet_base::{Prng, random_below};

use crate::Policy;

const LAST_SECOND: u32 = (1 << 24) - 1;
/// The count of a new key, which gives it time to be used before it is the first to go.
const FIRST_COUNT: u8 = 5;
/// Each step of the count takes this many more uses than the one before.
const LOG_FACTOR: usize = 10;

/// The caller's time, and the time by which use is measured.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(crate) struct Clock {
    pub(crate) millis: u64,
    /// The sum of the jumps that `rebase` has made.
    rebased_by: i64,
    /// How far `millis` is behind the latest time that it has shown.
    behind: u32,
    /// The sum of the caller's forward steps. It never goes back, so no key seems to have been used
    /// in the future.
    second: u32,
    millis_of_second: u16,
    pub(crate) minute: u16,
}

impl Clock {
    pub(crate) const ZERO: Self =
        Self { millis: 0, rebased_by: 0, behind: 0, second: 0, millis_of_second: 0, minute: 0 };

    pub(crate) fn set(&mut self, millis: u64) {
        let (old, behind) = (self.millis, u64::from(self.behind));
        self.millis = millis;
        let Some(step) = millis.checked_sub(old) else {
            self.behind = behind.saturating_add(old - millis).try_into().unwrap_or(u32::MAX);
            return;
        };
        // A clock that jumps back to where it was has only recovered, so no time has passed.
        let passed = step.checked_sub(behind).unwrap_or(step);
        self.behind = behind.saturating_sub(step) as u32;
        let (seconds, rest) = split_seconds(passed.saturating_add(self.millis_of_second.into()));
        (self.second, self.millis_of_second) = (self.second.wrapping_add(seconds), rest);
        self.minute = (self.second / 60) as u16;
    }

    /// Sets the caller's time to `millis`, though no time has passed.
    pub(crate) fn rebase(&mut self, millis: u64) {
        self.rebased_by = self.rebased_by.wrapping_add(millis.wrapping_sub(self.millis) as i64);
        (self.millis, self.behind) = (millis, 0);
    }

    /// What the time `millis` would be if the clock had never been rebased.
    pub(crate) fn before_rebasing(&self, millis: u64) -> i128 {
        i128::from(millis) - i128::from(self.rebased_by)
    }

    /// The state of a key that has just been made.
    pub(crate) fn fresh(&self, policy: Policy) -> u32 {
        if policy.is_lfu() { self.with_count(FIRST_COUNT) } else { self.with_idle(0) }
    }

    /// What `state` becomes when its key is used.
    #[inline]
    pub(crate) fn used(&self, state: u32, policy: Policy, random: &mut Prng) -> u32 {
        if !policy.is_lfu() {
            return self.with_idle(0);
        }
        let count = self.count(state);
        let odds = usize::from(count.saturating_sub(FIRST_COUNT)) * LOG_FACTOR + 1;
        self.with_count(count.saturating_add(u8::from(random_below(random, odds) == 0)))
    }

    pub(crate) fn idle(&self, state: u32) -> u32 {
        self.second.wrapping_sub(state) & LAST_SECOND
    }

    pub(crate) fn with_idle(&self, seconds: u32) -> u32 {
        self.second.wrapping_sub(seconds.min(LAST_SECOND)) & LAST_SECOND
    }

    pub(crate) fn count(&self, state: u32) -> u8 {
        let idle_minutes = self.minute.wrapping_sub((state >> 8) as u16);
        (state as u8).saturating_sub(u8::try_from(idle_minutes).unwrap_or(u8::MAX))
    }

    pub(crate) fn with_count(&self, count: u8) -> u32 {
        u32::from(self.minute) << 8 | u32::from(count)
    }
}

/// The low 32 bits of the seconds in `millis`, and the milliseconds that are left.
///
/// It is long division by 16-bit digits, which keeps the 64-bit routine out of the firmware.
fn split_seconds(millis: u64) -> (u32, u16) {
    let (high, low) = ((millis >> u32::BITS) as u32, millis as u32);
    let middle = (high % 1000) << 16 | low >> 16;
    let last = (middle % 1000) << 16 | low & 0xffff;
    (((middle / 1000) << 16) + last / 1000, (last % 1000) as u16)
}
