//! Voting to keep the live bank and to void the other, which comes before any other write.

use crate::format::{Bank, Side, Votes};
use crate::port::{Buffer, Request};
use crate::state::State;
use crate::survey::Survey;

pub(crate) struct Settle {
    votes: Option<[Votes; 2]>,
    /// After a vote has failed, only the flash can say what it left.
    survey: Survey,
}

impl Settle {
    pub(crate) const fn new() -> Self {
        Self { votes: None, survey: Survey::new() }
    }

    #[inline(never)]
    pub(crate) fn step(&mut self, state: &mut State, buffer: &mut Buffer) -> Option<Request> {
        let (geometry, live) = (&state.geometry, state.live.map(|live| live.bank));
        let mut votes = match self.votes.take().or(state.votes.take()) {
            Some(votes) => votes,
            None => match self.survey.step(geometry, buffer) {
                None => self.survey.open_votes(live.is_some()),
                read => return read,
            },
        };
        let first = live.unwrap_or(Bank::First);
        for bank in [first, first.other()] {
            let side = if live == Some(bank) { Side::Keep } else { Side::Void };
            if let Some(index) = votes[bank as usize].cast(side, geometry) {
                self.votes = Some(votes);
                buffer.fill(0);
                let offset = geometry.slot(bank, side, index);
                return Some(Request::Write(offset, 0..geometry.unit as usize));
            }
        }
        state.votes = Some(votes);
        None
    }
}
