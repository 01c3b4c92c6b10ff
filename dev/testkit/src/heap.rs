//! Measuring and starving the current thread's heap.

use std::ops::Range;

use crate::allocator::{CEILING, LARGEST, LIVE_BYTES, REFUSED, REQUESTS};

/// What a piece of code asked of the allocator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Usage {
    /// Bytes allocated minus bytes freed.
    pub growth: isize,
    /// Requests made, granted or not.
    pub requests: usize,
    /// The size of the largest request.
    pub largest: usize,
}

/// Runs `work` and reports what it asked for.
pub fn measure<R>(work: impl FnOnce() -> R) -> (R, Usage) {
    let (live, requests, outer_largest) = (LIVE_BYTES.get(), REQUESTS.get(), LARGEST.replace(0));
    let result = work();
    let largest = LARGEST.replace(LARGEST.get().max(outer_largest));
    let growth = LIVE_BYTES.get() - live;
    (result, Usage { growth, requests: REQUESTS.get() - requests, largest })
}

/// The bytes that this thread has allocated less those that it has freed.
pub fn live_bytes() -> isize {
    LIVE_BYTES.get()
}

/// Runs `work`, and panics unless it frees all that it allocates.
#[track_caller]
pub fn assert_no_leak(work: impl FnOnce()) {
    assert_eq!(measure(work).1.growth, 0, "bytes leaked");
}

/// Runs `work` with every allocation refused.
pub fn full<R>(work: impl FnOnce() -> R) -> R {
    refusing(0..usize::MAX, work)
}

/// Runs `work`, refusing the requests whose numbers, counted from 0, are in `numbers`.
pub fn refusing<R>(numbers: Range<usize>, work: impl FnOnce() -> R) -> R {
    let first = REQUESTS.get();
    let outer = REFUSED.replace(first + numbers.start..first.saturating_add(numbers.end));
    let _restore = OnDrop(|| REFUSED.set(outer.clone()));
    work()
}

/// Runs `work` on a heap that has `free` bytes left.
pub fn limited<R>(free: usize, work: impl FnOnce() -> R) -> R {
    let outer = CEILING.replace(LIVE_BYTES.get().saturating_add_unsigned(free));
    let _restore = OnDrop(|| CEILING.set(outer));
    work()
}

/// Fails the first allocation of `operation`, then the second, and so on to its last: each one
/// alone, and each with all those after it.
///
/// Every attempt gets a fresh value from `build`, and ends with `check` on a working heap, which
/// sees the value and the result. Nothing may leak. Returns how many attempts gave an `Err`, so
/// that a caller can assert that some did.
#[track_caller]
pub fn fail_each_allocation<T, R, E>(
    mut build: impl FnMut() -> T,
    mut operation: impl FnMut(&mut T) -> Result<R, E>,
    mut check: impl FnMut(&mut T, Result<R, E>),
) -> usize {
    let mut failures = 0;
    for first in 0.. {
        let mut reached = false;
        for end in [first + 1, usize::MAX] {
            assert_no_leak(|| {
                let mut value = build();
                let (result, usage) = measure(|| refusing(first..end, || operation(&mut value)));
                reached = usage.requests > first;
                failures += usize::from(result.is_err());
                check(&mut value, result);
            });
        }
        if !reached {
            break;
        }
    }
    failures
}

struct OnDrop<F: FnMut()>(F);

impl<F: FnMut()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        (self.0)();
    }
}
