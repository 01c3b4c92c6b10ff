//! LZF, expanded a run at a time.
//!
//! A control byte below 32 is followed by that many bytes and one more, as they are. Any other
//! copies earlier output: its top three bits are the length less 2, extended by the next byte if
//! they are 7, and its other five and one more byte are the distance less 1.

use super::Result;
use super::input::{Fields, Input};
use crate::ErrorKind;

/// The farthest back that a copy reaches.
pub(super) const WINDOW: usize = 8192;

/// Three bytes can stand for 264.
const BEST_RATIO: u64 = 88;

pub(super) struct Lzf {
    /// Compressed bytes that have not been read.
    unread: usize,
    /// Expanded bytes that no run so far accounts for.
    owed: usize,
    /// Bytes that earlier runs account for.
    behind: usize,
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
        let (Ok(unread), Ok(owed)) = (compressed.try_into(), len.try_into()) else {
            return Err(ErrorKind::TooLarge);
        };
        Ok(Self { unread, owed, behind: 0, run: 0, distance: 0, at: 0 })
    }

    /// Expands up to `most` bytes, and returns them. `window` keeps the latest output, and must be
    /// as long as the whole string or as [`WINDOW`].
    pub(super) fn expand<'w>(
        &mut self,
        input: &mut Input<'_>,
        window: &'w mut [u8],
        most: usize,
    ) -> Result<&'w [u8]> {
        if self.run == 0 {
            self.start_run(input)?;
        }
        let size = window.len();
        debug_assert!(self.distance <= size, "the window has lost what this run copies");
        let start = if self.at < size { self.at } else { 0 };
        let count = self.run.min(most).min(size - start);
        (self.at, self.run) = (start + count, self.run - count);
        if self.distance == 0 {
            input.fill(window.get_mut(start..self.at).unwrap_or_default())?;
        } else {
            // A byte at a time, because a copy may overlap what it makes.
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
        deduct(&mut self.owed, self.run)?;
        if self.distance > self.behind || (self.owed == 0 && self.unread > 0) {
            return Err(ErrorKind::Compression);
        }
        self.behind += self.run;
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
