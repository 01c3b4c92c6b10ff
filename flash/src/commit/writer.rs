//! Writing records to a bank, as frames and a checksum.

use core::ops::Range;

use crate::format::{Geometry, Header, Record, copy, frame};
use crate::port::{Buffer, Request};
use crate::state::Log;

/// The records of a commit.
pub(crate) trait Source<'a> {
    fn next(&mut self) -> Option<Record<'a>>;

    /// Whether the commit ends with these, once there are no more.
    fn is_finished(&self) -> bool;
}

#[derive(Clone, Copy, PartialEq)]
enum Next {
    Filler,
    FirstFrame,
    Frame,
    Checksum,
    Nothing,
}

pub(crate) struct Writer<'a> {
    next: Next,
    /// The part of the buffer that is still to be written.
    pending: Range<usize>,
    is_first_unit: bool,
    /// The record that the last frame ended in, and how many of its bytes that took.
    record: Option<Record<'a>>,
    done: usize,
}

impl<'a> Writer<'a> {
    /// With `has_filler` it starts with a unit of zeros, which readers skip. That covers a unit
    /// which reads as erased though a write to it was cut.
    pub(crate) const fn new(has_filler: bool) -> Self {
        let next = if has_filler { Next::Filler } else { Next::FirstFrame };
        Self { next, pending: 0..0, is_first_unit: false, record: None, done: 0 }
    }

    /// Whether it has written all that it has taken from its source.
    pub(crate) fn is_between_frames(&self) -> bool {
        self.pending.is_empty() && matches!(self.next, Next::FirstFrame | Next::Frame)
    }

    #[inline(never)]
    pub(crate) fn step(
        &mut self,
        (log, geometry): (&mut Log, &Geometry),
        source: &mut dyn Source<'a>,
        buffer: &mut Buffer,
    ) -> Option<Request> {
        if log.position == geometry.start(log.bank) {
            return Some(start_bank(log, geometry, buffer));
        }
        let unit = geometry.unit as usize;
        if self.pending.is_empty() {
            buffer.fill(0);
            self.is_first_unit = self.next == Next::FirstFrame;
            (self.pending, self.next) = match self.next {
                Next::Filler => (0..unit, Next::FirstFrame),
                Next::FirstFrame | Next::Frame => self.fill_frame((log, geometry), source, buffer),
                Next::Checksum => {
                    copy(buffer, &(log.crc.0 ^ log.generation).to_le_bytes());
                    (0..unit, Next::Nothing)
                }
                Next::Nothing => return None,
            };
        }
        // The first unit goes alone, so a commit that was cut shows there or has touched no other.
        let most = if self.is_first_unit { unit } else { self.pending.len() };
        let (offset, from) = (log.position, self.pending.start);
        let len = (most as u32).min(geometry.page_end(offset) - offset);
        // A page is erased before the log reaches it, so a mount knows that the one at its end was.
        if let Some(erase) = log.erase_through(offset + len, geometry) {
            return Some(erase);
        }
        debug_assert!(offset + len <= geometry.end(log.bank), "a commit was measured wrongly");
        (log.position, self.is_first_unit) = (offset + len, false);
        self.pending.start += len as usize;
        Some(Request::Write(offset, from..self.pending.start))
    }

    /// Makes the next frame in `buffer`, and returns where it is and what comes after it.
    fn fill_frame(
        &mut self,
        (log, geometry): (&mut Log, &Geometry),
        source: &mut dyn Source<'a>,
        buffer: &mut Buffer,
    ) -> (Range<usize>, Next) {
        let mut len = 1;
        let next = loop {
            let Some(record) = self.record.or_else(|| source.next()) else {
                break if source.is_finished() { Next::Checksum } else { Next::Nothing };
            };
            let (mut size, start) = (0, len);
            record.encode(&mut |piece| {
                let rest = piece.get(self.done.saturating_sub(size)..).unwrap_or_default();
                len += copy(buffer.get_mut(len..).unwrap_or_default(), rest);
                size += piece.len();
            });
            self.done += len - start;
            if self.done < size {
                self.record = Some(record);
                break Next::Frame;
            }
            (self.record, self.done) = (None, 0);
        };
        let len = geometry.align(len as u32) as usize;
        buffer[0] = frame::head(len, next == Next::Checksum);
        log.crc = log.crc.with(buffer.get(..len).unwrap_or_default());
        (0..len, next)
    }
}

/// The next step towards a bank that has its header, and whose slots are erased.
fn start_bank(log: &mut Log, geometry: &Geometry, buffer: &mut Buffer) -> Request {
    let log_start = geometry.log_start(log.bank);
    log.erase_through(log_start, geometry).unwrap_or_else(|| {
        buffer.fill(0);
        copy(buffer, Header::encode(geometry, log.bank, log.generation).0.as_flattened());
        log.position = log_start;
        Request::Write(geometry.start(log.bank), 0..geometry.header_bytes() as usize)
    })
}
