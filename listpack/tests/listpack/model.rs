use std::ops::Range;

use redlet_listpack::{Error, ListpackFormat};
use redlet_packed_suite::{Model, canonical_integer, fits};

/// A listpack's bytes depend on its entries alone.
#[derive(Clone, Default)]
pub(crate) struct PlainListpack(Vec<Vec<u8>>);

impl Model for PlainListpack {
    type Format = ListpackFormat;

    fn outcome((): ()) -> Result<(), Error> {
        Ok(())
    }

    fn entries(&self) -> &[Vec<u8>] {
        &self.0
    }

    fn bytes(&self) -> Vec<u8> {
        let values = self.0.iter().map(|text| value(text));
        let entries: Vec<_> =
            values.map(|value| [&*value, &backlen(value.len())].concat()).collect();
        framed(&entries)
    }

    fn insert(&mut self, index: usize, text: &[u8]) {
        self.0.insert(index, text.into());
    }

    fn remove(&mut self, range: Range<usize>) {
        self.0.drain(range);
    }

    fn append(&mut self, other: &Self) {
        self.0.extend_from_slice(&other.0);
    }
}

/// A header and a terminator around encoded `entries`.
pub(crate) fn framed(entries: &[Vec<u8>]) -> Vec<u8> {
    let (body, count) = (entries.concat(), entries.len() as u16);
    [&(body.len() as u32 + 7).to_le_bytes()[..], &count.to_le_bytes(), &body, &[0xff]].concat()
}

fn value(text: &[u8]) -> Vec<u8> {
    match (canonical_integer(text), text.len()) {
        (Some(integer @ 0..=127), _) => vec![integer as u8],
        (Some(integer @ -4096..=4095), _) => {
            (0xc000 | integer as u16 & 0x1fff).to_be_bytes().into()
        }
        (Some(integer), _) => {
            let mut widths = [(0xf1, 2), (0xf2, 3), (0xf3, 4), (0xf4, 8)].into_iter();
            let (tag, width) = widths.find(|&(_, width)| fits(integer, 8 * width)).unwrap();
            [&[tag], &integer.to_le_bytes()[..width]].concat()
        }
        (None, len @ ..=63) => [&[0x80 | len as u8], text].concat(),
        (None, len @ ..=4095) => [&(0xe000 | len as u16).to_be_bytes(), text].concat(),
        (None, len) => [&[0xf0][..], &(len as u32).to_le_bytes(), text].concat(),
    }
}

fn backlen(size: usize) -> Vec<u8> {
    match size {
        ..128 => vec![size as u8],
        _ => [backlen(size / 128), vec![128 + (size % 128) as u8]].concat(),
    }
}
