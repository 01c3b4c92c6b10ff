//! The elements of a value, one at a time, whatever its layout.

use super::Result;
use super::cursor::Cursor;
use super::grammar::{Part, Rule};
use super::input::Input;
use super::packed::{Format, Walk};
use super::string::{Slot, skip_string};

// In place of a text score's length, these bytes stand for the score itself.
const NAN: u8 = 253;
const INFINITY: u8 = 254;
const NEG_INFINITY: u8 = 255;

pub(super) struct Elements {
    cursor: Cursor,
    /// `None` between blocks.
    walk: Option<Walk>,
}

impl Elements {
    pub(super) const fn new() -> Self {
        Self { cursor: Cursor::new(), walk: None }
    }

    /// Starts on `count` repeats of `rule`. The previous elements must have been read to their end.
    pub(super) fn start(&mut self, rule: Rule, count: usize) {
        self.cursor.enter(rule, count);
    }

    /// Puts the next element or score in `slot`, or returns `false` if there are no more.
    #[inline(never)]
    pub(super) fn next(&mut self, input: &mut Input<'_>, slot: &mut Slot) -> Result<bool> {
        loop {
            if let Some(walk) = &mut self.walk {
                let has_entry = walk.next(input, slot)?;
                input.commit();
                if has_entry {
                    return Ok(true);
                }
                self.walk = None;
                input.progress.stream.end_string();
            }
            match self.cursor.seek(input)? {
                None => return Ok(false),
                Some(Part::Block(format)) => self.walk = Some(Walk::open(format, input)?),
                Some(Part::BinaryScore) => slot.set_score(f64::from_bits(input.integer(8)? as u64)),
                Some(Part::TextScore) => match input.byte()? {
                    NAN => slot.set_score(f64::NAN),
                    INFINITY => slot.set_score(f64::INFINITY),
                    NEG_INFINITY => slot.set_score(f64::NEG_INFINITY),
                    len => slot.read_bytes(input, len.into(), NAN.into())?,
                },
                Some(_) => slot.read(input)?,
            }
            self.cursor.advance(input);
            if self.walk.is_none() {
                return Ok(true);
            }
        }
    }

    /// Puts each element in `slot` and calls `take`, for a layout that has only plain strings.
    /// Unlike [`next`](Self::next), it does not link the packed formats.
    pub(super) fn for_each_text(
        &mut self,
        input: &mut Input<'_>,
        slot: &mut Slot,
        mut take: impl FnMut(&Slot) -> Result<()>,
    ) -> Result<()> {
        while self.cursor.seek(input)?.is_some() {
            slot.read(input)?;
            take(slot)?;
            self.cursor.advance(input);
        }
        Ok(())
    }

    /// Starts on a listpack that is only to be [counted](Self::count_listpack).
    pub(super) fn open_listpack(&mut self, input: &mut Input<'_>) -> Result<()> {
        Walk::open(Format::Listpack, input).map(|walk| self.walk = Some(walk))
    }

    /// Skips the open listpack, and returns how many entries it has.
    pub(super) fn count_listpack(&mut self, input: &mut Input<'_>) -> Result<usize> {
        let count = self.walk.as_mut().map_or(Ok(0), |walk| walk.count_listpack(input))?;
        self.walk = None;
        input.progress.stream.end_string();
        Ok(count)
    }

    /// Skips all the elements without decoding them, and allocates nothing.
    pub(super) fn skip(&mut self, input: &mut Input<'_>) -> Result<()> {
        while let Some(part) = self.cursor.seek(input)? {
            match part {
                Part::BinaryScore => input.skip(8)?,
                Part::TextScore => {
                    if let len @ ..NAN = input.byte()? {
                        input.skip(len.into())?;
                    }
                }
                _ => skip_string(input)?,
            }
            self.cursor.advance(input);
        }
        Ok(())
    }
}
