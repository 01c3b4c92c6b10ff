//! The packed formats, checked and decoded as they stream by.
//!
//! A view needs the whole block in memory, which would double the heap that a load takes. So this
//! reads one field at a time, and has the format's own crate decode it. Only the zipmap is decoded
//! here, because no crate stores one.

use redlet_base::Defect;
use redlet_base::packed::entry::Shape;
use redlet_base::packed::{Codec, frame};
use redlet_intset as intset;
use redlet_listpack::ListpackFormat;
use redlet_ziplist::ZiplistFormat;

use super::Result;
use super::input::Fields;
use super::string::{OpenBlob, Slot};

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
    /// The number of entries read so far.
    count: u32,
    state: State,
}

enum State {
    Zipmap { pairs: u8 },
    List(List),
    Intset { width: usize, previous: i64 },
}

/// A ziplist or a listpack. One type serves both, so that the code is linked once.
struct List {
    is_ziplist: bool,
    /// Kept until the end, when it can be compared with the entries.
    header: [u8; MAX_HEADER],
    /// The offset of the last entry read, or of the first if none has been.
    last: u32,
}

impl Walk {
    /// Reads the header.
    pub(super) fn start(format: Format, blob: &mut OpenBlob<'_, '_>) -> Result<Self> {
        let header_len = match format {
            Format::Zipmap => 1,
            Format::Ziplist => ZiplistFormat::HEADER,
            Format::Listpack => ListpackFormat::HEADER,
            Format::Intset => intset::HEADER,
        };
        let (size, mut header) = (blob.left() as usize, [0; MAX_HEADER]);
        debug_assert!(header_len <= MAX_HEADER, "MAX_HEADER is too small");
        blob.fill(header.get_mut(..header_len).unwrap_or_default())?;
        let state = match format {
            Format::Zipmap => State::Zipmap { pairs: header[0] },
            Format::Ziplist | Format::Listpack => {
                require(frame::read_size(&header, 0) == Some(size), Defect::WrongSize)?;
                let is_ziplist = format == Format::Ziplist;
                State::List(List { is_ziplist, header, last: blob.position() })
            }
            Format::Intset => {
                let width = intset::check_header(&header, size).map_err(|error| error.defect())?;
                State::Intset { width, previous: 0 }
            }
        };
        Ok(Self { count: 0, state })
    }

    /// Puts the next entry in `slot`, or returns `false` at the end of the block.
    pub(super) fn next(&mut self, blob: &mut OpenBlob<'_, '_>, slot: &mut Slot) -> Result<bool> {
        match &mut self.state {
            State::Intset { .. } if blob.left() == 0 => return Ok(false),
            State::Intset { width, previous } => {
                let member = blob.integer(*width)?;
                require(self.count == 0 || member > *previous, Defect::OutOfOrder)?;
                *previous = member;
                slot.set_integer(member);
            }
            state => match (blob.byte()?, state) {
                (frame::END, _) => return self.finish(blob).map(|()| false),
                (first, State::List(list)) => list.read_entry(blob, first, slot)?,
                (first, _) => read_zipmap_entry(blob, first, self.count % 2 == 1, slot)?,
            },
        }
        self.count += 1;
        Ok(true)
    }

    /// After the terminator, checks that the block ends here and that its header was true.
    fn finish(&self, blob: &OpenBlob<'_, '_>) -> Result<()> {
        require(blob.left() == 0, Defect::MisplacedEnd)?;
        match &self.state {
            State::List(list) => list.check_header(self.count as usize),
            &State::Zipmap { pairs: pairs @ ..ZIPMAP_LONG } => {
                require(2 * u32::from(pairs) == self.count, Defect::WrongCount)
            }
            _ => Ok(()),
        }
    }
}

impl List {
    /// Reads the entry whose `first` byte has just been read.
    fn read_entry(
        &mut self,
        blob: &mut OpenBlob<'_, '_>,
        first: u8,
        slot: &mut Slot,
    ) -> Result<()> {
        let start = blob.position() - 1;
        let previous_size = (start - self.last) as usize;
        self.last = start;
        let shape = read_field(blob, first, |bytes| match self.is_ziplist {
            true => decode_head::<ZiplistFormat>(bytes, previous_size),
            false => decode_head::<ListpackFormat>(bytes, previous_size),
        })?;
        match shape {
            Shape::Small { integer, .. } => slot.set_integer(integer.into()),
            Shape::Integer { width } => slot.set_integer(blob.integer(width)?),
            Shape::String { len, .. } => blob.read_into(slot, len as u32)?,
        }
        if !self.is_ziplist {
            let (size, first) = ((blob.position() - start) as usize, blob.byte()?);
            read_field(blob, first, |bytes| ListpackFormat::check_suffix(bytes, 0, size))?;
        }
        Ok(())
    }

    fn check_header(&self, count: usize) -> Result<()> {
        let (header, last) = (&self.header, self.last as usize);
        let checked = match self.is_ziplist {
            true => frame::check_header::<ZiplistFormat>(header, last, count),
            false => frame::check_header::<ListpackFormat>(header, last, count),
        };
        checked.map_err(|error| error.defect().into())
    }
}

fn decode_head<F: Codec>(bytes: &[u8], previous_size: usize) -> Result<Shape, Defect> {
    F::shape(bytes, F::check_prefix(bytes, 0, previous_size)?)
}

/// Reads a field of unknown length, by adding a byte at a time to `first` until `decode` has enough.
fn read_field<T>(
    blob: &mut OpenBlob<'_, '_>,
    first: u8,
    decode: impl Fn(&[u8]) -> Result<T, Defect>,
) -> Result<T> {
    let (mut field, mut len) = ([first; MAX_FIELD], 1);
    loop {
        match (decode(field.get(..len).unwrap_or_default()), field.get_mut(len)) {
            (Err(Defect::Truncated), Some(next)) => *next = blob.byte()?,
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
    blob: &mut OpenBlob<'_, '_>,
    first: u8,
    is_value: bool,
    slot: &mut Slot,
) -> Result<()> {
    let len = if first == ZIPMAP_LONG { u32::from_le_bytes(blob.array()?) } else { first.into() };
    let unused = if is_value { blob.byte()? } else { 0 };
    blob.read_into(slot, len)?;
    blob.skip(unused.into())
}

fn require(holds: bool, defect: Defect) -> Result<()> {
    if holds { Ok(()) } else { Err(defect.into()) }
}
