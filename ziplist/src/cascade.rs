//! Bringing the entries after a change up to date.
//!
//! The first of them, the follower, gets a new prevlen. If that is wider the follower grows, which
//! may widen the prevlen of the next, and so on. The whole cascade is measured beforehand, so the
//! list is resized once, with slack in front of the follower that the widened fields then use up.
//! As in Redis, no field after the follower's is ever narrowed.

use redlet_base::bytes::shift_down;

use crate::encoding;
use crate::prevlen::{self, NARROW, WIDE};

/// The first entry after a change.
pub(crate) struct Follower {
    /// Where its value starts, before the change.
    pub(crate) value_at: usize,
    /// The width of its prevlen after the change.
    width: usize,
    /// The widest that its prevlen became during the splice. Redis never narrows later prevlens,
    /// so we must not either.
    widest: usize,
}

impl Follower {
    /// The entry at `at`. `None` at the terminator.
    pub(crate) fn at(bytes: &[u8], at: usize) -> Option<Self> {
        let width = prevlen::width_at(bytes, at)?;
        Some(Self { value_at: at + width, width, widest: width })
    }

    /// Records that, after a removal, the entry before it has `size` bytes.
    pub(crate) fn after_removal(&mut self, size: usize) {
        self.width = prevlen::width_for(size);
        self.widest = self.widest.max(self.width);
    }

    /// Records that an entry of `size` bytes was inserted before it.
    pub(crate) fn after_insertion(&mut self, size: usize) {
        // Redis keeps a wide field if narrowing it would make an insertion shrink the list.
        if size >= WIDE - NARROW {
            self.after_removal(size);
        }
    }

    /// Records that it was appended to a list whose last entry has `size` bytes, or 0 if empty.
    pub(crate) fn after_join(&mut self, size: usize) {
        if size == 0 || self.width == NARROW {
            self.after_removal(size);
        }
    }

    /// The bytes to leave before its value: for its own prevlen, and for those that will widen.
    pub(crate) fn gap(&self, bytes: &[u8]) -> usize {
        let (mut gap, mut at) = (self.width, self.value_at);
        while self.widest == WIDE
            && let Some(size) = encoding::size(bytes, at)
            && prevlen::width_for(WIDE + size) == WIDE
            && prevlen::width_at(bytes, at + size) == Some(NARROW)
        {
            (gap, at) = (gap + WIDE - NARROW, at + size + NARROW);
        }
        gap
    }

    /// Writes the prevlens that use up the `gap` bytes at `at`, after an entry of `previous` bytes.
    /// Returns the offset of the list's last entry if the cascade reached it.
    pub(crate) fn settle(
        &self,
        bytes: &mut [u8],
        mut at: usize,
        gap: usize,
        mut previous: usize,
    ) -> Option<usize> {
        let (mut width, mut value_at) = (self.width, at + gap);
        loop {
            prevlen::write(bytes, at, width, previous);
            let size = encoding::size(bytes, value_at);
            debug_assert!(size.is_some(), "the cascade ran past the last entry");
            let size = size?;
            previous = width + size;
            if at + width == value_at {
                break;
            }
            shift_down(bytes.get_mut(at + width..value_at + size)?, value_at - at - width);
            (at, width, value_at) = (at + previous, WIDE, value_at + size + NARROW);
        }
        let Some(width) = prevlen::width_at(bytes, at + previous) else { return Some(at) };
        prevlen::write(bytes, at + previous, width, previous);
        None
    }
}
