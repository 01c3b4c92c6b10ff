//! The records of a commit: the time, the journal's changes, and then whole keys from a scan.

use core::marker::PhantomData;

use redlet_keyspace::{Change, Journal, Keyspace, Kind, Profile};

use super::effects::Effects;
use super::order::{LARGE, Pass, Passes};
use super::writer::Source;
use crate::error::Fault;
use crate::format::{Geometry, Op, Record, copy};
use crate::kinds::Kinds;
use crate::options::has_collections;

/// The name of the key that a bank has selected, unless that is long.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Selection {
    len: Option<u8>,
    bytes: [u8; 30],
}

impl Selection {
    fn of(key: &[u8]) -> Self {
        let mut bytes = [0; _];
        let len = copy(&mut bytes, key);
        Self { len: (len == key.len()).then_some(len as u8), bytes }
    }

    fn get(&self) -> Option<&[u8]> {
        self.bytes.get(..self.len?.into())
    }
}

/// The time on the log's clock, if a key has a deadline to make that matter.
#[inline(never)]
pub(super) fn time<P: Profile>(keys: &Keyspace<P>, offset: i64) -> Option<u64> {
    (keys.volatile_len() > 0).then(|| keys.time().saturating_add_signed(offset))
}

pub(crate) struct Records<'a, P: Profile, K> {
    keys: &'a Keyspace<P>,
    clock_offset: i64,
    pub(super) time: Option<u64>,
    passes: Passes<'a>,
    /// The scan's cursor until it ends, and how many of the keys there have been written.
    pub(super) cursor: Option<u64>,
    done_at_cursor: usize,
    /// The scan pauses at the next cursor once it has given this many more bytes.
    pub(super) scan_bytes: usize,
    is_scanning: bool,
    effects: Effects<'a, P>,
    pub(super) old_selection: Selection,
    selection: Option<&'a [u8]>,
    unsupported: Option<Kind>,
    kinds: PhantomData<fn() -> K>,
}

impl<'a, P: Profile, K: Kinds> Records<'a, P, K> {
    /// The time if any key has a deadline, and the changes in `journal`.
    #[inline(never)]
    pub(super) fn new(keys: &'a Keyspace<P>, journal: Option<&'a Journal>, offset: i64) -> Self {
        Self {
            keys,
            clock_offset: offset,
            time: time(keys, offset),
            passes: Passes::over(journal.map(Journal::changes).unwrap_or_default()),
            cursor: None,
            done_at_cursor: 0,
            scan_bytes: usize::MAX,
            is_scanning: false,
            effects: Effects::NONE,
            old_selection: Selection::default(),
            selection: None,
            unsupported: None,
            kinds: PhantomData,
        }
    }

    /// Every key.
    pub(crate) fn image(keys: &'a Keyspace<P>, offset: i64) -> Self {
        let mut records = Self::new(keys, None, offset);
        records.cursor = Some(0);
        records
    }

    /// Goes through the records, and returns what they would take on flash.
    #[inline(never)]
    pub(crate) fn measure(&mut self, geometry: &Geometry) -> Result<u32, Fault> {
        let mut bytes = 0u32;
        while let Some(record) = self.next() {
            bytes = bytes.saturating_add(record.size().try_into().unwrap_or(u32::MAX));
        }
        self.unsupported
            .map_or(Ok(geometry.commit_bytes(bytes)), |kind| Err(Fault::Unsupported(kind)))
    }

    /// The key that is selected after the records so far.
    pub(super) fn selection(&self) -> Selection {
        self.selection.map_or(self.old_selection, Selection::of)
    }

    fn next_change(&mut self) -> Option<(&'a [u8], Change<'a>)> {
        let change = self.passes.next::<P, K>(self.keys);
        change.or_else(|| Some((self.next_scanned()?, Change::Whole)))
    }

    fn next_scanned(&mut self) -> Option<&'a [u8]> {
        self.is_scanning = true;
        while self.done_at_cursor > 0 || self.scan_bytes > 0 {
            let (mut seen, mut found) = (0, None);
            let next = self.keys.scan_stored(self.cursor?, |key| {
                if seen == self.done_at_cursor {
                    found = Some(key);
                }
                seen += 1;
            });
            if found.is_some() {
                self.done_at_cursor += 1;
                return found;
            }
            (self.cursor, self.done_at_cursor) = ((next != 0).then_some(next), 0);
        }
        None
    }

    /// What this pass writes for `change`.
    fn effects_of(&mut self, key: &'a [u8], change: Change<'a>) -> Option<Effects<'a, P>> {
        let (is_whole, pass) = (change == Change::Whole, self.passes.pass);
        let Some((object, deadline)) = self.keys.peek_stored(key) else {
            return (is_whole && pass == Pass::Removals).then(|| Effects::removal(key));
        };
        if !K::includes(object.kind()) {
            self.unsupported = Some(object.kind());
            return None;
        }
        if has_collections::<K>() && !is_whole && change != Change::Deadline {
            return Effects::of_part::<K>((key, change), object.view(), &self.passes);
        }
        let is_large = is_whole && object.heap_bytes() > LARGE;
        if pass == Pass::Removals {
            return (is_large && self.passes.has_several()).then(|| Effects::removal(key));
        }
        let deadline = deadline.map(|deadline| deadline.saturating_add_signed(self.clock_offset));
        (self.is_scanning || is_large == (pass == Pass::Large))
            .then(|| Effects::of_key::<K>((key, is_whole), object, deadline))
    }
}

impl<'a, P: Profile, K: Kinds> Source<'a> for Records<'a, P, K> {
    #[inline(never)]
    fn next(&mut self) -> Option<Record<'a>> {
        if let Some(time) = self.time.take() {
            return Some(Record::numbers(Op::Time, 0, time));
        }
        loop {
            if let Some(record) = self.effects.next::<K>() {
                if self.is_scanning {
                    self.scan_bytes = self.scan_bytes.saturating_sub(record.size());
                }
                return Some(record);
            }
            let (key, change) = self.next_change()?;
            let Some(effects) = self.effects_of(key, change) else { continue };
            self.effects = effects;
            let selected = self.selection.replace(key).or(self.old_selection.get());
            self.effects
                .selection
                .take_if(|record| record.op == Op::Select && selected == Some(key));
        }
    }

    fn is_finished(&self) -> bool {
        self.cursor.is_none()
    }
}
