//! What version 0.1.0 wrote.
//!
//! `0.1.0.txt` has a line for each stored sample and format: its name, and the bytes in hex. It
//! leaves out what that version refused to write, and what it wrote wrongly: invalid JSON, and
//! `null` for an infinite score.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use crate::format::{Format, Sample};
use crate::samples::{self, Check};

struct Stored<'a> {
    contents: &'static str,
    fixtures: &'a BTreeMap<&'static str, Vec<u8>>,
    unread: &'a RefCell<BTreeSet<&'static str>>,
}

impl Check for Stored<'_> {
    fn check(&mut self, name: &str, sample: &impl Sample) {
        for format in Format::ALL {
            let name = format!("{}/{name}/{format:?}", self.contents);
            if let Some(bytes) = self.fixtures.get(&*name) {
                assert_eq!(format.read(bytes).as_ref(), Some(sample), "{name}");
                // The order of a table's entries may differ, but not the size.
                assert_eq!(format.write(sample).unwrap().len(), bytes.len(), "{name}");
                self.unread.borrow_mut().remove(&*name);
            }
        }
    }
}

#[test]
fn what_the_first_release_wrote_still_reads() {
    let byte = |digits| u8::from_str_radix(str::from_utf8(digits).unwrap(), 16).unwrap();
    let lines = include_str!("../fixtures/0.1.0.txt").lines();
    let fixtures: BTreeMap<_, Vec<u8>> = lines
        .map(|line| line.split_once(' ').unwrap())
        .map(|(name, hex)| (name, hex.as_bytes().chunks(2).map(byte).collect()))
        .collect();
    assert!(!fixtures.is_empty());
    let unread = RefCell::new(fixtures.keys().copied().collect());
    samples::stored(|contents| Stored { contents, fixtures: &fixtures, unread: &unread });
    assert_eq!(unread.into_inner(), BTreeSet::new());
}
