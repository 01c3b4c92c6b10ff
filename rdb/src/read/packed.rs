//! The packed formats, checked and decoded as they stream by.
//!
//! Their own crates validate a whole block in memory, which would double what a load needs.

use redlet_base::Defect;

use super::Result;
use super::input::Fields;
use super::string::{OpenBlob, Slot};
use crate::format::is_disputed;

const END: u8 = 0xff;

/// In a ziplist and a zipmap, the length byte that says that four more follow.
const LONG_LENGTH: u8 = 0xfe;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    Zipmap,
    Ziplist,
    Listpack,
    Intset,
}

/// A walk over the entries of one block.
pub(super) struct Walk {
    /// The number of entries, if the header knows it.
    declared: Option<u32>,
    seen: u32,
    state: State,
}

enum State {
    Zipmap,
    /// The offset of the last entry as the header has it, and the size of the one just read.
    Ziplist {
        tail: u32,
        previous: u32,
    },
    Listpack,
    Intset {
        width: u8,
        previous: i64,
    },
}

impl Walk {
    /// Reads the header.
    pub(super) fn start(format: Format, blob: &mut OpenBlob<'_, '_>) -> Result<Self> {
        let size = blob.blob.left();
        let (declared, state) = match format {
            Format::Zipmap => {
                let pairs = blob.byte()?;
                ((pairs < LONG_LENGTH).then_some(2 * u32::from(pairs)), State::Zipmap)
            }
            Format::Ziplist | Format::Listpack => {
                require(word(blob)? == size, Defect::WrongSize)?;
                let state = match format {
                    Format::Ziplist => State::Ziplist { tail: word(blob)?, previous: 0 },
                    _ => State::Listpack,
                };
                let count = u16::from_le_bytes(blob.array()?);
                ((count < u16::MAX).then_some(count.into()), state)
            }
            Format::Intset => {
                let (width, count) = (word(blob)?, word(blob)?);
                require(matches!(width, 2 | 4 | 8), Defect::UnknownEncoding)?;
                require(width.checked_mul(count) == Some(blob.blob.left()), Defect::WrongCount)?;
                (Some(count), State::Intset { width: width as u8, previous: 0 })
            }
        };
        Ok(Self { declared, seen: 0, state })
    }

    /// Puts the next entry in `slot`, or says that there is none.
    pub(super) fn next(&mut self, blob: &mut OpenBlob<'_, '_>, slot: &mut Slot) -> Result<bool> {
        let start = blob.blob.position();
        let found = match &mut self.state {
            State::Intset { .. } if blob.blob.left() == 0 => false,
            State::Intset { width, previous } => {
                let member = blob.integer((*width).into())?;
                require(self.seen == 0 || member > *previous, Defect::OutOfOrder)?;
                *previous = member;
                slot.set_integer(member);
                true
            }
            state => match (blob.byte()?, state) {
                (END, State::Ziplist { tail, previous }) => {
                    require(self.seen == 0 || *tail == start - *previous, Defect::WrongTail)?;
                    false
                }
                (END, _) => false,
                (first, State::Ziplist { previous, .. }) => {
                    require(short_length(blob, first)? == *previous, Defect::WrongBackLength)?;
                    ziplist_value(blob, slot)?;
                    *previous = blob.blob.position() - start;
                    true
                }
                (first, State::Listpack) => {
                    listpack_value(blob, first, slot)?;
                    check_back_length(blob, blob.blob.position() - start)?;
                    true
                }
                (first, _) => {
                    let len = short_length(blob, first)?;
                    let spare = if self.seen % 2 == 1 { blob.byte()? } else { 0 };
                    blob.read_into(slot, len)?;
                    blob.skip(spare.into())?;
                    true
                }
            },
        };
        if found {
            self.seen += 1;
        } else {
            require(blob.blob.left() == 0, Defect::MisplacedEnd)?;
            require(self.declared.is_none_or(|count| count == self.seen), Defect::WrongCount)?;
        }
        Ok(found)
    }
}

fn require(holds: bool, defect: Defect) -> Result<()> {
    if holds { Ok(()) } else { Err(defect.into()) }
}

fn word(blob: &mut OpenBlob<'_, '_>) -> Result<u32> {
    blob.array().map(u32::from_le_bytes)
}

/// A length that is the byte `first`, unless that says that a longer one follows.
fn short_length(blob: &mut OpenBlob<'_, '_>, first: u8) -> Result<u32> {
    if first == LONG_LENGTH { word(blob) } else { Ok(first.into()) }
}

fn ziplist_value(blob: &mut OpenBlob<'_, '_>, slot: &mut Slot) -> Result<()> {
    let tag = blob.byte()?;
    if tag < 0xc0 {
        let len = match tag >> 6 {
            0 => tag.into(),
            1 => u16::from_be_bytes([tag & 0x3f, blob.byte()?]).into(),
            _ => u32::from_be_bytes(blob.array()?),
        };
        return blob.read_into(slot, len);
    }
    let width = match tag {
        0xf1..=0xfd => {
            slot.set_integer((tag - 0xf1).into());
            return Ok(());
        }
        0xfe => 1,
        0xc0 => 2,
        0xf0 => 3,
        0xd0 => 4,
        0xe0 => 8,
        _ => return Err(Defect::UnknownEncoding.into()),
    };
    blob.integer(width).map(|integer| slot.set_integer(integer))
}

fn listpack_value(blob: &mut OpenBlob<'_, '_>, tag: u8, slot: &mut Slot) -> Result<()> {
    let integer = match tag {
        0..0x80 => tag.into(),
        // Shifting the tag's three bits out and back extends the sign.
        0xc0..0xe0 => (i16::from_be_bytes([tag, blob.byte()?]) << 3 >> 3).into(),
        0xf1..=0xf4 => blob.integer(if tag == 0xf4 { 8 } else { usize::from(tag - 0xef) })?,
        0xf5.. => return Err(Defect::UnknownEncoding.into()),
        0x80..0xc0 | 0xe0..=0xf0 => {
            let len = match tag {
                ..0xc0 => (tag & 0x3f).into(),
                0xf0 => word(blob)?,
                _ => u16::from_be_bytes([tag & 0x0f, blob.byte()?]).into(),
            };
            return blob.read_into(slot, len);
        }
    };
    slot.set_integer(integer);
    Ok(())
}

/// Reads the back length of a listpack entry of `size` bytes: seven bits a byte, the highest first.
fn check_back_length(blob: &mut OpenBlob<'_, '_>, size: u32) -> Result<()> {
    let mut shift = 0;
    while size >> shift >= 0x80 {
        shift += 7;
    }
    let mut byte = blob.byte()?;
    let mut more = 0;
    if byte == 0 && is_disputed(size as usize) {
        (byte, more) = (blob.byte()?, 0x80);
    }
    loop {
        require(byte == (size >> shift) as u8 & 0x7f | more, Defect::WrongBackLength)?;
        if shift == 0 {
            return Ok(());
        }
        (byte, more, shift) = (blob.byte()?, 0x80, shift - 7);
    }
}
