//! Reading both banks' headers and votes, which decide where the keyspace is.

use crate::format::{Bank, Geometry, Header, Side, Votes};
use crate::port::{Buffer, Request};

/// Each bank's header, and the slots of each side.
const READS: [(Bank, Option<Side>); 6] = [
    (Bank::First, None),
    (Bank::First, Some(Side::Keep)),
    (Bank::First, Some(Side::Void)),
    (Bank::Second, None),
    (Bank::Second, Some(Side::Keep)),
    (Bank::Second, Some(Side::Void)),
];

pub(crate) struct Survey {
    pub(crate) headers: [Header; 2],
    pub(crate) votes: [Votes; 2],
    reads: usize,
}

impl Survey {
    pub(crate) const fn new() -> Self {
        Self { headers: [Header::Blank; 2], votes: [Votes::BLANK; 2], reads: 0 }
    }

    #[inline(never)]
    pub(crate) fn step(&mut self, geometry: &Geometry, buffer: &Buffer) -> Option<Request> {
        let part = |read: usize| READS.get(read).copied();
        match part(self.reads.wrapping_sub(1)) {
            Some((bank, None)) => {
                self.headers[bank as usize] = Header::decode(geometry, bank, buffer)
            }
            Some((bank, Some(side))) => self.votes[bank as usize].read(side, geometry, buffer),
            None => {}
        }
        let (offset, len) = match part(self.reads)? {
            (bank, None) => (geometry.start(bank), geometry.header_bytes()),
            (bank, Some(side)) => {
                (geometry.slot(bank, side, 0), Votes::SLOTS as u32 * geometry.unit)
            }
        };
        self.reads += 1;
        Some(Request::Read(offset, 0..len as usize))
    }

    /// The bank that holds the keyspace, and its generation.
    pub(crate) fn live(&self) -> Option<(Bank, u32)> {
        let kept = |bank| match self.headers[bank as usize] {
            Header::Valid(generation) if self.votes[bank as usize].is_kept() => {
                Some((bank, generation))
            }
            _ => None,
        };
        match (kept(Bank::First), kept(Bank::Second)) {
            (Some(first), Some(second)) if first.1.wrapping_sub(second.1).cast_signed() < 0 => {
                Some(second)
            }
            (first, second) => first.or(second),
        }
    }

    /// The votes that claim an empty region, if it can be claimed.
    ///
    /// An erase that is cut leaves junk, which would look foreign. So before the first one, the
    /// second bank is voided, though it has no header.
    pub(crate) fn claim(&self) -> Option<&Votes> {
        let ([_, header], [_, votes]) = (&self.headers, &self.votes);
        (*header == Header::Blank && votes.count(Side::Keep) == 0).then_some(votes)
    }

    /// Each bank's votes, as far as more may have to be cast.
    pub(crate) fn open_votes(&self, has_live_bank: bool) -> [Votes; 2] {
        let is_claim = !has_live_bank && self.claim().is_some();
        Bank::BOTH.map(|bank| match (self.headers[bank as usize], bank) {
            (Header::Valid(_), _) => self.votes[bank as usize],
            (_, Bank::Second) if is_claim => self.votes[bank as usize],
            _ => Votes::CLOSED,
        })
    }
}
