//! Reads the primitive fields of the format, in steps that can be interrupted.
//!
//! A step reads a few fields, then changes the decoder's state, and then calls
//! [`commit`](Input::commit). If it fails for want of bytes or memory, it is run again from its
//! start. A log holds the fields that it had read and marks the actions that it had finished, so the
//! second run gets the same answers and repeats nothing. That lets a step be straight-line code.

use redlet_base::Defect;

use super::stream::Stream;
use super::{Fault, Result, Source, require};
use crate::format::prefix;
use crate::{Error, ErrorKind};

/// Redis's own limit on a string.
pub(super) const DEFAULT_MAX_LEN: usize = 512 << 20;

/// The longest steps have a number of 9 bytes, a string's head of 19, and a few marks.
const LOG: usize = 32;

/// What the input keeps from one call to the next.
pub(super) struct Progress {
    pub(super) stream: Stream,
    pub(super) max_len: usize,
    pub(super) max_collection_bytes: usize,
    /// Whether the end of the source is only the end of a piece.
    pub(super) has_more_pieces: bool,
    /// What [`Fault::Noted`] stands for.
    noted: ErrorKind,
    log: [u8; LOG],
    /// How much of the log the furthest run of this step has written.
    logged: u8,
    /// How much of the log this run of it has passed.
    replayed: u8,
}

impl Progress {
    pub(super) const fn new() -> Self {
        Self {
            stream: const { Stream::new() },
            max_len: DEFAULT_MAX_LEN,
            max_collection_bytes: usize::MAX,
            has_more_pieces: false,
            noted: ErrorKind::OutOfMemory,
            log: [0; LOG],
            logged: 0,
            replayed: 0,
        }
    }

    /// Keeps a kind of error that has no fault of its own.
    pub(super) fn note(&mut self, kind: ErrorKind) -> Fault {
        self.noted = kind;
        Fault::Noted
    }

    /// Keeps an error of the caller's, which ends the load.
    pub(super) fn adopt(&mut self, error: &Error) -> Fault {
        self.stream.relocate(error);
        self.note(error.kind())
    }

    /// The public error for `fault`, at the last field that was read.
    pub(super) fn locate(&self, fault: Fault) -> Error {
        self.stream.locate(fault.kind(self.noted))
    }
}

/// A source behind `dyn`, so that the decoder is linked once for all types of source.
pub(super) struct Input<'a> {
    source: &'a mut dyn Source,
    pub(super) progress: &'a mut Progress,
}

impl<'a> Input<'a> {
    /// An input that is at the start of the unfinished step.
    pub(super) fn resume(source: &'a mut dyn Source, progress: &'a mut Progress) -> Self {
        progress.replayed = 0;
        Self { source, progress }
    }

    /// Ends a step.
    pub(super) fn commit(&mut self) {
        (self.progress.logged, self.progress.replayed) = (0, 0);
    }

    /// Does `action`, unless an earlier run of this step finished it. It must not read a field.
    #[inline(always)]
    pub(super) fn once(&mut self, action: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if self.progress.replayed == self.progress.logged {
            action(self)?;
            self.progress.logged += 1;
        }
        self.progress.replayed += 1;
        Ok(())
    }

    /// The next `len` bytes, which are few.
    #[inline(never)]
    pub(super) fn take(&mut self, len: usize) -> Result<&[u8]> {
        let Progress { stream, log, logged, replayed, .. } = &mut *self.progress;
        let (start, end) = (usize::from(*replayed), usize::from(*replayed) + len);
        debug_assert!(end <= LOG, "LOG is too small for this step");
        let field = log.get_mut(start..end).ok_or(Defect::WrongSize)?;
        if replayed == logged {
            stream.fill(self.source, field, len)?;
            *logged = end as u8;
        }
        *replayed = end as u8;
        Ok(field)
    }

    /// As [`take`](Self::take) at the start of a step, but it gives fewer if the input ends first.
    pub(super) fn take_up_to(&mut self, mut len: usize) -> Result<&[u8]> {
        match self.take(len).map(drop) {
            Ok(()) => {}
            Err(Fault::Truncated) if !self.progress.has_more_pieces => {
                len = self.progress.stream.filled();
            }
            Err(fault) => return Err(fault),
        }
        Ok(self.progress.log.get(..len).unwrap_or_default())
    }

    /// Reads `len` bytes into `buffer`, which must be the same one in each run of the step. It
    /// discards them if `buffer` is shorter than that.
    #[inline(never)]
    pub(super) fn fill(&mut self, buffer: &mut [u8], len: usize) -> Result<()> {
        self.once(|input| input.progress.stream.fill(input.source, buffer, len))
    }

    #[inline(never)]
    pub(super) fn skip(&mut self, len: usize) -> Result<()> {
        self.fill(&mut [0; 32], len)
    }

    #[inline(never)]
    pub(super) fn byte(&mut self) -> Result<u8> {
        self.take(1).map(|bytes| bytes.first().copied().unwrap_or_default())
    }

    /// A signed little-endian integer of 1, 2, 4 or 8 bytes.
    #[inline(never)]
    pub(super) fn integer(&mut self, width: usize) -> Result<i64> {
        let bytes = self.take(width)?;
        let sign = bytes.last().map_or(0, |&last| i64::from(last as i8 >> 7));
        Ok(bytes.iter().rfold(sign, |high, &byte| high << 8 | i64::from(byte)))
    }

    /// A length, or any other number that is written as one.
    #[inline(never)]
    pub(super) fn number(&mut self) -> Result<u64> {
        let first = self.byte()?;
        self.number_from(first)
    }

    #[inline(never)]
    pub(super) fn number_from(&mut self, first: u8) -> Result<u64> {
        let (high, width) = match first {
            ..prefix::LENGTH_14 => return Ok(first.into()),
            prefix::LENGTH_14..prefix::LENGTH_32 => (first - prefix::LENGTH_14, 1),
            prefix::LENGTH_32 => (0, 4),
            prefix::LENGTH_64 => (0, 8),
            _ => return Err(Defect::UnknownEncoding.into()),
        };
        Ok(self.take(width)?.iter().fold(high.into(), |high, &byte| high << 8 | u64::from(byte)))
    }

    /// Reads the number of items that follow. Each takes at least a byte, which bounds the count.
    #[inline(never)]
    pub(super) fn count(&mut self) -> Result<usize> {
        let count = self.number()?;
        self.expect(count)
    }

    /// Returns `len`, or `Truncated` if the source is known to have fewer bytes left.
    #[inline(never)]
    pub(super) fn expect(&mut self, len: u64) -> Result<usize> {
        self.once(|input| {
            require(input.source.remaining().is_none_or(|left| len <= left), Fault::Truncated)
        })?;
        Ok(saturate(len))
    }
}

/// A length that the address space cannot hold is refused later, as too large or as cut short.
pub(super) fn saturate(len: u64) -> usize {
    len.try_into().unwrap_or(usize::MAX)
}
