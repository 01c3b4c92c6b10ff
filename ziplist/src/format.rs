use redlet_base::bytes::shift_up;
use redlet_base::packed::entry::Shape;
use redlet_base::packed::frame::{self, END};
use redlet_base::packed::{Codec, Format, ShortString, Shortfall, Span};
use redlet_base::{Defect, Error, FormatError, Value};

use crate::cascade::Follower;
use crate::encoding::{self, STRING_14, encode, shape};
use crate::prevlen::{self, NARROW};

/// Where the header keeps the offset of the last entry.
const TAIL_AT: usize = 4;

/// The ziplist's bytes, as a [`Format`].
///
/// Each entry records the size of the one before, so removing from the middle can make the list
/// longer, and returns a `Result`. It cannot fail if the list has never held an element of more
/// than 250 bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ZiplistFormat {}

impl Format for ZiplistFormat {
    type Removal = Result<(), Error>;

    fn removal(result: Result<(), Error>) -> Result<(), Error> {
        result
    }

    fn is_removed(removal: Result<(), Error>) -> bool {
        removal.is_ok()
    }
}

#[doc(hidden)]
impl Codec for ZiplistFormat {
    const EMPTY: &'static [u8] = &[11, 0, 0, 0, 10, 0, 0, 0, 0, 0, END];

    #[inline]
    fn check_prefix(bytes: &[u8], at: usize, previous_size: usize) -> Result<usize, Defect> {
        match (prevlen::width_at(bytes, at), prevlen::read(bytes, at)) {
            (Some(width), Some(size)) if size == previous_size => Ok(at + width),
            (Some(_), Some(_)) => Err(Defect::WrongBackLength),
            _ => Err(Defect::Truncated),
        }
    }

    #[inline]
    fn shape(bytes: &[u8], at: usize) -> Result<Shape, Defect> {
        shape(bytes, at)
    }

    #[inline]
    fn check_last(header: &[u8], last: usize) -> Result<(), FormatError> {
        if tail(header) == last {
            Ok(())
        } else {
            Err(FormatError::new(Defect::WrongTail, TAIL_AT))
        }
    }

    #[inline]
    fn next(bytes: &[u8], at: usize) -> Option<usize> {
        let value_at = at + prevlen::width_at(bytes, at)?;
        Some(value_at + encoding::size(bytes, value_at)?)
    }

    #[inline]
    fn previous(bytes: &[u8], at: usize) -> Option<usize> {
        Some(at - size_before(bytes, at))
    }

    fn value(bytes: &[u8], at: usize) -> Option<Value<'_>> {
        let value_at = at + prevlen::width_at(bytes, at)?;
        shape(bytes, value_at).ok()?.value(bytes, value_at)
    }

    #[inline]
    fn short_string(bytes: &[u8], at: usize) -> Option<ShortString> {
        let tag_at = at + prevlen::width_at(bytes, at)?;
        let len = usize::from(*bytes.get(tag_at)?);
        let last_at = tag_at + len;
        (len < STRING_14.into()).then_some(ShortString { len, last_at, end: last_at + 1 })
    }

    #[inline]
    fn push(buffer: &mut [u8], value: &Value<'_>) -> Result<(), Shortfall> {
        push_with(buffer, |out, previous| write_entry(out, previous, value))
    }

    fn push_staged(buffer: &mut [u8], len: usize) -> Result<(), Shortfall> {
        let head = encode(Value::Bytes(frame::staged::<Self>(buffer, len))).head();
        push_with(buffer, |out, previous| {
            let width = prevlen::width_for(previous);
            let size = width + head.size() + len;
            if let Some(entry) = out.get_mut(..size) {
                shift_up(frame::from(entry, 1), width + head.size() - 1);
                prevlen::write(entry, 0, width, previous);
                head.write(frame::from(entry, width));
            }
            size
        })
    }

    /// Gives the same bytes as Redis does after removing `span` and then inserting each value.
    fn splice(buffer: &mut [u8], span: Span, values: &[Value<'_>]) -> Result<usize, Shortfall> {
        if let ([value], 1) = (values, span.count)
            && overwrite(buffer, span, value)
        {
            return Ok(span.end);
        }
        let old = frame::list::<Self>(buffer);
        let (before_span, tail_from_end) = (size_before(old, span.start), old.len() - tail(old));
        let mut follower = Follower::at(old, span.end);
        if let (Some(follower), 1..) = (&mut follower, span.count) {
            follower.after_removal(before_span);
        }
        let (mut added, mut previous) = (0usize, before_span);
        for value in values {
            previous = write_entry(&mut [], previous, value);
            added = added.saturating_add(previous);
            follower.iter_mut().for_each(|follower| follower.after_insertion(previous));
        }

        let (end, gap) = follower.as_ref().map_or((span.end, 0), |it| (it.value_at, it.gap(old)));
        let bytes = frame::resize_gap::<Self>(buffer, span.start..end, added.saturating_add(gap))?;
        let (mut at, mut previous) = (span.start, before_span);
        for value in values {
            previous = write_entry(frame::from(bytes, at), previous, value);
            at += previous;
        }
        let tail = match follower {
            Some(follower) => follower.settle(bytes, at, gap, previous),
            None => Some(at - previous),
        };
        set_tail(bytes, tail, tail_from_end);
        Ok(at)
    }

    fn append(buffer: &mut [u8], source: &[u8], at: usize) -> Result<(), Shortfall> {
        debug_assert!(Self::next(source, at).is_some(), "there is no entry to append");
        let Some(mut follower) = Follower::at(source, at) else { return Ok(()) };
        let old = frame::list::<Self>(buffer);
        let end = old.len() - 1;
        let previous = end - tail(old);
        follower.after_join(previous);
        let added = frame::assured(source.get(follower.value_at..source.len() - 1));
        let gap = follower.gap(source);
        let bytes = frame::resize_gap::<Self>(buffer, end..end, gap + added.len())?;
        frame::write_slice(bytes, end + gap, added);
        let last = follower.settle(bytes, end, gap, previous);
        set_tail(bytes, last, source.len() - tail(source));
        Ok(())
    }
}

/// As [`frame::push`], but `write` is also given the size of the last entry.
#[inline]
fn push_with(
    buffer: &mut [u8],
    write: impl FnOnce(&mut [u8], usize) -> usize,
) -> Result<(), Shortfall> {
    let end = frame::end::<ZiplistFormat>(buffer);
    let previous = if end == ZiplistFormat::HEADER { 0 } else { end - tail(buffer) };
    let bytes = frame::push::<ZiplistFormat>(buffer, end, |out| write(out, previous))?;
    frame::write_size(bytes, TAIL_AT, end);
    Ok(())
}

#[inline]
fn tail(bytes: &[u8]) -> usize {
    frame::assured(frame::read_size(bytes, TAIL_AT))
}

/// Records the offset of the last entry. It is `moved_to` if that entry was rewritten. Otherwise
/// the entry is still `from_end` bytes from the end.
fn set_tail(bytes: &mut [u8], moved_to: Option<usize>, from_end: usize) {
    frame::write_size(bytes, TAIL_AT, moved_to.unwrap_or_else(|| bytes.len() - from_end));
}

/// The size of the entry that ends at `at`, or 0 if none does.
#[inline]
fn size_before(bytes: &[u8], at: usize) -> usize {
    prevlen::read(bytes, at).unwrap_or_else(|| at - tail(bytes))
}

/// Writes an entry that follows one of `previous` bytes at the start of `out` if it fits there, and
/// returns its size either way.
fn write_entry(out: &mut [u8], previous: usize, value: &Value<'_>) -> usize {
    let (width, encoded) = (prevlen::width_for(previous), encode(*value));
    let size = width + encoded.size();
    if let Some(entry) = out.get_mut(..size) {
        prevlen::write(entry, 0, width, previous);
        encoded.write(frame::from(entry, width));
    }
    size
}

/// Overwrites the value of `entry` if `value` encodes to the same size, so that no prevlen changes.
fn overwrite(bytes: &mut [u8], entry: Span, value: &Value<'_>) -> bool {
    debug_assert_eq!(ZiplistFormat::next(bytes, entry.start), Some(entry.end));
    // The entry is written with a narrow prevlen, whose byte is then put back.
    let width = prevlen::width_at(bytes, entry.start).unwrap_or(NARROW);
    let Some(out @ &mut [kept, ..]) = bytes.get_mut(entry.start + width - NARROW..entry.end) else {
        return false;
    };
    let fits = write_entry(&mut [], 0, value) == out.len();
    if fits {
        write_entry(out, 0, value);
        frame::write(out, 0, [kept]);
    }
    fits
}
