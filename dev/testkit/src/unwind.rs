//! Callbacks that panic.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// Unwinds without the panic hook, whose captured message would look like a leak.
pub fn explode() -> ! {
    resume_unwind(Box::new(()))
}

/// Whether `work` panics.
pub fn panics<R>(work: impl FnOnce() -> R) -> bool {
    catch_unwind(AssertUnwindSafe(work)).is_err()
}

/// Counts `fuse` down, and panics in the call that takes it from 1 to 0.
pub fn burn(fuse: &Cell<u32>) {
    if fuse.replace(fuse.get().saturating_sub(1)) == 1 {
        explode();
    }
}

/// A value that counts its drops, and [burns](burn) a fuse in each.
#[derive(Debug)]
pub struct Bomb<'a> {
    /// How often it has been dropped.
    pub drops: &'a Cell<u32>,
    /// How many more drops lead to a panic.
    pub fuse: &'a Cell<u32>,
}

impl Drop for Bomb<'_> {
    fn drop(&mut self) {
        self.drops.update(|drops| drops + 1);
        burn(self.fuse);
    }
}
