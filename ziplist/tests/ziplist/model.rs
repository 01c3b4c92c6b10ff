use std::ops::Range;

use redlet_packed_suite::{Model, canonical_integer, fits};
use redlet_ziplist::{Error, ZiplistFormat};

/// A ziplist's bytes depend on its entries, and on which prevlens its history has left wide.
#[derive(Clone, Default)]
pub(crate) struct PlainZiplist {
    texts: Vec<Vec<u8>>,
    wide: Vec<bool>,
}

impl PlainZiplist {
    fn size_before(&self, index: usize) -> usize {
        let size = |at: usize| value(&self.texts[at]).len() + if self.wide[at] { 5 } else { 1 };
        index.checked_sub(1).map_or(0, size)
    }

    /// Gives the entry at `index` the narrowest prevlen, and widens later ones that need it.
    fn refit(&mut self, index: usize) {
        if index < self.wide.len() {
            self.wide[index] = false;
            self.widen_from(index);
        }
    }

    fn widen_from(&mut self, index: usize) {
        for at in index..self.wide.len() {
            self.wide[at] |= self.size_before(at) >= 254;
        }
    }
}

impl Model for PlainZiplist {
    type Format = ZiplistFormat;

    fn outcome(removal: Result<(), Error>) -> Result<(), Error> {
        removal
    }

    fn entries(&self) -> &[Vec<u8>] {
        &self.texts
    }

    fn bytes(&self) -> Vec<u8> {
        let mut entries: Vec<Vec<u8>> = Vec::new();
        for (text, &wide) in self.texts.iter().zip(&self.wide) {
            let size = (entries.last().map_or(0, Vec::len) as u32).to_le_bytes();
            let prevlen = if wide { &[&[0xfe], &size[..]].concat() } else { &size[..1] };
            entries.push([prevlen, &value(text)].concat());
        }
        framed(&entries)
    }

    fn insert(&mut self, index: usize, text: &[u8]) {
        self.wide.insert(index, self.size_before(index) >= 254);
        self.texts.insert(index, text.into());
        if self.size_before(index + 1) >= 4 {
            self.refit(index + 1);
        }
    }

    fn remove(&mut self, range: Range<usize>) {
        if !range.is_empty() {
            self.texts.drain(range.clone());
            self.wide.drain(range.clone());
            self.refit(range.start);
        }
    }

    fn append(&mut self, other: &Self) {
        self.texts.extend_from_slice(&other.texts);
        self.wide.extend_from_slice(&other.wide);
        self.widen_from(0);
    }

    fn replace(&mut self, index: usize, text: &[u8]) {
        if value(text).len() == value(&self.texts[index]).len() {
            self.texts[index] = text.into();
        } else {
            self.remove(index..index + 1);
            self.insert(index, text);
        }
    }
}

/// A header and a terminator around encoded `entries`.
pub(crate) fn framed(entries: &[Vec<u8>]) -> Vec<u8> {
    let body = entries.concat();
    let size = body.len() as u32 + 11;
    let tail = size - 1 - entries.last().map_or(0, Vec::len) as u32;
    let count = (entries.len() as u16).to_le_bytes();
    [&size.to_le_bytes()[..], &tail.to_le_bytes(), &count, &body, &[0xff]].concat()
}

fn value(text: &[u8]) -> Vec<u8> {
    const WIDTHS: [(u8, usize); 5] = [(0xfe, 1), (0xc0, 2), (0xf0, 3), (0xd0, 4), (0xe0, 8)];
    let Some(integer) = canonical_integer(text) else {
        return match text.len() {
            len @ ..=63 => [&[len as u8], text].concat(),
            len @ ..=16_383 => [&(0x4000 | len as u16).to_be_bytes(), text].concat(),
            len => [&[0x80][..], &(len as u32).to_be_bytes(), text].concat(),
        };
    };
    if (0..=12).contains(&integer) {
        return vec![0xf1 + integer as u8];
    }
    let (tag, width) = WIDTHS.into_iter().find(|&(_, width)| fits(integer, 8 * width)).unwrap();
    [&[tag], &integer.to_le_bytes()[..width]].concat()
}
