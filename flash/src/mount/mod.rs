//! Mounting: choosing the bank, finding its last commit, and replaying up to there.

mod parser;
mod replay;
mod scan;
mod search;

use redlet_keyspace::{Keyspace, Profile};

use self::replay::Replay;
use self::scan::Scan;
use self::search::Search;
use crate::Clock;
use crate::error::Fault;
use crate::format::Header;
use crate::kinds::Kinds;
use crate::port::{Buffer, Job, Request};
use crate::state::{Log, State, Tail};
use crate::survey::Survey;

/// What a mount found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Found {
    /// Nothing has been committed to the region, so the keyspace is empty.
    Blank,
    /// The last commit, and nothing after it.
    Clean,
    /// The last whole commit, and after it one that was cut. The next commit writes an image.
    Recovered,
    /// A commit has decayed that others followed. The keyspace is as at the one before it, and the
    /// next commit discards the rest.
    Damaged,
}

enum Stage {
    Survey(Survey),
    Search(Search),
    /// Finds the last right checksum, so that no part of a torn commit is applied.
    Verify(Scan),
    /// Replays up to the end of that commit.
    Replay(Scan, Log),
    Done,
}

pub(crate) struct Mount<'a, P: Profile, K: Kinds> {
    state: &'a mut State,
    replay: Replay<'a, P, K>,
    stage: Stage,
    pub(crate) found: Found,
}

impl<'a, P: Profile, K: Kinds> Mount<'a, P, K> {
    #[inline]
    pub(crate) fn new(state: &'a mut State, keys: &'a mut Keyspace<P>) -> Self {
        state.unmount();
        let replay = Replay::new(keys, state.geometry.bank_bytes);
        Self { state, replay, stage: Stage::Survey(Survey::new()), found: Found::Blank }
    }

    /// The stage after the one that has just ended.
    fn advance(&mut self) -> Result<Stage, Fault> {
        let state = &mut *self.state;
        match &self.stage {
            Stage::Survey(survey) => {
                for header in survey.headers {
                    if let Header::Unfit(fault) = header {
                        return Err(fault);
                    }
                }
                state.adopt(survey);
                let geometry = &state.geometry;
                Ok(match &state.live {
                    Some(live) => Stage::Verify(Scan::new(live, geometry, geometry.end(live.bank))),
                    None => Stage::Search(Search::new(survey, geometry)),
                })
            }
            Stage::Verify(scan) => {
                let (live, good) = state.live.zip(scan.good).ok_or(Fault::Damaged)?;
                self.found = scan.found;
                self.clear_keys();
                Ok(Stage::Replay(Scan::new(&live, &self.state.geometry, good.position), good))
            }
            // The bytes that were replayed must be those that were verified.
            Stage::Replay(scan, good) if scan.log.crc != good.crc => Err(Fault::Damaged),
            &Stage::Replay(_, good) => {
                self.replay.finish()?;
                let erased = state.geometry.page_end(good.position);
                state.live = Some(Log { erased, ..good });
                self.finish()
            }
            Stage::Search(_) | Stage::Done => {
                self.clear_keys();
                self.finish()
            }
        }
    }

    #[inline(never)]
    fn clear_keys(&mut self) {
        self.replay.keys.stop_journal();
        self.replay.keys.clear();
    }

    #[inline(never)]
    fn finish(&mut self) -> Result<Stage, Fault> {
        let (state, keys) = (&mut *self.state, &mut *self.replay.keys);
        keys.start_journal(state.journal_bytes).map_err(Fault::of)?;
        state.agree_with(keys);
        if let (Clock::Restarts, Some(time)) = (state.clock, self.replay.time) {
            keys.rebase_deadlines(time);
        }
        state.tail = if self.found == Found::Clean { Tail::Unproven } else { Tail::Unusable };
        state.is_mounted = true;
        Ok(Stage::Done)
    }
}

impl<P: Profile, K: Kinds> Job for Mount<'_, P, K> {
    fn step(&mut self, buffer: &mut Buffer) -> Result<Option<Request>, Fault> {
        loop {
            let geometry = &self.state.geometry;
            let request = match &mut self.stage {
                Stage::Survey(survey) => survey.step(geometry, buffer),
                Stage::Search(search) => search.step(geometry, buffer)?,
                Stage::Verify(scan) => scan.step(geometry, buffer, &mut |_| Ok(()))?,
                Stage::Replay(scan, _) => {
                    scan.step(geometry, buffer, &mut |records| self.replay.push(records))?
                }
                Stage::Done => return Ok(None),
            };
            if request.is_some() {
                return Ok(request);
            }
            self.stage = self.advance()?;
        }
    }
}

/// A replay that failed or was dropped leaves no keys, since they would be part of a commit.
impl<P: Profile, K: Kinds> Drop for Mount<'_, P, K> {
    fn drop(&mut self) {
        if matches!(self.stage, Stage::Replay(..)) {
            self.clear_keys();
        }
    }
}
