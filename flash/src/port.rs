//! Between the core, which does no I/O, and a driver.
//!
//! Each operation of a store is a [`Job`] that asks for one read, write or erase at a time. A
//! driver makes that call, blocking or not, and asks for the next. If the call fails or the driver's
//! future is dropped, so is the job. So a job leaves the store's state safe for that at every step.

use core::ops::Range;

use crate::error::Fault;
use crate::format::{Bank, Geometry, frame};

/// What every read goes to, and every write comes from.
pub(crate) type Buffer = [u8; frame::MAX_BYTES];

/// An offset in the region, with the part of the buffer to read or write.
#[derive(Clone)]
pub(crate) enum Request {
    Read(u32, Range<usize>),
    Write(u32, Range<usize>),
    /// Erases the page that starts here.
    Erase(u32),
}

pub(crate) trait Job {
    /// Says what to do next, or `None` when the job is done. The last request has succeeded.
    fn step(&mut self, buffer: &mut Buffer) -> Result<Option<Request>, Fault>;
}

/// The arguments of a call to the driver.
pub(crate) enum Call<'a> {
    Read(u32, &'a mut [u8]),
    Write(u32, &'a [u8]),
    Erase(u32, u32),
}

/// Some drivers use DMA, and panic on a buffer that is not aligned to a word.
#[repr(align(4))]
struct Aligned(Buffer);

/// How far a read has got that the driver refused.
///
/// Flash with ECC refuses a unit that was torn. Such a unit is taken to be a zero byte and then
/// ones: not erased, a filler, and few votes. A passing fault must not be taken for that, or good
/// commits would be dropped. So a unit is given up only if it fails after another has been read.
#[derive(Clone, Copy, PartialEq)]
enum Attempt {
    Whole,
    Unit,
    UnitAgain,
    Probe(Bank),
    Last,
}

struct Read {
    offset: u32,
    range: Range<usize>,
    /// Where in the buffer the bytes start that are still to be read.
    next: usize,
    attempt: Attempt,
    has_failed: bool,
}

pub(crate) struct Port {
    buffer: Aligned,
    geometry: Geometry,
    /// All ones for flash that erases to zero, so that the core always sees it erase to ones.
    mask: u8,
    read: Option<Read>,
}

impl Port {
    pub(crate) fn new(geometry: Geometry, erases_to_zero: bool) -> Self {
        let mask = if erases_to_zero { u8::MAX } else { 0 };
        Self { buffer: Aligned([0; _]), geometry, mask, read: None }
    }

    /// The next call that `job` needs.
    #[inline(never)]
    pub(crate) fn next(&mut self, job: &mut dyn Job) -> Result<Option<Call<'_>>, Fault> {
        let request = match self.go_on_reading() {
            Some(request) => request,
            None => match job.step(&mut self.buffer.0)? {
                Some(request) => self.start(request),
                None => return Ok(None),
            },
        };
        let Geometry { origin, page, .. } = self.geometry;
        Ok(Some(match request {
            Request::Read(offset, range) => Call::Read(origin + offset, self.bytes(range)),
            Request::Write(offset, range) => Call::Write(origin + offset, self.bytes(range)),
            Request::Erase(offset) => Call::Erase(origin + offset, origin + offset + page.get()),
        }))
    }

    /// Takes note that the last call failed, and tells whether the job can go on.
    pub(crate) fn recover(&mut self) -> bool {
        self.read.as_mut().is_some_and(|read| {
            read.has_failed = true;
            read.attempt != Attempt::Probe(Bank::Second)
        })
    }

    fn start(&mut self, request: Request) -> Request {
        match request.clone() {
            Request::Read(offset, range) => {
                let (next, attempt) = (range.start, Attempt::Whole);
                self.read = Some(Read { offset, range, next, attempt, has_failed: false });
            }
            Request::Write(_, range) => self.apply_mask(range),
            Request::Erase(_) => {}
        }
        request
    }

    /// The next attempt at the read that is under way, unless it is complete.
    fn go_on_reading(&mut self) -> Option<Request> {
        let (mut read, unit) = (self.read.take()?, self.geometry.unit as usize);
        read.attempt = match (read.attempt, read.has_failed) {
            (Attempt::Whole, true) => Attempt::Unit,
            (Attempt::Unit, true) => Attempt::UnitAgain,
            (Attempt::UnitAgain, true) => Attempt::Probe(Bank::First),
            (Attempt::Probe(_), true) => Attempt::Probe(Bank::Second),
            (Attempt::Probe(_), false) => Attempt::Last,
            (attempt, has_failed) => {
                if has_failed {
                    let mask = self.mask;
                    self.bytes(read.next..read.next + unit).fill(!mask);
                    self.bytes(read.next..read.next + 1).fill(mask);
                }
                read.next += unit;
                if attempt == Attempt::Whole || read.next >= read.range.end {
                    self.apply_mask(read.range);
                    return None;
                }
                Attempt::Unit
            }
        };
        let offset = match read.attempt {
            Attempt::Probe(bank) => self.geometry.start(bank),
            _ => read.offset + (read.next - read.range.start) as u32,
        };
        let request = Request::Read(offset, read.next..read.next + unit);
        self.read = Some(Read { has_failed: false, ..read });
        Some(request)
    }

    fn apply_mask(&mut self, range: Range<usize>) {
        let mask = self.mask;
        self.bytes(range).iter_mut().for_each(|byte| *byte ^= mask);
    }

    fn bytes(&mut self, range: Range<usize>) -> &mut [u8] {
        debug_assert!(range.start < range.end && range.end <= self.buffer.0.len());
        self.buffer.0.get_mut(range).unwrap_or_default()
    }
}
