//! The elements of a collection, one at a time, whatever its layout.

use redlet_base::{Defect, score};
use redlet_object::parse_float;

use super::Result;
use super::input::{Fields, Input};
use super::layout::Layout;
use super::packed::{Format, Walk};
use super::string::{Blob, OpenBlob, Slot, skip_strings};
use crate::ErrorKind;
use crate::format::node;

// In place of a text score's length, these bytes stand for the score itself.
const NAN: u8 = 253;
const INFINITY: u8 = 254;
const NEG_INFINITY: u8 = 255;

pub(super) struct Elements {
    layout: Layout,
    /// How many of the collection's strings have not been read yet.
    left: u64,
    blob: Blob,
    /// `None` between blobs.
    walk: Option<Walk>,
}

impl Elements {
    pub(super) const fn new(layout: Layout) -> Self {
        Self { layout, left: 0, blob: Blob::new(), walk: None }
    }

    pub(super) fn start(&mut self, input: &mut Input<'_>) -> Result<()> {
        self.left = string_count(input, self.layout)?;
        Ok(())
    }

    /// Puts the next element in `slot`, or returns `false` if there are no more.
    #[inline(never)]
    pub(super) fn next(&mut self, input: &mut Input<'_>, slot: &mut Slot) -> Result<bool> {
        loop {
            if let Some(walk) = &mut self.walk
                && walk.next(&mut OpenBlob { blob: &mut self.blob, input }, slot)?
            {
                return Ok(true);
            }
            self.walk = None;
            let Some(left) = self.left.checked_sub(1) else { return Ok(false) };
            self.left = left;
            let Some(format) = next_format(input, self.layout)? else {
                return slot.read(input).map(|()| true);
            };
            self.blob.open(input)?;
            self.walk = Some(Walk::start(format, &mut OpenBlob { blob: &mut self.blob, input })?);
        }
    }

    /// Puts the second element of a pair in `slot`.
    pub(super) fn partner(&mut self, input: &mut Input<'_>, slot: &mut Slot) -> Result<()> {
        if self.next(input, slot)? { Ok(()) } else { Err(ErrorKind::Unpaired) }
    }

    /// Reads the score of the member just read. A text score uses `slot` as its buffer.
    #[inline(never)]
    pub(super) fn score(&mut self, input: &mut Input<'_>, slot: &mut Slot) -> Result<f64> {
        match self.layout {
            Layout::BinaryScores => {
                let score = f64::from_le_bytes(input.array()?);
                return if score::is_nan(score) { Err(ErrorKind::Score) } else { Ok(score) };
            }
            Layout::TextScores => match input.byte()? {
                NAN => return Err(ErrorKind::Score),
                INFINITY => return Ok(f64::INFINITY),
                NEG_INFINITY => return Ok(f64::NEG_INFINITY),
                len => {
                    slot.reset(input, len.into(), NAN.into()).and_then(|text| input.fill(text))?
                }
            },
            _ => self.partner(input, slot)?,
        }
        parse_float(slot.value()).map_err(|_| ErrorKind::Score)
    }
}

/// Skips a collection without decoding its strings.
pub(super) fn skip(input: &mut Input<'_>, layout: Layout) -> Result<()> {
    for _ in 0..string_count(input, layout)? {
        next_format(input, layout)?;
        skip_strings(input, 1)?;
        let score_len = match layout {
            Layout::BinaryScores => 8,
            Layout::TextScores => Some(input.byte()?).filter(|&len| len < NAN).unwrap_or(0),
            _ => 0,
        };
        input.skip(score_len.into())?;
    }
    Ok(())
}

fn string_count(input: &mut Input<'_>, layout: Layout) -> Result<u64> {
    match layout {
        Layout::Packed(_) => Ok(1),
        Layout::Pairs => Ok(input.count()?.saturating_mul(2)),
        _ => input.count(),
    }
}

/// Returns the format of the next string, or `None` if it is a single element.
fn next_format(input: &mut Input<'_>, layout: Layout) -> Result<Option<Format>> {
    Ok(match layout {
        Layout::Packed(format) => Some(format),
        Layout::Ziplists => Some(Format::Ziplist),
        Layout::Nodes => match input.number()? {
            node::PLAIN => None,
            node::PACKED => Some(Format::Listpack),
            _ => return Err(Defect::UnknownEncoding.into()),
        },
        _ => None,
    })
}
