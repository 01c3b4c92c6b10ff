//! Committing: appending the changes to the live bank, or writing an image to the other.
//!
//! An image is the one way out of every trouble. It needs no memory, no space in the live bank,
//! and no knowledge of what changed or of what a failed write left behind.

mod effects;
mod maintain;
mod order;
mod pace;
mod records;
mod settle;
mod writer;

use redlet_keyspace::{Journal, Keyspace, Profile};

pub(crate) use self::maintain::{Format, Prepare};
use self::pace::Pace;
pub(crate) use self::records::{Records, Selection};
use self::settle::Settle;
use self::writer::{Source, Writer};
use crate::Clock;
use crate::error::Fault;
use crate::format::{Votes, frame};
use crate::kinds::Kinds;
use crate::port::{Buffer, Job, Request};
use crate::state::{Context, Spare, State, Tail};

/// Appending leaves this much of a bank, so that whatever was appended also fits as an image,
/// whose time may take a few bytes more.
const RESERVE: u32 = 32;

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    /// Appends the changes to the live bank.
    Append,
    /// Erases a page of the spare bank, if its image is near.
    Erase,
    /// Copies the changes and some whole keys to the spare bank.
    Copy,
    /// Writes every key to the spare bank.
    Image,
    /// Erases the claim, after the first image.
    Unclaim,
    Finish,
}

pub(crate) struct Commit<'a, P: Profile, K> {
    state: &'a mut State,
    keys: &'a Keyspace<P>,
    journal: Option<&'a Journal>,
    clock_offset: i64,
    phase: Phase,
    /// Votes that have to be cast before the phase goes on.
    settle: Option<Settle>,
    records: Records<'a, P, K>,
    writer: Writer<'a>,
    spare: Spare,
    /// What the changes take in the live bank.
    bytes: u32,
    /// How far the live bank had been erased when the commit began.
    erased: u32,
}

impl<'a, P: Profile, K: Kinds> Commit<'a, P, K> {
    /// A job that does nothing until it has a [`plan`](Self::plan).
    #[inline]
    pub(crate) fn new(state: &'a mut State, keys: &'a Keyspace<P>) -> Self {
        let (journal, clock_offset) = state.changes_of(keys).unzip();
        Self {
            keys,
            journal,
            clock_offset: clock_offset.unwrap_or(0),
            phase: Phase::Finish,
            settle: None,
            records: Records::new(keys, None, 0),
            writer: Writer::new(state.tail == Tail::Unproven),
            spare: state.spare.unwrap_or_else(|| state.fresh_spare()),
            bytes: 0,
            erased: state.live.map_or(0, |live| live.erased),
            state,
        }
    }

    /// Decides what to write, and tells whether there is anything. An error has changed nothing.
    #[inline(never)]
    pub(crate) fn plan(&mut self, wants_image: bool) -> Result<bool, Fault> {
        if !self.state.is_mounted {
            return Err(Fault::NotMounted);
        }
        let may_append =
            !wants_image && self.journal.is_some() && self.state.tail != Tail::Unusable;
        if may_append && self.is_idle() {
            return Ok(false);
        }
        if !(may_append && self.plan_append()?) {
            self.plan_image()?;
        }
        (self.state.tail, self.state.spare) = (Tail::Unusable, None);
        self.settle = Some(Settle::new());
        Ok(true)
    }

    /// Whether there is nothing to write. That is never so after a mount: the last commit may have
    /// been cut so late that it reads differently each time, until another vouches for it.
    fn is_idle(&mut self) -> bool {
        self.select_changes();
        self.state.tail == Tail::Erased
            && self.journal.is_some_and(Journal::is_empty)
            && (self.records.time.is_none() || self.state.clock == Clock::Absolute)
    }

    /// Tells whether the changes should go in the live bank.
    fn plan_append(&mut self) -> Result<bool, Fault> {
        let is_first = self.state.tail == Tail::Unproven;
        self.bytes = self.records.measure(&self.state.geometry)?;
        let typical = &mut self.state.context.commit_bytes;
        *typical = self.bytes.max(*typical - *typical / 8);
        let filler = if is_first { self.state.geometry.unit } else { 0 };
        let Some(free) = self.free_bytes().checked_sub(self.bytes.saturating_add(filler)) else {
            return Ok(false);
        };
        // A device that resets after each commit would begin a gradual image again every time.
        if self.pace(free)?.is_some_and(|pace| is_first && pace.should_erase(free)) {
            return Ok(false);
        }
        self.select_changes();
        self.phase = Phase::Append;
        Ok(true)
    }

    fn plan_image(&mut self) -> Result<(), Fault> {
        let (needed, capacity) = (self.measure_image()?, self.state.geometry.capacity());
        if needed > capacity {
            return Err(Fault::Full { needed, capacity });
        }
        if self.has_begun_copying() {
            self.spare = self.state.fresh_spare();
        }
        self.records = Records::image(self.keys, self.clock_offset);
        (self.writer, self.phase) = (Writer::new(false), Phase::Image);
        Ok(())
    }

    #[inline(never)]
    fn measure_image(&mut self) -> Result<u32, Fault> {
        self.records = Records::image(self.keys, self.clock_offset);
        self.records.measure(&self.state.geometry)
    }

    /// Makes the records those of the changes, as the live bank needs them.
    #[inline(never)]
    fn select_changes(&mut self) {
        self.records = Records::new(self.keys, self.journal, self.clock_offset);
        self.records.old_selection = self.state.context.selection;
        self.records.time.take_if(|time| Some(*time) == self.state.context.time);
    }

    /// The pace of the next image, if it is near enough to have been measured and can be gradual.
    #[inline(never)]
    fn pace(&mut self, free: u32) -> Result<Option<Pace<'_>>, Fault> {
        let Context { commit_bytes, image_bytes, .. } = self.state.context;
        let geometry = &self.state.geometry;
        let largest = Pace { geometry, image_bytes: geometry.capacity(), commit_bytes };
        let image_bytes = match image_bytes {
            Some(bytes) => bytes,
            None if largest.should_erase(free) => self.measure_image()?,
            None => return Ok(None),
        };
        self.state.context.image_bytes = Some(image_bytes);
        let pace = Pace { geometry: &self.state.geometry, image_bytes, commit_bytes };
        Ok(Some(pace).filter(Pace::is_possible))
    }

    #[inline(never)]
    fn free_bytes(&self) -> u32 {
        let free = self.state.live.map_or(0, |live| live.free_bytes(&self.state.geometry));
        free.saturating_sub(RESERVE)
    }

    fn has_begun_copying(&self) -> bool {
        self.spare.log.position != self.state.geometry.start(self.spare.log.bank)
    }

    fn append(&mut self, buffer: &mut Buffer) -> Option<Request> {
        let live = (self.state.live.as_mut()?, &self.state.geometry);
        let request = self.writer.step(live, &mut self.records, buffer);
        if request.is_none() {
            self.state.context.selection = self.records.selection();
            self.phase = Phase::Erase;
        }
        request
    }

    /// Takes the next step towards a gradual image, after the changes have been appended.
    fn erase_or_copy(&mut self) -> Option<Request> {
        let (free, has_begun) = (self.free_bytes(), self.has_begun_copying());
        let has_erased = self.state.live.is_some_and(|live| live.erased != self.erased);
        self.phase = Phase::Finish;
        let pace = self.pace(free).ok()??;
        let (should_erase, should_copy) = (pace.should_erase(free), pace.should_copy(free));
        let end = pace.expected_bytes() + self.state.geometry.log_start(self.spare.log.bank);
        if !has_begun && !should_copy {
            let geometry = &self.state.geometry;
            return (should_erase && !has_erased)
                .then(|| self.spare.log.erase_through(end, geometry))?;
        }
        self.records =
            Records::new(self.keys, self.journal.filter(|_| has_begun), self.clock_offset);
        self.records.cursor = Some(self.spare.cursor);
        self.records.scan_bytes = Pace::step(self.bytes);
        (self.writer, self.phase) = (Writer::new(false), Phase::Copy);
        None
    }

    fn write_spare(&mut self, buffer: &mut Buffer) -> Option<Request> {
        let geometry = &self.state.geometry;
        let least_free = frame::MAX_BYTES as u32 + geometry.unit + RESERVE;
        let is_cramped = self.spare.log.free_bytes(geometry) < least_free;
        if self.phase == Phase::Copy && self.writer.is_between_frames() && is_cramped {
            // The keyspace has grown, so its image will be written at once when the bank is full.
            self.state.context.image_bytes = Some(u32::MAX);
            (self.spare, self.phase) = (self.state.fresh_spare(), Phase::Finish);
            return None;
        }
        let request = self.writer.step((&mut self.spare.log, geometry), &mut self.records, buffer);
        if request.is_none() {
            (self.spare.cursor, self.phase) = (self.records.cursor.unwrap_or(0), Phase::Finish);
            if self.records.is_finished() {
                self.switch_banks();
            }
        }
        request
    }

    /// Makes the spare bank live. Its image is whole, so that holds even if the votes fail: the
    /// next commit casts them before it erases anything.
    fn switch_banks(&mut self) {
        let state = &mut *self.state;
        if let Some(votes) = &mut state.votes {
            votes[self.spare.log.bank as usize] = Votes::BLANK;
        }
        if state.live.replace(self.spare.log).is_none() {
            self.phase = Phase::Unclaim;
        }
        (state.context, self.spare) = (Context::default(), state.fresh_spare());
        self.settle = Some(Settle::new());
    }

    fn finish(&mut self) {
        let state = &mut *self.state;
        (state.tail, state.spare) = (Tail::Erased, Some(self.spare));
        state.context.time = records::time(self.keys, self.clock_offset);
        state.clock_offset = self.clock_offset;
    }
}

impl<P: Profile, K: Kinds> Job for Commit<'_, P, K> {
    fn step(&mut self, buffer: &mut Buffer) -> Result<Option<Request>, Fault> {
        loop {
            let request = match (&mut self.settle, self.phase) {
                (Some(settle), _) => {
                    let request = settle.step(self.state, buffer);
                    self.settle.take_if(|_| request.is_none());
                    request
                }
                (_, Phase::Append) => self.append(buffer),
                (_, Phase::Erase) => self.erase_or_copy(),
                (_, Phase::Copy | Phase::Image) => self.write_spare(buffer),
                (_, Phase::Unclaim) => {
                    self.phase = Phase::Finish;
                    self.spare.log.erase_through(u32::MAX, &self.state.geometry)
                }
                (_, Phase::Finish) => {
                    self.finish();
                    return Ok(None);
                }
            };
            if request.is_some() {
                return Ok(request);
            }
        }
    }
}
