//! Telling the journal which elements a write changed.

use super::{Entry, Typed};
use crate::Value;
use crate::journal::Notes;
use crate::tables::Key;

/// A collection's length before and after a write.
#[derive(Clone, Copy)]
pub(super) struct Lengths {
    pub(super) old: usize,
    pub(super) new: usize,
}

impl<T: Typed> Entry<'_, T> {
    /// Runs `write`, and then has `describe` say what it changed, if there is a journal.
    #[inline(always)]
    pub(super) fn described<R>(
        &mut self,
        write: impl FnOnce(&mut Self) -> R,
        describe: impl FnOnce(&mut Notes<'_>, &R, Lengths),
    ) -> R {
        let old = self.keyspace.tables.totals.recorder.start_description().then(|| self.len());
        let result = write(self);
        if let Some(old) = old {
            let (new, recorder) = (self.len(), &mut self.keyspace.tables.totals.recorder);
            recorder.end_description();
            describe(&mut recorder.notes(&self.key), &result, Lengths { old, new });
        }
        result
    }

    /// Runs `write`, which changes nothing but `member`, and that only if `has_changed` says so.
    #[inline(always)]
    pub(super) fn at_member<R>(
        &mut self,
        member: Value<'_>,
        has_changed: impl FnOnce(&R) -> bool,
        write: impl FnOnce(&mut Self) -> R,
    ) -> R {
        self.described(write, |notes, result, _| {
            if has_changed(result) {
                notes.member(member);
            }
        })
    }

    /// Runs `write`, which changes nothing but `members`.
    #[inline(always)]
    pub(super) fn at_members<'v, R>(
        &mut self,
        members: impl Iterator<Item = Value<'v>>,
        write: impl FnOnce(&mut Self) -> R,
    ) -> R {
        self.described(write, |notes, _, _| notes.members(|| members))
    }

    /// Has `remove` remove `member`, and tells whether it did.
    #[inline(always)]
    pub(super) fn remove_member(
        &mut self,
        member: Value<'_>,
        remove: impl FnOnce(&mut T, Value<'_>) -> bool,
    ) -> bool {
        self.remove_members(|value, notes| !notes.member_unless(!remove(value, member), member))
            .unwrap_or(false)
    }

    /// As [`remove_with`](Self::remove_with), where `remove` notes each member that it removes.
    #[inline(always)]
    pub(super) fn remove_members<R>(
        &mut self,
        remove: impl FnOnce(&mut T, &mut Notes<'_>) -> R,
    ) -> Option<R> {
        let (key, tables) = (Key { bytes: &self.key, hash: self.hash }, &mut self.keyspace.tables);
        tables.totals.recorder.start_description();
        let result = tables.change_noting(key, |object, recorder| {
            Some(remove(T::of_mut(object).ok()?, &mut recorder.notes(key.bytes)))
        });
        tables.totals.recorder.end_description();
        result?
    }
}
