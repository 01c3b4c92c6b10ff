//! How writes reach the journal. Without the `journal` feature, all of this compiles to nothing.
//!
//! Whatever touches a key notes all of it. A write that knows better is wrapped in a description,
//! which stops the lending of an object from being noted. So a write that is not described costs
//! more than it might, and is never missed.

use super::{Change, Journal};
use crate::{End, Value};

/// A keyspace's journal, if it has one. Unlike a `None`, `Off` is zero bits, as is all the rest of
/// an empty keyspace.
#[cfg_attr(feature = "journal", repr(u8))]
pub(crate) enum Recorder {
    Off,
    #[cfg(feature = "journal")]
    On(Journal),
}

impl Recorder {
    #[inline(always)]
    pub(super) fn journal(&mut self) -> Option<&mut Journal> {
        match self {
            Self::Off => None,
            #[cfg(feature = "journal")]
            Self::On(journal) => Some(journal),
        }
    }

    /// Notes that `key` is being added, replaced or removed.
    #[inline(always)]
    pub(crate) fn replaced(&mut self, key: &[u8]) {
        if let Some(journal) = self.journal() {
            journal.note_whole(key);
        }
    }

    /// Notes that `key` is being changed in place, unless the write is described.
    #[inline(always)]
    pub(crate) fn changed(&mut self, key: &[u8]) {
        if let Some(journal) = self.journal().filter(|journal| !journal.is_describing) {
            journal.note_whole(key);
        }
    }

    /// Notes that every key is being removed.
    #[inline(always)]
    pub(crate) fn cleared(&mut self) {
        if let Some(journal) = self.journal() {
            journal.has_lost_track = true;
        }
    }

    /// Notes that every deadline moves, as the clock does between these two times.
    #[inline(always)]
    pub(crate) fn rebased(&mut self, from: u64, to: u64) {
        if let Some(journal) = self.journal() {
            match to.checked_signed_diff(from).and_then(|by| journal.clock_shift.checked_add(by)) {
                Some(shift) => journal.clock_shift = shift,
                None => journal.has_lost_track = true,
            }
        }
    }

    /// Starts a description, and tells whether there is a journal to want it.
    #[inline(always)]
    pub(crate) fn start_description(&mut self) -> bool {
        let Some(journal) = self.journal() else { return false };
        journal.has_lost_track = !journal.is_complete();
        journal.is_describing = true;
        true
    }

    /// Ends a description, whose notes may follow.
    #[inline(always)]
    pub(crate) fn end_description(&mut self) {
        if let Some(journal) = self.journal() {
            journal.is_describing = false;
        }
    }

    #[inline(always)]
    pub(crate) fn notes<'a>(&'a mut self, key: &'a [u8]) -> Notes<'a> {
        Notes { journal: self.journal(), key }
    }
}

/// Takes the description of a write to one key.
pub(crate) struct Notes<'a> {
    journal: Option<&'a mut Journal>,
    key: &'a [u8],
}

impl Notes<'_> {
    #[inline(always)]
    pub(crate) fn whole(&mut self) {
        if let Some(journal) = &mut self.journal {
            journal.note_whole(self.key);
        }
    }

    #[inline(always)]
    pub(crate) fn deadline(&mut self) {
        self.note(Change::Deadline);
    }

    #[inline(always)]
    pub(crate) fn member(&mut self, member: Value<'_>) {
        if self.journal.is_some() {
            self.note(Change::Member(&member.text()));
        }
    }

    /// Notes `member` unless it `is_kept`, and returns that.
    #[inline(always)]
    pub(crate) fn member_unless(&mut self, is_kept: bool, member: Value<'_>) -> bool {
        if !is_kept {
            self.member(member);
        }
        is_kept
    }

    /// Notes the members that `find` gives. It is called only if there is a journal.
    #[inline(always)]
    pub(crate) fn members<'v, I: Iterator<Item = Value<'v>>>(&mut self, find: impl FnOnce() -> I) {
        if self.journal.is_some() {
            find().for_each(|member| self.member(member));
        }
    }

    /// Notes that a list of `len` elements had the one at `index` replaced.
    #[inline(always)]
    pub(crate) fn element(&mut self, index: usize, len: usize) {
        // The key's ends must come first, since the index counts from where they leave the front.
        self.ends([0; 2], [0; 2], len);
        self.note(Change::Element(index));
    }

    /// Notes pops and then pushes at the front and the back of a list, which now has `len` elements.
    #[inline(always)]
    pub(crate) fn ends(&mut self, popped: [usize; 2], pushed: [usize; 2], len: usize) {
        if let Some(journal) = &mut self.journal
            && !journal.entries.add_ends(self.key, (popped, pushed), len)
        {
            journal.note_whole(self.key);
        }
    }

    #[inline(always)]
    fn note(&mut self, change: Change<'_>) {
        if let Some(journal) = &mut self.journal {
            journal.note(self.key, change);
        }
    }
}

impl End {
    pub(crate) fn other(self) -> Self {
        if self == Self::Front { Self::Back } else { Self::Front }
    }

    /// Counts for the front and the back, of which this end has `count`.
    pub(crate) fn only(self, count: usize) -> [usize; 2] {
        if self == Self::Front { [count, 0] } else { [0, count] }
    }
}
