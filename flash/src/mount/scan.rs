//! Going through a bank's frames and checksums, a unit at a time.

use super::Found;
use crate::error::Fault;
use crate::format::{Crc, Geometry, frame, is_blank};
use crate::port::{Buffer, Request};
use crate::state::Log;

/// Takes the bytes of records.
pub(super) type Sink<'a> = &'a mut dyn FnMut(&[u8]) -> Result<(), Fault>;

#[derive(Clone, Copy, PartialEq)]
enum Expect {
    /// The start of a commit, which may be a filler.
    Commit,
    /// The first frame of a commit, after a filler.
    FirstFrame,
    Frame,
    /// This many more bytes of a frame, and whether it is the last.
    Body(u32, bool),
    Checksum,
    /// Erased flash, to the end of the page.
    Blank,
    /// Erased flash after a unit that starts no commit. A cut would have left that.
    BlankAfterJunk,
    Nothing,
}

pub(super) struct Scan {
    /// Where the scan has got to.
    pub(super) log: Log,
    /// The same, as of the last right checksum.
    pub(super) good: Option<Log>,
    pub(super) found: Found,
    end: u32,
    expect: Expect,
    /// The checksum of this commit, going on from the one that was stored before it.
    resumed: Crc,
    /// Whether every checksum before this commit's was right, or has been vouched for.
    is_sound: bool,
    /// How many bytes the last request read.
    len: usize,
}

impl Scan {
    /// Scans the bank of `log`, which has been read no further than its header, up to `end`.
    #[inline(never)]
    pub(super) fn new(log: &Log, geometry: &Geometry, end: u32) -> Self {
        Self {
            log: Log { position: geometry.log_start(log.bank), ..*log },
            good: None,
            found: Found::Clean,
            end,
            expect: Expect::Commit,
            resumed: log.crc,
            is_sound: true,
            len: 0,
        }
    }

    #[inline(never)]
    pub(super) fn step(
        &mut self,
        geometry: &Geometry,
        buffer: &Buffer,
        sink: Sink<'_>,
    ) -> Result<Option<Request>, Fault> {
        let mut rest = buffer.get(..self.len).unwrap_or_default();
        while let Some((unit, later)) = rest.split_at_checked(geometry.unit as usize)
            && self.expect != Expect::Nothing
        {
            self.log.position += geometry.unit;
            (self.expect, rest) = (self.take(unit, sink)?, later);
        }
        // Only the page at the end of the log is known to have been erased. Reading the next could
        // fault on flash with ECC, so no read crosses into it.
        let position = self.log.position;
        let is_done = self.expect == Expect::Blank && position % geometry.page == 0;
        if is_done || self.expect == Expect::Nothing || position >= self.end {
            return Ok(None);
        }
        let end = geometry.page_end(position).min(self.end);
        self.len = buffer.len().min((end - position) as usize);
        Ok(Some(Request::Read(position, 0..self.len)))
    }

    /// Takes one unit, and returns what to expect of the next.
    fn take(&mut self, unit: &[u8], sink: Sink<'_>) -> Result<Expect, Fault> {
        let Some((&head, after_head)) = unit.split_first() else { return Ok(Expect::Nothing) };
        let is_start = self.is_sound && matches!(self.expect, Expect::Commit | Expect::FirstFrame);
        let (left, is_last, records) = match self.expect {
            Expect::Blank | Expect::Commit if self.is_sound && is_blank(unit) => {
                return Ok(Expect::Blank);
            }
            Expect::BlankAfterJunk if !is_blank(unit) => return Ok(self.stop(Found::Damaged)),
            Expect::Blank | Expect::BlankAfterJunk | Expect::Nothing => {
                return Ok(self.stop(Found::Recovered));
            }
            Expect::Checksum => return Ok(self.check(unit)),
            Expect::Body(left, is_last) => (left, is_last, unit),
            Expect::Commit if head == 0 => {
                self.doubt(Found::Recovered);
                return Ok(Expect::FirstFrame);
            }
            Expect::Commit | Expect::FirstFrame | Expect::Frame => {
                self.doubt(Found::Recovered);
                match frame::decode(head).filter(|(len, _)| len & (unit.len() - 1) == 0) {
                    Some((len, is_last)) => (len as u32, is_last, after_head),
                    None if is_start && !is_blank(unit) => return Ok(Expect::BlankAfterJunk),
                    None => return Ok(Expect::Nothing),
                }
            }
        };
        (self.log.crc, self.resumed) = (self.log.crc.with(unit), self.resumed.with(unit));
        sink(records)?;
        Ok(match left - unit.len() as u32 {
            0 if is_last => Expect::Checksum,
            0 => Expect::Frame,
            left => Expect::Body(left, is_last),
        })
    }

    /// A right checksum covers every frame before it. So the scan goes on past a wrong one, which
    /// may have been cut, read as right at one boot, and been built on.
    fn check(&mut self, unit: &[u8]) -> Expect {
        let stored = Crc(unit.first_chunk().map_or(0, |&word| u32::from_le_bytes(word)));
        let stored = Crc(stored.0 ^ self.log.generation);
        self.is_sound = stored == self.log.crc;
        if self.is_sound {
            (self.good, self.found) = (Some(self.log), Found::Clean);
        } else if stored == self.resumed {
            // This commit is whole and follows one that is not, which no cut can bring about.
            self.doubt(Found::Damaged);
        }
        self.resumed = stored;
        Expect::Commit
    }

    fn doubt(&mut self, found: Found) {
        if self.found != Found::Damaged {
            self.found = found;
        }
    }

    fn stop(&mut self, found: Found) -> Expect {
        self.doubt(found);
        Expect::Nothing
    }
}
