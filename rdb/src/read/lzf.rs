//! LZF, expanded a run at a time.
//!
//! A control byte `n` below 32 is followed by `n + 1` literal bytes. Any other starts a back
//! reference. Its top three bits are the length minus 2; if they are 7, the next byte is added. Its
//! low five bits and one more byte are the distance minus 1.

use super::Result;
use super::input::{Fields, Input};
use crate::ErrorKind;

/// The greatest distance of a back reference.
pub(super) const WINDOW: usize = 8192;

/// At best, three compressed bytes expand to 264.
const BEST_RATIO: u64 = 88;

pub(super) struct Lzf {
    /// Compressed bytes that have not been read.
    unread: usize,
    /// Output bytes that must come from runs that have not started.
    pending: usize,
    /// Output bytes of all runs started so far, which bounds a back reference.
    produced: usize,
    /// What is left of the current run.
    run: usize,
    /// How far back the current run copies from, or 0 if it comes from the input.
    distance: usize,
    /// Where the next byte goes in the window.
    at: usize,
}

impl Lzf {
    pub(super) fn new(compressed: u64, len: u64) -> Result<Self> {
        if len == 0 || len > compressed.saturating_mul(BEST_RATIO) {
            return Err(ErrorKind::Compression);
        }
        let (Ok(unread), Ok(pending)) = (compressed.try_into(), len.try_into()) else {
            return Err(ErrorKind::TooLarge);
        };
        Ok(Self { unread, pending, produced: 0, run: 0, distance: 0, at: 0 })
    }

    /// Expands up to `max` bytes, and returns them. `window` keeps the latest output, and must be
    /// as long as the whole string or as [`WINDOW`].
    pub(super) fn expand<'w>(
        &mut self,
        input: &mut Input<'_>,
        window: &'w mut [u8],
        max: usize,
    ) -> Result<&'w [u8]> {
        if self.run == 0 {
            self.start_run(input)?;
        }
        let size = window.len();
        debug_assert!(self.distance <= size, "the window has lost what this run copies");
        let start = if self.at < size { self.at } else { 0 };
        let count = self.run.min(max).min(size - start);
        (self.at, self.run) = (start + count, self.run - count);
        if self.distance == 0 {
            input.fill(window.get_mut(start..self.at).unwrap_or_default())?;
        } else {
            // A byte at a time, because a back reference may overlap its own output.
            for to in start..self.at {
                let from = if to < self.distance { to + size } else { to };
                let byte = window.get(from.wrapping_sub(self.distance)).copied();
                window.get_mut(to).into_iter().zip(byte).for_each(|(slot, byte)| *slot = byte);
            }
        }
        Ok(window.get(start..self.at).unwrap_or_default())
    }

    fn start_run(&mut self, input: &mut Input<'_>) -> Result<()> {
        let control = self.next_byte(input)?;
        if control < 32 {
            (self.run, self.distance) = (control + 1, 0);
            deduct(&mut self.unread, self.run)?;
        } else {
            let extra = if control >> 5 == 7 { self.next_byte(input)? } else { 0 };
            self.run = (control >> 5) + extra + 2;
            self.distance = ((control & 0x1f) << 8 | self.next_byte(input)?) + 1;
        }
        deduct(&mut self.pending, self.run)?;
        if self.distance > self.produced || (self.pending == 0 && self.unread > 0) {
            return Err(ErrorKind::Compression);
        }
        self.produced += self.run;
        Ok(())
    }

    fn next_byte(&mut self, input: &mut Input<'_>) -> Result<usize> {
        deduct(&mut self.unread, 1)?;
        input.byte().map(usize::from)
    }
}

fn deduct(left: &mut usize, count: usize) -> Result<()> {
    *left = left.checked_sub(count).ok_or(ErrorKind::Compression)?;
    Ok(())
}
