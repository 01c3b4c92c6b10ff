//! The field names of hashes that are stored apart from their values.
//!
//! One buffer holds all the templates. They form a tree in which each level branches on the next
//! bit of the id, so no choice of ids makes a search longer than 64 steps.
//!
//! ```text
//! buffer    | root | template | template | ... | names that have no id |
//! template  | child | child | id, in two words | count | name | name | ... |
//! name      | length | bytes |
//! ```

use core::cmp::Ordering;

use redlet_base::Defect;
use redlet_sds::Sds;

use super::{Fault, Result, require};
use crate::format::copy;

const WORD: usize = size_of::<u32>();
const ID: usize = 2 * WORD;
const COUNT: usize = 4 * WORD;
const NAMES: usize = 5 * WORD;

pub(super) struct Templates {
    bytes: Sds,
    /// Where the templates that have an id end, and where the next one starts.
    end: usize,
    /// The name that was added last, or the next one to be read.
    name: usize,
    /// How many names have been added, or are left to be read.
    count: usize,
}

impl Templates {
    pub(super) const fn new() -> Self {
        Self { bytes: Sds::new(), end: WORD, name: 0, count: 0 }
    }

    /// Starts on a template, in place of any names that had no id.
    pub(super) fn open(&mut self, id: Option<u64>, limit: usize) -> Result<()> {
        self.bytes.truncate(self.end);
        self.grow(self.end + NAMES, limit)?;
        if let Some(id) = id {
            let Err(link) = self.find(id) else { return Err(Fault::Template) };
            self.set_word(link, self.end);
            self.set_word(self.end + ID, low_word(id));
            self.set_word(self.end + ID + WORD, low_word(id >> 32));
        }
        (self.name, self.count) = (0, 0);
        Ok(())
    }

    /// Adds a name to the open template. Names must be sorted by length, and then by bytes.
    pub(super) fn add(&mut self, name: &[u8], limit: usize) -> Result<()> {
        if self.count > 0 {
            let previous = self.name();
            match (previous.len(), previous).cmp(&(name.len(), name)) {
                Ordering::Less => {}
                Ordering::Equal => return Err(Fault::Duplicate),
                Ordering::Greater => return Err(Defect::OutOfOrder.into()),
            }
        }
        let at = self.bytes.len();
        self.grow(at + WORD + name.len(), limit)?;
        self.set_word(at, name.len());
        self.write(at + WORD, name);
        (self.name, self.count) = (at, self.count + 1);
        Ok(())
    }

    /// Ends the open template, and selects it.
    pub(super) fn close(&mut self, has_id: bool) -> Result<()> {
        self.set_word(self.end + COUNT, self.count);
        self.name = self.end + NAMES;
        if has_id {
            self.end = self.bytes.len();
        }
        require(self.count > 0, Fault::Template)
    }

    /// Makes the names of the template `id` the ones to be read, and returns how many there are.
    pub(super) fn select(&mut self, id: u64) -> Result<usize> {
        let at = self.find(id).map_err(|_| Fault::Template)?;
        (self.name, self.count) = (at + NAMES, self.word(at + COUNT));
        Ok(self.count)
    }

    /// How many names of the selected template are left to be read.
    pub(super) fn left(&self) -> usize {
        self.count
    }

    pub(super) fn name(&self) -> &[u8] {
        let start = self.name + WORD;
        self.bytes.get(start..start + self.word(self.name)).unwrap_or_default()
    }

    pub(super) fn advance(&mut self) {
        (self.name, self.count) = (self.name + WORD + self.word(self.name), self.count - 1);
    }

    /// The offset of the template `id`, or else that of the link where it belongs.
    #[inline(never)]
    fn find(&self, id: u64) -> Result<usize, usize> {
        let (mut link, mut bits) = (0, id);
        while let at @ 1.. = self.word(link) {
            if self.word(at + ID) == low_word(id) && self.word(at + ID + WORD) == low_word(id >> 32)
            {
                return Ok(at);
            }
            (link, bits) = (at + WORD * (bits & 1) as usize, bits >> 1);
        }
        Err(link)
    }

    fn grow(&mut self, len: usize, limit: usize) -> Result<()> {
        require(len <= limit && u32::try_from(len).is_ok(), Fault::TOO_LARGE)?;
        Ok(self.bytes.grow_zeroed(len)?)
    }

    /// The word at `at`. An empty buffer reads as zeros, which make an empty tree.
    fn word(&self, at: usize) -> usize {
        let bytes = self.bytes.get(at..).and_then(<[u8]>::first_chunk);
        bytes.map_or(0, |&bytes| u32::from_ne_bytes(bytes)) as usize
    }

    #[inline(never)]
    fn set_word(&mut self, at: usize, word: usize) {
        self.write(at, &(word as u32).to_ne_bytes());
    }

    #[inline(never)]
    fn write(&mut self, at: usize, bytes: &[u8]) {
        copy(bytes, self.bytes.get_mut(at..).unwrap_or_default());
    }
}

fn low_word(number: u64) -> usize {
    number as u32 as usize
}
