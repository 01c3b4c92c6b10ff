//! LZF, expanded a run at a time.
//!
//! A control byte `n` below 32 is followed by `n + 1` literal bytes. Any other starts a back
//! reference. Its top three bits are the length minus 2; if they are 7, the next byte is added. Its
//! low five bits and one more byte are the distance minus 1.

use super::stream::Position;
use super::{Result, Source, require};
use crate::ErrorKind;

/// The greatest distance of a back reference.
pub(super) const WINDOW: usize = 8192;

/// At best, three compressed bytes expand to 264.
const BEST_RATIO: usize = 88;

pub(super) struct Lzf {
    /// Compressed bytes that belong to runs that have not started.
    unread: usize,
    /// Output bytes that must come from runs that have not started.
    pending: usize,
    /// Where the next byte goes in the window.
    at: usize,
    /// Output bytes of the runs started so far, up to [`WINDOW`]. It bounds a back reference.
    produced: u16,
    /// What is left of the current run.
    run: u16,
    /// How far back the current run copies from, or 0 if it comes from the input.
    distance: u16,
    /// The bytes that start the next run, of which `head_len` have been read.
    head: [u8; 3],
    head_len: u8,
}

impl Lzf {
    pub(super) fn new(compressed: usize, len: usize) -> Result<Self> {
        require(len > 0 && len <= compressed.saturating_mul(BEST_RATIO), ErrorKind::Compression)?;
        let (unread, pending, head) = (compressed, len, [0; 3]);
        Ok(Self { unread, pending, at: 0, produced: 0, run: 0, distance: 0, head, head_len: 0 })
    }

    /// Expands up to `max` bytes, and returns them. `window` keeps the latest output, and must be
    /// as long as the whole string or as [`WINDOW`].
    #[inline(never)]
    pub(super) fn expand<'w>(
        &mut self,
        position: &mut Position,
        source: &mut dyn Source,
        window: &'w mut [u8],
        max: usize,
    ) -> Result<&'w [u8]> {
        while self.run == 0 {
            let next = usize::from(self.head_len);
            require(next < self.unread, ErrorKind::Compression)?;
            position.start_field();
            position.read(source, self.head.get_mut(next..=next).unwrap_or_default())?;
            self.head_len += 1;
            self.start_run()?;
        }
        let (size, distance) = (window.len(), usize::from(self.distance));
        debug_assert!(distance <= size, "the window has lost what this run copies");
        let start = if self.at < size { self.at } else { 0 };
        let mut end = size.min(start + max.min(self.run.into()));
        if distance == 0 {
            end = start + position.read(source, window.get_mut(start..end).unwrap_or_default())?;
        } else {
            // A byte at a time, because a back reference may overlap its own output.
            for to in start..end {
                let from = if to < distance { to + size } else { to };
                let byte = window.get(from.wrapping_sub(distance)).copied();
                window.get_mut(to).into_iter().zip(byte).for_each(|(slot, byte)| *slot = byte);
            }
        }
        (self.at, self.run) = (end, self.run - (end - start) as u16);
        Ok(window.get(start..end).unwrap_or_default())
    }

    /// Starts the next run, if its head is complete.
    fn start_run(&mut self) -> Result<()> {
        let [control, second, third] = self.head.map(u16::from);
        let distance = |low| ((control & 0x1f) << 8 | low) + 1;
        (self.run, self.distance) = match (control >> 5, self.head_len) {
            (0, _) => (control + 1, 0),
            (len @ ..7, 2) => (len + 2, distance(second)),
            (len, 3) => (len + second + 2, distance(third)),
            _ => return Ok(()),
        };
        let literals = if self.distance == 0 { self.run } else { 0 };
        deduct(&mut self.unread, u16::from(self.head_len) + literals)?;
        deduct(&mut self.pending, self.run)?;
        let is_sound = self.distance <= self.produced && (self.pending > 0 || self.unread == 0);
        (self.produced, self.head_len) = ((self.produced + self.run).min(WINDOW as u16), 0);
        require(is_sound, ErrorKind::Compression)
    }
}

fn deduct(left: &mut usize, count: u16) -> Result<()> {
    *left = left.checked_sub(count.into()).ok_or(ErrorKind::Compression)?;
    Ok(())
}
