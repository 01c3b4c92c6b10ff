//! Finding out what a region is when neither bank counts.

use crate::error::Fault;
use crate::format::{Bank, Geometry, Header, Side, Votes, is_blank};
use crate::port::{Buffer, Request};
use crate::survey::Survey;

/// Reads the region, and fails unless it is blank or holds only a first commit that was cut.
pub(super) struct Search {
    position: u32,
    /// How many bytes the last request read.
    len: u32,
    /// What the region is, once it is known not to be blank.
    fault: Option<Fault>,
}

impl Search {
    pub(super) fn new(survey: &Survey, geometry: &Geometry) -> Self {
        let is_claimed =
            survey.claim().is_some_and(|votes| votes.count(Side::Void) >= Votes::QUORUM / 2);
        let was_store = survey.headers.iter().any(|header| matches!(header, Header::Valid(_)))
            || survey.votes.iter().any(|votes| votes.is_firm(Side::Keep, geometry));
        Self {
            position: if is_claimed { geometry.end(Bank::Second) } else { 0 },
            len: 0,
            fault: (was_store && !is_claimed).then_some(Fault::Damaged),
        }
    }

    pub(super) fn step(
        &mut self,
        geometry: &Geometry,
        buffer: &Buffer,
    ) -> Result<Option<Request>, Fault> {
        let bytes = buffer.get(..self.len as usize).unwrap_or_default();
        // A header at any other page is that of a region which has moved or changed its size.
        let is_other_page = self.position % geometry.page == 0
            && !Bank::BOTH.map(|bank| geometry.start(bank)).contains(&self.position);
        match Header::decode(geometry, Bank::First, bytes) {
            Header::Valid(_) | Header::Unfit(_) if is_other_page => return Err(Fault::Geometry),
            _ => {}
        }
        if !is_blank(bytes) {
            self.fault.get_or_insert(Fault::Foreign);
        }
        self.position += self.len;
        // A claim that was cut has left a few zeros in its slots.
        let claim = geometry.slot(Bank::Second, Side::Void, 0);
        if self.position == claim {
            self.position = geometry.log_start(Bank::Second);
        }
        if self.position >= geometry.end(Bank::Second) {
            return self.fault.map_or(Ok(None), Err);
        }
        let end = geometry.page_end(self.position);
        let end = if self.position < claim { end.min(claim) } else { end };
        self.len = (end - self.position).min(buffer.len() as u32);
        Ok(Some(Request::Read(self.position, 0..self.len as usize)))
    }
}
