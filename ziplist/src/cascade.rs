//! Bringing the entries after a change up to date.
//!
//! The first of them, the follower, gets a new prevlen. If that is wider the follower grows, which
//! may widen the prevlen of the next, and so on. The whole cascade is measured beforehand, so the
//! list is resized once, with slack in front of the follower that the widened fields then use up.
//! As in Redis, no field after the follower's is ever narrowed.

use redlet_base::packed::frame;

use crate::encoding;
use crate::prevlen::{self, NARROW, WIDE};

/// The first entry after a change.
pub(crate) struct Follower {
    /// Where its value starts, before the change.
    pub(crate) value_at: usize,
    /// The width that its prevlen is to have.
    width: usize,
    /// The greatest width that it has had on the way, whose cascade Redis would have left behind.
    widest: usize,
}

impl Follower {
    /// The entry at `at`. `None` at the terminator.
    pub(crate) fn at(bytes: &[u8], at: usize) -> Option<Self> {
        let width = prevlen::width_at(bytes, at)?;
        Some(Self { value_at: at + width, width, widest: width })
    }

    /// A removal has put an entry of `size` bytes before it.
    pub(crate) fn after_removal(&mut self, size: usize) {
        self.width = prevlen::width_for(size);
        self.widest = self.widest.max(self.width);
    }

    /// An entry of `size` bytes has been inserted before it.
    pub(crate) fn after_insertion(&mut self, size: usize) {
        // Redis keeps a wide field if narrowing it would make an insertion shrink the list.
        if size >= WIDE - NARROW {
            self.after_removal(size);
        }
    }

    /// It has been joined to a list whose last entry has `size` bytes, or 0 if that is empty.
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

    /// Fills the `gap` bytes at `at`, which follow an entry of `previous` bytes. Returns where the
    /// last entry starts if the cascade got that far.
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
            let size = encoding::size(bytes, value_at)?;
            previous = width + size;
            if at + width == value_at {
                break;
            }
            frame::shift_down(bytes.get_mut(at + width..value_at + size)?, value_at - at - width);
            (at, width, value_at) = (at + previous, WIDE, value_at + size + NARROW);
        }
        let Some(width) = prevlen::width_at(bytes, at + previous) else { return Some(at) };
        prevlen::write(bytes, at + previous, width, previous);
        None
    }
}
