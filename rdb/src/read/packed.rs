//! The packed formats, checked and decoded as they stream by.
//!
//! A view needs the whole block in memory, which would double the heap that a load takes. So this
//! reads one field at a time, and has the format's own crate decode it. Only the zipmap is decoded
//! here, because no crate stores one.

use redlet_base::Defect;
use redlet_base::packed::entry::{Shape, read_integer};
use redlet_base::packed::{Codec, frame};
use redlet_intset as intset;
use redlet_listpack::ListpackFormat;
use redlet_ziplist::ZiplistFormat;

use super::input::Input;
use super::string::{Slot, open_block};
use super::{Result, require};
use crate::format::copy;

/// The longest header is a ziplist's.
const MAX_HEADER: usize = ZiplistFormat::HEADER;

/// The longest field is a ziplist entry's head: a prevlen and a string's length, of 5 bytes each.
const MAX_FIELD: usize = 10;

/// As a zipmap's count, this byte means "unknown". As a length, it means that a `u32` follows.
const ZIPMAP_LONG: u8 = 0xfe;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    Zipmap,
    Ziplist,
    Listpack,
    Intset,
}

/// A walk over the entries of one block.
pub(super) struct Walk {
    format: Format,
    /// Kept until the end, when it can be compared with the entries.
    header: [u8; MAX_HEADER],
    len: u32,
    /// The bytes that finished steps have read.
    position: u32,
    /// The offset of the last entry read, or of the first if none has been.
    last: u32,
    /// The number of entries read so far.
    count: u32,
}

impl Walk {
    /// Starts on the next string of the input.
    #[inline]
    pub(super) fn open(format: Format, input: &mut Input<'_>) -> Result<Self> {
        let len = open_block(input)?;
        Ok(Self { format, header: [0; MAX_HEADER], len, position: 0, last: 0, count: 0 })
    }

    /// Puts the next entry in `slot`, or returns `false` at the end of the block. `slot` holds the
    /// previous member of an intset, to check their order.
    pub(super) fn next(&mut self, input: &mut Input<'_>, slot: &mut Slot) -> Result<bool> {
        let block = &mut Block { input, left: self.len - self.position };
        if self.position == 0 {
            self.read_header(block)?;
            self.position = self.len - block.left;
            self.last = self.position;
            block.input.commit();
        }
        if self.format == Format::Intset {
            if block.left == 0 {
                return Ok(false);
            }
            let member = read_integer(block.take(self.intset_width()?)?);
            require(self.count == 0 || Some(member) > slot.integer(), Defect::OutOfOrder)?;
            slot.set_integer(member);
        } else {
            match block.byte()? {
                frame::END => return self.finish(block).map(|()| false),
                first if self.format == Format::Zipmap => {
                    read_zipmap_entry(block, first, self.count % 2 == 1, slot)?;
                }
                first => self.read_list_entry(block, first, slot)?,
            }
        }
        (self.last, self.position) = (self.position, self.len - block.left);
        self.count += 1;
        Ok(true)
    }

    /// Skips the rest of a listpack, and returns how many entries it has. Its header may not tell.
    /// Unlike [`next`](Self::next), it does not link the other formats.
    pub(super) fn count_listpack(&mut self, input: &mut Input<'_>) -> Result<usize> {
        loop {
            let block = &mut Block { input, left: self.len - self.position };
            if self.position == 0 {
                block.take(ListpackFormat::HEADER)?;
            }
            let first = block.byte()?;
            if first == frame::END {
                return require(block.left == 0, Defect::MisplacedEnd)
                    .map(|()| self.count as usize);
            }
            let shape = read_field(block, first, |bytes| ListpackFormat::shape(bytes, 0))?;
            if let Shape::Integer { width: len } | Shape::String { len, .. } = shape {
                block.spend(len)?;
                block.input.skip(len)?;
            }
            read_back_length(block, shape)?;
            (self.position, self.count) = (self.len - block.left, self.count + 1);
            input.commit();
        }
    }

    fn read_header(&mut self, block: &mut Block<'_, '_>) -> Result<()> {
        let len = match self.format {
            Format::Zipmap => 1,
            Format::Ziplist => ZiplistFormat::HEADER,
            Format::Listpack => ListpackFormat::HEADER,
            Format::Intset => intset::HEADER,
        };
        debug_assert!(len <= MAX_HEADER, "MAX_HEADER is too small");
        copy(block.take(len)?, &mut self.header);
        match self.format {
            Format::Zipmap => Ok(()),
            Format::Intset => self.intset_width().map(drop),
            _ => require(
                frame::read_size(&self.header, 0) == Some(self.len as usize),
                Defect::WrongSize,
            ),
        }
    }

    #[inline(never)]
    fn intset_width(&self) -> Result<usize> {
        intset::check_header(&self.header, self.len as usize).map_err(|error| error.defect().into())
    }

    /// Reads the entry of a ziplist or a listpack, whose `first` byte has just been read.
    fn read_list_entry(&self, block: &mut Block<'_, '_>, first: u8, slot: &mut Slot) -> Result<()> {
        let is_ziplist = self.format == Format::Ziplist;
        let previous_size = (self.position - self.last) as usize;
        let shape = read_field(block, first, |bytes| match is_ziplist {
            true => decode_head::<ZiplistFormat>(bytes, previous_size),
            false => decode_head::<ListpackFormat>(bytes, previous_size),
        })?;
        match shape {
            Shape::Small { integer, .. } => slot.set_integer(integer.into()),
            Shape::Integer { width } => slot.set_integer(read_integer(block.take(width)?)),
            Shape::String { len, .. } => block.read_into(slot, len)?,
        }
        if is_ziplist { Ok(()) } else { read_back_length(block, shape) }
    }

    /// After the terminator, checks that the block ends here and that its header was true.
    fn finish(&self, block: &Block<'_, '_>) -> Result<()> {
        require(block.left == 0, Defect::MisplacedEnd)?;
        let (header, last, count) = (&self.header, self.last as usize, self.count as usize);
        let checked = match (self.format, header[0]) {
            (Format::Ziplist, _) => frame::check_header::<ZiplistFormat>(header, last, count),
            (Format::Listpack, _) => frame::check_header::<ListpackFormat>(header, last, count),
            (_, ZIPMAP_LONG..) => Ok(()),
            (_, pairs) => return require(2 * usize::from(pairs) == count, Defect::WrongCount),
        };
        checked.map_err(|error| error.defect().into())
    }
}

/// The input, as far as the end of a block.
struct Block<'a, 'i> {
    input: &'a mut Input<'i>,
    left: u32,
}

impl Block<'_, '_> {
    fn spend(&mut self, len: usize) -> Result<()> {
        let left = u32::try_from(len).ok().and_then(|len| self.left.checked_sub(len));
        self.left = left.ok_or(Defect::Truncated)?;
        Ok(())
    }

    fn take(&mut self, len: usize) -> Result<&[u8]> {
        self.spend(len)?;
        self.input.take(len)
    }

    #[inline(never)]
    fn byte(&mut self) -> Result<u8> {
        self.spend(1)?;
        self.input.byte()
    }

    /// Reads the next `len` bytes as an element.
    fn read_into(&mut self, slot: &mut Slot, len: usize) -> Result<()> {
        self.spend(len)?;
        slot.read_bytes(self.input, len, self.input.progress.max_len)
    }
}

fn decode_head<F: Codec>(bytes: &[u8], previous_size: usize) -> Result<Shape, Defect> {
    F::shape(bytes, F::check_prefix(bytes, 0, previous_size)?)
}

/// Reads and checks what ends a listpack entry of this `shape`.
fn read_back_length(block: &mut Block<'_, '_>, shape: Shape) -> Result<()> {
    let (size, first) = (shape.size(), block.byte()?);
    read_field(block, first, |bytes| ListpackFormat::check_suffix(bytes, 0, size)).map(drop)
}

/// Reads a field of unknown length, by adding a byte at a time to `first` until `decode` has enough.
fn read_field<T>(
    block: &mut Block<'_, '_>,
    first: u8,
    decode: impl Fn(&[u8]) -> Result<T, Defect>,
) -> Result<T> {
    let (mut field, mut len) = ([0; MAX_FIELD], 1);
    field[0] = first;
    loop {
        match (decode(field.get(..len).unwrap_or_default()), field.get_mut(len)) {
            (Err(Defect::Truncated), Some(next)) => *next = block.byte()?,
            (decoded, _) => {
                debug_assert!(!matches!(decoded, Err(Defect::Truncated)), "MAX_FIELD is too small");
                return Ok(decoded?);
            }
        }
        len += 1;
    }
}

/// A zipmap's entry is a length and a string. A value also has a count of unused bytes after it.
fn read_zipmap_entry(
    block: &mut Block<'_, '_>,
    first: u8,
    is_value: bool,
    slot: &mut Slot,
) -> Result<()> {
    let len = if first == ZIPMAP_LONG { read_integer(block.take(4)?) as u32 } else { first.into() };
    let unused = if is_value { block.byte()?.into() } else { 0 };
    block.read_into(slot, len as usize)?;
    block.spend(unused)?;
    block.input.skip(unused)
}
