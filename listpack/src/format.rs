use redlet_base::bytes::{copy, shift_up};
use redlet_base::packed::entry::Shape;
use redlet_base::packed::frame::{self, END};
use redlet_base::packed::{Codec, Format, ShortString, Shortfall, Span};
use redlet_base::{Defect, Error, Value};

use crate::backlen;
use crate::encoding::{ENTRY_SIZES, STRING_6, encode, int_13_tag, shape};

/// The listpack's bytes, as a [`Format`]. No entry depends on another, so removal cannot fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ListpackFormat {}

impl Format for ListpackFormat {
    type Removal = ();

    fn removal(result: Result<(), Error>) {
        debug_assert!(result.is_ok(), "a removal needed more capacity");
    }

    fn is_removed((): ()) -> bool {
        true
    }
}

#[doc(hidden)]
impl Codec for ListpackFormat {
    const EMPTY: &'static [u8] = &[7, 0, 0, 0, 0, 0, END];

    #[inline]
    fn shape(bytes: &[u8], at: usize) -> Result<Shape, Defect> {
        shape(bytes, at)
    }

    #[inline]
    fn check_suffix(bytes: &[u8], at: usize, size: usize) -> Result<usize, Defect> {
        let end = at + backlen::stored_width(bytes, at, size);
        let field = bytes.get(at..end).ok_or(Defect::Truncated)?;
        if backlen::holds(field, size) { Ok(end) } else { Err(Defect::WrongBackLength) }
    }

    #[inline]
    fn next(bytes: &[u8], at: usize) -> Option<usize> {
        match ENTRY_SIZES[usize::from(*bytes.get(at)?)] {
            0 => end_of_any_entry(bytes, at),
            size => Some(at + usize::from(size)),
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
    fn short_string(bytes: &[u8], at: usize) -> Option<ShortString> {
        let len = usize::from(bytes.get(at)? ^ STRING_6);
        (len < 64).then_some(ShortString { len, last_at: at + len, end: at + len + 2 })
    }

    /// Handles the common values, whose tag gives their size, at half the cost of `push`.
    #[inline]
    fn push_short(buffer: &mut [u8], value: &Value<'_>) -> Option<()> {
        let &[size @ .., count_low, count_high] = buffer.first_chunk::<{ Self::HEADER }>()?;
        let count = u16::from_le_bytes([count_low, count_high]).checked_add(1)?;
        // This leaves a blank buffer, and a size that could overflow its field, to the general
        // path.
        let end = usize::try_from(i32::from_le_bytes(size).wrapping_sub(1)).ok()?;
        let added = write_short_entry_and_end(buffer.get_mut(end..)?, value.canonical())?;
        frame::write_size(buffer, 0, end + added);
        frame::write(buffer, size.len(), count.to_le_bytes());
        Some(())
    }

    #[inline]
    fn push(buffer: &mut [u8], value: &Value<'_>) -> Result<(), Shortfall> {
        frame::push::<Self>(buffer, frame::end::<Self>(buffer), |out| write_entry(out, value))
            .map(drop)
    }

    fn push_staged(buffer: &mut [u8], len: usize) -> Result<(), Shortfall> {
        let head = encode(Value::Bytes(frame::staged::<Self>(buffer, len))).head();
        let backlen_at = head.size() + len;
        let size = backlen_at + backlen::width(backlen_at);
        let write_around = |out: &mut [u8]| {
            if let Some(entry) = out.get_mut(..size) {
                shift_up(frame::from(entry, 1), head.size() - 1);
                head.write(entry);
                backlen::write(frame::from(entry, backlen_at), backlen_at);
            }
            size
        };
        frame::push::<Self>(buffer, frame::end::<Self>(buffer), write_around).map(drop)
    }

    fn splice(buffer: &mut [u8], span: Span, values: &[Value<'_>]) -> Result<usize, Shortfall> {
        let added = match (values, buffer.get_mut(span.start..span.end)) {
            // An entry is written only if it fits, and then nothing below can fail.
            ([value], Some(old)) => match write_entry(old, value) {
                size if size == old.len() => return Ok(span.end),
                size => size,
            },
            _ => values
                .iter()
                .map(|value| write_entry(&mut [], value))
                .fold(0, usize::saturating_add),
        };
        let bytes = frame::resize_gap::<Self>(buffer, span.start..span.end, added)?;
        Ok(values
            .iter()
            .fold(span.start, |at, value| at + write_entry(frame::from(bytes, at), value)))
    }

    fn append(buffer: &mut [u8], source: &[u8], at: usize) -> Result<(), Shortfall> {
        let (added, end) =
            (frame::assured(source.get(at..source.len() - 1)), frame::end::<Self>(buffer));
        frame::write_slice(frame::resize_gap::<Self>(buffer, end..end, added.len())?, end, added);
        Ok(())
    }
}

#[cold]
fn end_of_any_entry(bytes: &[u8], at: usize) -> Option<usize> {
    let size = shape(bytes, at).ok()?.size();
    Some(at + size + backlen::stored_width(bytes, at + size, size))
}

/// Writes an entry at the start of `out` if it fits there, and returns its size either way.
fn write_entry(out: &mut [u8], value: &Value<'_>) -> usize {
    let encoded = encode(*value);
    let size = encoded.size() + backlen::width(encoded.size());
    if let Some(entry) = out.get_mut(..size) {
        backlen::write(frame::from(entry, encoded.size()), encoded.size());
        encoded.write(entry);
    }
    size
}

/// Returns the bytes written, or `None` if `value` needs a longer encoding or `out` is too small.
#[inline]
fn write_short_entry_and_end(out: &mut [u8], value: Value<'_>) -> Option<usize> {
    match value {
        Value::Int(integer @ 0..128) => {
            *out.first_chunk_mut()? = [integer as u8, 1, END];
            Some(3)
        }
        Value::Int(integer @ -4096..4096) => {
            *out.first_chunk_mut()? = [int_13_tag(integer), integer as u8, 2, END];
            Some(4)
        }
        Value::Bytes(string) if string.len() < 64 => {
            let len = string.len();
            let [tag, text @ .., backlen, end] = out.get_mut(..len + 3)? else { return None };
            (*tag, *backlen, *end) = (STRING_6 | len as u8, len as u8 + 1, END);
            copy(text, string);
            Some(len + 3)
        }
        _ => None,
    }
}
