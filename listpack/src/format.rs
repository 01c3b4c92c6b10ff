use redlet_base::packed::entry::{Encoded, checked_end};
use redlet_base::packed::frame::{self, END};
use redlet_base::packed::{Codec, Format, Shortfall, Span};
use redlet_base::{Defect, Error, FormatError, Value};

use crate::backlen;
use crate::encoding::{INT_13, STRING_6, STRING_12, encode, shape};

/// The listpack's bytes, as a [`Format`]. No entry depends on another, so removal cannot fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ListpackFormat {}

impl Format for ListpackFormat {
    type Removal = ();

    fn removal(_: Result<(), Error>) {}
}

#[doc(hidden)]
impl Codec for ListpackFormat {
    const EMPTY: &'static [u8] = &[7, 0, 0, 0, 0, 0, END];

    fn check_entry(entries: &[u8], at: usize, _: usize) -> Result<usize, FormatError> {
        let backlen_at = checked_end(shape(entries, at), entries, at)?;
        let size = backlen_at - at;
        let end = backlen_at + backlen::stored_width(entries, backlen_at, size);
        match entries.get(backlen_at..end) {
            Some(field) if backlen::holds(field, size) => Ok(end),
            Some(_) => Err(FormatError::new(Defect::WrongBackLength, backlen_at)),
            None => Err(FormatError::new(Defect::Truncated, backlen_at)),
        }
    }

    #[inline]
    fn next(bytes: &[u8], at: usize) -> Option<usize> {
        // The tag alone gives the size of these, and their backlen is one byte.
        match *bytes.get(at)? {
            tag @ STRING_6..INT_13 => Some(at + usize::from(tag - STRING_6) + 2),
            INT_13..STRING_12 => Some(at + 3),
            ..STRING_6 => Some(at + 2),
            _ => end_of_any_entry(bytes, at),
        }
    }

    #[inline]
    fn previous(bytes: &[u8], at: usize) -> Option<usize> {
        backlen::entry_start(bytes, at)
    }

    fn value(bytes: &[u8], at: usize) -> Option<Value<'_>> {
        shape(bytes, at).ok()?.value(bytes, at)
    }

    #[inline]
    fn short_string(bytes: &[u8], at: usize) -> Option<(&[u8], usize)> {
        let (&tag @ STRING_6..INT_13, rest) = bytes.get(at..)?.split_first()? else { return None };
        let len = usize::from(tag - STRING_6);
        Some((rest.get(..len)?, at + len + 2))
    }

    #[inline]
    fn push(room: &mut [u8], value: Value<'_>) -> Result<(), Shortfall> {
        let (encoded, size) = (encode(value), frame::list::<Self>(room).len());
        let bytes = frame::extend::<Self>(room, size.saturating_add(entry_size(&encoded)))?;
        write_entry(bytes, size - 1, &encoded);
        Ok(())
    }

    fn splice(room: &mut [u8], span: Span, values: &[Value<'_>]) -> Result<usize, Shortfall> {
        let entries = values.iter().map(|&value| encode(value));
        let added = entries.clone().fold(0, |sum: usize, new| sum.saturating_add(entry_size(&new)));
        let bytes = frame::resize_gap::<Self>(room, span.start..span.end, added)?;
        Ok(entries.fold(span.start, |at, encoded| write_entry(bytes, at, &encoded)))
    }

    fn append(room: &mut [u8], source: &[u8], at: usize) -> Result<(), Shortfall> {
        let (added, end) =
            (source.get(at..).unwrap_or_default(), frame::list::<Self>(room).len() - 1);
        frame::write_slice(frame::extend::<Self>(room, end + added.len())?, end, added);
        Ok(())
    }
}

#[inline(never)]
fn end_of_any_entry(bytes: &[u8], at: usize) -> Option<usize> {
    let size = shape(bytes, at).ok()?.size();
    Some(at + size + backlen::stored_width(bytes, at + size, size))
}

#[inline]
fn entry_size(encoded: &Encoded<'_>) -> usize {
    encoded.size() + backlen::width(encoded.size())
}

/// Returns where the entry ends.
#[inline]
fn write_entry(bytes: &mut [u8], at: usize, encoded: &Encoded<'_>) -> usize {
    encoded.write(bytes, at);
    backlen::write(bytes, at + encoded.size(), encoded.size())
}
