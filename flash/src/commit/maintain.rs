//! The two jobs that erase without a keyspace.

use redlet_keyspace::{Embedded, Keyspace};

use super::Commit;
use super::settle::Settle;
use crate::error::Fault;
use crate::format::is_blank;
use crate::kinds::Kinds;
use crate::port::{Buffer, Job, Request};
use crate::state::{Log, Spare, State, Tail};
use crate::survey::Survey;

/// Erases the next page that a commit would have to.
pub(crate) struct Prepare<'a> {
    state: &'a mut State,
    settle: Settle,
    /// Both banks as they will be once the erase has succeeded.
    erased: Option<(Option<Log>, Spare)>,
}

impl<'a> Prepare<'a> {
    pub(crate) fn new(state: &'a mut State) -> Result<Self, Fault> {
        let is_mounted = state.is_mounted;
        is_mounted
            .then_some(Self { state, settle: Settle::new(), erased: None })
            .ok_or(Fault::NotMounted)
    }

    pub(crate) fn has_erased(&self) -> bool {
        self.erased.is_some()
    }
}

impl Job for Prepare<'_> {
    fn step(&mut self, buffer: &mut Buffer) -> Result<Option<Request>, Fault> {
        let state = &mut *self.state;
        if let Some((live, spare)) = self.erased {
            (state.live, state.spare) = (live, Some(spare));
            return Ok(None);
        }
        if let Some(vote) = self.settle.step(state, buffer) {
            return Ok(Some(vote));
        }
        let (geometry, mut live) = (&state.geometry, state.live);
        let mut spare = state.spare.unwrap_or_else(|| state.fresh_spare());
        let request = match &mut live {
            // Past a tail that is unusable there may be part of a commit, which must stay as it is.
            Some(live) if state.tail != Tail::Unusable && live.erased < geometry.end(live.bank) => {
                live.erase_through(geometry.page_end(live.position), geometry)
            }
            // The next image is no larger than the log.
            _ => {
                let used = live.map_or(0, |live| live.position - geometry.start(live.bank));
                spare.log.erase_through(geometry.start(spare.log.bank) + used, geometry)
            }
        };
        self.erased = request.is_some().then_some((live, spare));
        Ok(request)
    }
}

/// Commits an empty keyspace, so that a cut leaves that or the old one, and then erases all else.
pub(crate) struct Format<'a, K> {
    commit: Commit<'a, Embedded, K>,
    stage: Stage,
}

enum Stage {
    Survey(Survey),
    Commit,
    Erase,
    Check,
}

impl<'a, K: Kinds> Format<'a, K> {
    pub(crate) fn new(state: &'a mut State, empty: &'a Keyspace) -> Self {
        state.unmount();
        Self { commit: Commit::new(state, empty), stage: Stage::Survey(Survey::new()) }
    }

    /// Erases the next page, and at the end reads one back.
    fn erase(&mut self) -> Option<Request> {
        let State { geometry, live, spare, .. } = &mut *self.commit.state;
        let (live, spare) = (live.as_mut()?, &mut spare.as_mut()?.log);
        let erase = spare.erase_through(u32::MAX, geometry);
        erase.or_else(|| live.erase_through(u32::MAX, geometry)).or_else(|| {
            self.stage = Stage::Check;
            Some(Request::Read(spare.position, 0..geometry.unit as usize))
        })
    }
}

impl<K: Kinds> Job for Format<'_, K> {
    fn step(&mut self, buffer: &mut Buffer) -> Result<Option<Request>, Fault> {
        loop {
            let state = &mut *self.commit.state;
            self.stage = match &mut self.stage {
                Stage::Survey(survey) => {
                    if let Some(read) = survey.step(&state.geometry, buffer) {
                        return Ok(Some(read));
                    }
                    state.adopt(survey);
                    self.commit.spare = state.fresh_spare();
                    self.commit.plan_image()?;
                    self.commit.settle = Some(Settle::new());
                    Stage::Commit
                }
                Stage::Commit => match self.commit.step(buffer)? {
                    None => Stage::Erase,
                    request => return Ok(request),
                },
                Stage::Erase => return Ok(self.erase()),
                Stage::Check => {
                    let unit = buffer.get(..state.geometry.unit as usize);
                    state.is_mounted = unit.is_some_and(is_blank);
                    return if state.is_mounted { Ok(None) } else { Err(Fault::EraseValue) };
                }
            };
        }
    }
}
