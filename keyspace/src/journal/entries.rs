//! The journal's buffer.
//!
//! An entry is a byte for its kind, the lengths of its key and its data in two bytes each, the key,
//! and the data: a member, or counts of four bytes each.

use alloc::vec::Vec;
use core::iter::FusedIterator;
use core::{fmt, mem};

use super::Change;
use crate::Error;

const HEAD: usize = 5;

const WHOLE: u8 = 0;
const DEADLINE: u8 = 1;
const MEMBER: u8 = 2;
const ENDS: u8 = 3;
const ELEMENT: u8 = 4;

pub(super) struct Entries {
    buffer: Vec<u8>,
    len: usize,
}

impl Entries {
    pub(super) fn with_capacity(bytes: usize) -> Result<Self, Error> {
        let mut buffer = Vec::new();
        buffer.try_reserve_exact(bytes).map_err(|_| Error::OutOfMemory)?;
        while buffer.len() < buffer.capacity() {
            buffer.push(0);
        }
        Ok(Self { buffer, len: 0 })
    }

    pub(super) const fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub(super) fn clear(&mut self) {
        self.len = 0;
    }

    pub(super) fn iter(&self) -> Changes<'_> {
        Changes { rest: self.used() }
    }

    /// Replaces the entries of `key` by one for all of it, and tells whether that fitted.
    pub(super) fn add_whole(&mut self, key: &[u8]) -> bool {
        let (mut from, len) = (0, mem::take(&mut self.len));
        while let Some(entry) = self.buffer.get(from..len).and_then(Entry::first_of) {
            let (size, is_kept) = (entry.size(), entry.key != key);
            if is_kept {
                self.keep(from, size);
            }
            from += size;
        }
        self.push(WHOLE, key, &[])
    }

    /// Adds a change to part of `key`, and tells whether it fitted.
    pub(super) fn add(&mut self, key: &[u8], change: Change<'_>) -> bool {
        match change {
            Change::Deadline => self.insert_once(DEADLINE, key, &[]),
            Change::Member(member) => self.insert_once(MEMBER, key, member),
            Change::Element(index) => self.insert_once(ELEMENT, key, &to_bytes(index)),
            Change::Whole | Change::Ends { .. } => false,
        }
    }

    /// Counts pops and then pushes at the ends of the list `key`, which now has `len` elements.
    /// Tells whether that fitted, and left an old element.
    pub(super) fn add_ends(
        &mut self,
        key: &[u8],
        (popped, pushed): ([usize; 2], [usize; 2]),
        len: usize,
    ) -> bool {
        let (mut rest, mut has_old) = (self.buffer.get_mut(..self.len).unwrap_or_default(), None);
        while let Some(entry) = Entry::first_of(rest) {
            let (kind, is_of_key, data_len) = (entry.kind, entry.key == key, entry.data.len());
            let size = entry.size();
            let Some((entry, later)) = rest.split_at_mut_checked(size) else { break };
            rest = later;
            let data = entry.get_mut(size - data_len..).unwrap_or_default();
            match (kind, data.as_chunks_mut().0) {
                _ if !is_of_key => {}
                (WHOLE, _) => return true,
                (ENDS, [gone_front, gone_back, new_front, new_back]) => {
                    let new = merge((gone_front, new_front), popped[0], pushed[0])
                        + merge((gone_back, new_back), popped[1], pushed[1]);
                    has_old = Some(new < len);
                }
                // An element that is popped wraps to an index that no list has.
                (ELEMENT, [index]) => {
                    let moved = from_bytes(*index).wrapping_add(pushed[0]).wrapping_sub(popped[0]);
                    *index = to_bytes(moved);
                }
                _ => {}
            }
        }
        has_old.unwrap_or_else(|| {
            let counts = [popped[0], popped[1], pushed[0], pushed[1]].map(to_bytes);
            pushed[0] + pushed[1] < len && self.insert(ENDS, key, counts.as_flattened())
        })
    }

    fn used(&self) -> &[u8] {
        self.buffer.get(..self.len).unwrap_or_default()
    }

    /// Moves the entry at `from` down to the end of those that are kept.
    fn keep(&mut self, from: usize, size: usize) {
        if let Some(bytes) = self.buffer.get_mut(self.len..from + size).filter(|_| from > self.len)
        {
            let cells = core::cell::Cell::from_mut(bytes).as_slice_of_cells();
            for (to, byte) in cells.iter().zip(cells.get(from - self.len..).unwrap_or_default()) {
                to.set(byte.get());
            }
        }
        self.len += size;
    }

    /// As [`insert`](Self::insert), unless that entry is there or the key is noted whole.
    fn insert_once(&mut self, kind: u8, key: &[u8], data: &[u8]) -> bool {
        let mut rest = self.used();
        while let Some(entry) = Entry::first_of(rest) {
            if entry.key == key && (entry.kind == WHOLE || (entry.kind, entry.data) == (kind, data))
            {
                return true;
            }
            rest = rest.get(entry.size()..).unwrap_or_default();
        }
        self.insert(kind, key, data)
    }

    /// As [`push`](Self::push), but right after the key's other entries.
    #[inline(never)]
    fn insert(&mut self, kind: u8, key: &[u8], data: &[u8]) -> bool {
        let (mut offset, mut place, old_len) = (0, self.len, self.len);
        while let Some(entry) = self.used().get(offset..).and_then(Entry::first_of) {
            offset += entry.size();
            if entry.key == key {
                place = offset;
            }
        }
        let has_fitted = self.push(kind, key, data);
        // Three reversals make a rotation, in less code than `rotate_right` and with no panic.
        for range in [place..old_len, old_len..self.len, place..self.len] {
            self.buffer.get_mut(range).unwrap_or_default().reverse();
        }
        has_fitted
    }

    fn push(&mut self, kind: u8, key: &[u8], data: &[u8]) -> bool {
        let (Ok(key_len), Ok(data_len)) = (u16::try_from(key.len()), u16::try_from(data.len()))
        else {
            return false;
        };
        let end = self.len + Entry { kind, key, data }.size();
        let Some(space) = self.buffer.get_mut(self.len..end) else { return false };
        let ([a, b], [c, d], mut space) =
            (key_len.to_le_bytes(), data_len.to_le_bytes(), space.iter_mut());
        for part in [&[kind, a, b, c, d], key, data] {
            part.iter().zip(&mut space).for_each(|(byte, to)| *to = *byte);
        }
        self.len = end;
        true
    }
}

/// Adds pops and then pushes to the counts of one end, and returns how many elements there are new.
fn merge((gone, new): (&mut [u8; 4], &mut [u8; 4]), popped: usize, pushed: usize) -> usize {
    let undone = popped.min(from_bytes(*new));
    *gone = to_bytes(from_bytes(*gone) + popped - undone);
    *new = to_bytes(from_bytes(*new) - undone + pushed);
    from_bytes(*new)
}

fn to_bytes(count: usize) -> [u8; 4] {
    (count as u32).to_le_bytes()
}

fn from_bytes(bytes: [u8; 4]) -> usize {
    u32::from_le_bytes(bytes) as usize
}

struct Entry<'a> {
    kind: u8,
    key: &'a [u8],
    data: &'a [u8],
}

impl<'a> Entry<'a> {
    fn first_of(bytes: &'a [u8]) -> Option<Self> {
        let (&[kind, a, b, c, d], rest) = bytes.split_first_chunk::<HEAD>()?;
        let (key, rest) = rest.split_at_checked(u16::from_le_bytes([a, b]).into())?;
        Some(Self { kind, key, data: rest.get(..u16::from_le_bytes([c, d]).into())? })
    }

    fn size(&self) -> usize {
        HEAD + self.key.len() + self.data.len()
    }
}

/// The changes in a [`Journal`](crate::Journal), each with its key.
#[derive(Clone, Default)]
#[must_use = "iterators are lazy"]
pub struct Changes<'a> {
    rest: &'a [u8],
}

impl<'a> Iterator for Changes<'a> {
    type Item = (&'a [u8], Change<'a>);

    fn next(&mut self) -> Option<Self::Item> {
        let entry = Entry::first_of(self.rest)?;
        self.rest = self.rest.get(entry.size()..)?;
        let change = match (entry.kind, entry.data.as_chunks().0) {
            (DEADLINE, _) => Change::Deadline,
            (MEMBER, _) => Change::Member(entry.data),
            (ENDS, &[a, b, c, d]) => {
                Change::Ends { popped: [a, b].map(from_bytes), pushed: [c, d].map(from_bytes) }
            }
            (ELEMENT, &[index]) => Change::Element(from_bytes(index)),
            _ => Change::Whole,
        };
        Some((entry.key, change))
    }
}

impl FusedIterator for Changes<'_> {}

impl fmt::Debug for Changes<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let changes = self.clone().map(|(key, change)| (crate::Value::Bytes(key), change));
        f.debug_list().entries(changes).finish()
    }
}
