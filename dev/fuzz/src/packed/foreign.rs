//! A second writer of each format, which picks any legal encoding and not just the shortest.

use arbitrary::{Result, Unstructured};
use redlet_listpack::{Error, Format, ListpackFormat, Value};
use redlet_ziplist::ZiplistFormat;

use crate::field;

/// The count that tells a reader to walk.
pub(super) const UNCOUNTED: u16 = u16::MAX;
const END: &[u8] = &[0xff];

/// What the target needs to know of a format.
pub trait Foreign: Format {
    /// An entry that holds `text`, and follows one of `previous` bytes.
    fn entry(input: &mut Unstructured<'_>, text: &[u8], previous: usize) -> Result<Vec<u8>>;

    /// A whole list. The last of `entries` is said to start at `last` among them.
    fn frame(entries: &[u8], last: usize, count: u16) -> Vec<u8>;

    /// Whether a removal worked.
    fn outcome(removal: Self::Removal) -> Result<(), Error>;
}

impl Foreign for ZiplistFormat {
    fn entry(input: &mut Unstructured<'_>, text: &[u8], previous: usize) -> Result<Vec<u8>> {
        let prevlen = match previous {
            ..254 if input.arbitrary()? => vec![previous as u8],
            _ => [&[0xfe], &field(previous)[..]].concat(),
        };
        let len = text.len();
        let mut encodings =
            integers(text, &[(0xfe, 1), (0xc0, 2), (0xf0, 3), (0xd0, 4), (0xe0, 8)]);
        if let Some(small @ 0..=12) = Value::from(text).to_int() {
            encodings.push(vec![0xf1 + small as u8]);
        }
        encodings.push([&[0x80], &(len as u32).to_be_bytes()[..], text].concat());
        if len < 1 << 14 {
            encodings.push([&(0x4000 | len as u16).to_be_bytes(), text].concat());
        }
        if len < 1 << 6 {
            encodings.push([&[len as u8], text].concat());
        }
        Ok([prevlen, input.choose_iter(encodings)?].concat())
    }

    fn frame(entries: &[u8], last: usize, count: u16) -> Vec<u8> {
        let (size, tail) = (field(entries.len() + 11), field(last + 10));
        [&size[..], &tail, &count.to_le_bytes(), entries, END].concat()
    }

    fn outcome(removal: Result<(), Error>) -> Result<(), Error> {
        removal
    }
}

impl Foreign for ListpackFormat {
    fn entry(input: &mut Unstructured<'_>, text: &[u8], _: usize) -> Result<Vec<u8>> {
        let len = text.len();
        let mut encodings = integers(text, &[(0xf1, 2), (0xf2, 3), (0xf3, 4), (0xf4, 8)]);
        if let Some(small @ -4096..4096) = Value::from(text).to_int() {
            encodings.push((0xc000 | small as u16 & 0x1fff).to_be_bytes().into());
            encodings.extend((0..128).contains(&small).then(|| vec![small as u8]));
        }
        encodings.push([&[0xf0], &field(len)[..], text].concat());
        if len < 1 << 12 {
            encodings.push([&(0xe000 | len as u16).to_be_bytes(), text].concat());
        }
        if len < 1 << 6 {
            encodings.push([&[0x80 | len as u8], text].concat());
        }
        let mut entry = input.choose_iter(encodings)?;
        let size = entry.len();
        let backlen_width = match size {
            ..128 => 1,
            128..16_383 => 2,
            // Servers disagree on this one.
            16_383 => input.int_in_range(2..=3)?,
            _ => 3,
        };
        for place in (0..backlen_width).rev() {
            let more = if place + 1 < backlen_width { 0x80 } else { 0 };
            entry.push((size >> (7 * place)) as u8 & 0x7f | more);
        }
        Ok(entry)
    }

    fn frame(entries: &[u8], _: usize, count: u16) -> Vec<u8> {
        [&field(entries.len() + 7)[..], &count.to_le_bytes(), entries, END].concat()
    }

    fn outcome((): ()) -> Result<(), Error> {
        Ok(())
    }
}

/// `text` under each tag whose width in bytes can hold it, if it is an integer.
fn integers(text: &[u8], tags: &[(u8, usize)]) -> Vec<Vec<u8>> {
    let Some(integer) = Value::from(text).to_int() else { return Vec::new() };
    let wide_enough = tags.iter().filter(|(_, width)| matches!(integer >> (8 * width - 1), 0 | -1));
    wide_enough.map(|&(tag, width)| [&[tag], &integer.to_le_bytes()[..width]].concat()).collect()
}
