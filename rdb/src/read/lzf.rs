//! LZF, expanded a run at a time.
//!
//! A control byte `n` below 32 is followed by `n + 1` literal bytes. Any other starts a back
//! reference. Its top three bits are the length minus 2; if they are 7, the next byte is added. Its
//! low five bits and one more byte are the distance minus 1.

use core::ops::Range;
use core::slice;

use super::stream::Position;
use super::{Fault, Result, Source, require};

/// The greatest distance of a back reference.
pub(super) const WINDOW: usize = 8192;

/// At best, three compressed bytes expand to 264.
const BEST_RATIO: usize = 88;

pub(super) struct Lzf {
    /// Compressed bytes that belong to runs that have not started.
    unread: usize,
    /// The length of the whole output.
    len: usize,
    /// How much of the output has been expanded.
    produced: usize,
    /// What is left of the current run.
    run: u16,
    /// How far back the current run copies from, or 0 if it comes from the input.
    distance: u16,
    /// The bytes that have been read of the next back reference, or 0 if there are none.
    head: u16,
}

impl Lzf {
    pub(super) fn new(compressed: usize, len: usize) -> Result<Self> {
        require(len > 0 && len <= compressed.saturating_mul(BEST_RATIO), Fault::Compression)?;
        Ok(Self { unread: compressed, len, produced: 0, run: 0, distance: 0, head: 0 })
    }

    /// Expands up to `max` bytes, and returns where they are in `window`. That keeps the latest
    /// output, and must be as long as the whole string or as [`WINDOW`].
    pub(super) fn expand(
        &mut self,
        position: &mut Position,
        source: &mut dyn Source,
        window: &mut [u8],
        max: usize,
    ) -> Result<Range<usize>> {
        while self.run == 0 {
            require(self.unread > 0, Fault::Compression)?;
            let mut byte = 0;
            position.start_field();
            position.read(source, slice::from_mut(&mut byte))?;
            self.unread -= 1;
            self.add_to_head(byte.into())?;
        }
        let mask = if window.len() == WINDOW { WINDOW - 1 } else { usize::MAX };
        let start = self.produced & mask;
        let mut end = window.len().min(start + max.min(self.run.into()));
        if self.distance == 0 {
            end = start + position.read(source, window.get_mut(start..end).unwrap_or_default())?;
        } else {
            // A byte at a time, because a back reference may overlap its own output.
            for to in start..end {
                let byte = window.get(to.wrapping_sub(self.distance.into()) & mask).copied();
                debug_assert!(byte.is_some(), "the window has lost what this run copies");
                window.get_mut(to).into_iter().zip(byte).for_each(|(slot, byte)| *slot = byte);
            }
        }
        self.produced += end - start;
        self.run -= (end - start) as u16;
        Ok(start..end)
    }

    /// Takes in a byte of a run's head, and starts the run if that is the last one.
    fn add_to_head(&mut self, byte: usize) -> Result<()> {
        let head = usize::from(self.head);
        let (run, distance) = match head {
            0 if byte < 0x20 => {
                self.unread = self.unread.checked_sub(byte + 1).ok_or(Fault::Compression)?;
                (byte + 1, 0)
            }
            0 | 0xe0..=0xff => {
                self.head = (head << 8 | byte) as u16;
                return Ok(());
            }
            ..0xe0 => ((head >> 5) + 2, ((head & 0x1f) << 8 | byte) + 1),
            _ => (7 + (head & 0xff) + 2, (head & 0x1f00 | byte) + 1),
        };
        (self.run, self.distance, self.head) = (run as u16, distance as u16, 0);
        let pending = self.len - self.produced;
        let fits = run < pending || (run == pending && self.unread == 0);
        require(fits && distance <= self.produced, Fault::Compression)
    }
}
