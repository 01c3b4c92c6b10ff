//! The `quicklist` encoding: a linked list of listpacks.

mod editor;
pub(super) mod fill;
mod iter;

use core::fmt;

use redlet_base::{Error, Value};
use redlet_linkedlist::LinkedList;

use self::editor::Editor;
use self::fill::{accepts, can_gain, follows_redis, is_large, is_small, weight};
use self::iter::Elements;
use super::long::{End, LongList};
use crate::profile::{FormatOf, PackedOf, Profile};

/// No node is empty. An element too long to share a node is a listpack of one entry.
pub struct Quicklist<P: Profile> {
    nodes: LinkedList<PackedOf<P>>,
    totals: Totals,
}

/// Sums over the nodes.
#[derive(Clone, Copy, Default)]
struct Totals {
    len: usize,
    bytes: usize,
}

impl Totals {
    fn count<P: Profile>(&mut self, node: &PackedOf<P>) {
        self.len += node.len();
        self.bytes += node.heap_bytes();
    }

    fn forget<P: Profile>(&mut self, node: &PackedOf<P>) {
        self.len -= node.len();
        self.bytes -= node.heap_bytes();
    }
}

#[inline]
pub(super) fn push<P: Profile>(
    packed: &mut PackedOf<P>,
    end: End,
    value: Value<'_>,
) -> Result<(), Error> {
    match end {
        End::Front => packed.push_front(value),
        End::Back => packed.push_back(value),
    }
}

/// Removes up to `count` entries from `end`.
pub(super) fn trim<P: Profile>(packed: &mut PackedOf<P>, end: End, count: usize) {
    let _ = match end {
        _ if count == 0 => return,
        End::Front => packed.remove_range(0, count as i64 - 1),
        End::Back => packed.remove_range(-(count as i64), -1),
    };
}

impl<P: Profile> Quicklist<P> {
    fn of<'n>(nodes: impl Iterator<Item = &'n PackedOf<P>>) -> Result<Self, Error> {
        let mut list = Self { nodes: LinkedList::new(), totals: Totals::default() };
        for node in nodes.filter(|node| !node.is_empty()) {
            let copy = node.try_clone()?;
            list.totals.count::<P>(&copy);
            list.nodes.push_back(copy)?;
        }
        Ok(list)
    }

    fn edit(&mut self, end: End) -> Editor<'_, P> {
        let cursor = match end {
            End::Front => self.nodes.cursor_front_mut(),
            End::Back => self.nodes.cursor_back_mut(),
        };
        Editor { cursor, totals: &mut self.totals }
    }

    /// An editor on the node that holds `position`, reached from the nearer end, and the offset
    /// of that element in it.
    fn seek(&mut self, position: usize) -> (Editor<'_, P>, usize) {
        let from_back = self.len().saturating_sub(position + 1);
        let end = if position <= from_back { End::Front } else { End::Back };
        let (mut editor, mut distance) = (self.edit(end), position.min(from_back));
        while let Some(len) = editor.cursor.current().map(|node| node.len()) {
            if distance < len {
                return (editor, if end == End::Front { distance } else { len - 1 - distance });
            }
            distance -= len;
            editor.step(end.opposite());
        }
        (editor, 0)
    }
}

impl<P: Profile> LongList<P> for Quicklist<P> {
    type Iter<'a> = Elements<'a, FormatOf<P>>;

    fn copy_of(packed: &PackedOf<P>) -> Result<Self, Error> {
        Self::of([packed].into_iter())
    }

    fn take_if_small(&mut self) -> Option<PackedOf<P>> {
        let small = self.nodes.len() <= 1 && self.nodes.front().is_none_or(is_small::<P>);
        small.then(|| self.nodes.pop_front().unwrap_or_default())
    }

    fn try_clone(&self) -> Result<Self, Error> {
        Self::of(self.nodes.iter())
    }

    fn len(&self) -> usize {
        self.totals.len
    }

    fn heap_bytes(&self) -> usize {
        self.nodes.heap_bytes() + self.totals.bytes
    }

    fn iter(&self) -> Self::Iter<'_> {
        Elements::new(self.nodes.iter())
    }

    fn get(&self, position: usize) -> Option<Value<'_>> {
        let from_back = self.len().checked_sub(position + 1)?;
        let is_near_front = position <= from_back;
        let (mut nodes, mut distance) = (self.nodes.iter(), position.min(from_back));
        loop {
            let node = if is_near_front { nodes.next() } else { nodes.next_back() }?;
            match distance.checked_sub(node.len()) {
                Some(rest) => distance = rest,
                None if is_near_front => return node.get(distance as i64),
                None => return node.get(-1 - distance as i64),
            }
        }
    }

    #[inline]
    fn push(&mut self, end: End, value: Value<'_>) -> Result<(), Error> {
        let node = if end == End::Front { self.nodes.front_mut() } else { self.nodes.back_mut() };
        let Some(node) = node.filter(|node| accepts::<P>(node, value)) else {
            return self.edit(end).add_node(end, value);
        };
        let bytes = node.heap_bytes();
        push::<P>(node, end, value)?;
        self.totals.bytes += node.heap_bytes() - bytes;
        self.totals.len += 1;
        Ok(())
    }

    fn insert(&mut self, position: usize, side: End, value: Value<'_>) -> Result<(), Error> {
        let (mut editor, offset) = self.seek(position);
        editor.insert(offset, side, value)
    }

    fn replace(&mut self, position: usize, value: Value<'_>) -> Result<(), Error> {
        let (mut editor, offset) = self.seek(position);
        let node = editor.cursor.current().ok_or(Error::OutOfRange)?;
        let old = node.get(offset as i64).ok_or(Error::OutOfRange)?;
        let in_place = if follows_redis::<P>() {
            is_large::<P>(old) == is_large::<P>(value)
        } else {
            // An entry takes at least its text, unless it is an integer.
            let freed = if old.to_int().is_some() { 0 } else { old.len() };
            node.len() == 1 || can_gain::<P>(node, 0, weight::<P>(value).saturating_sub(freed))
        };
        if in_place {
            return editor.change(&mut |node| node.replace(offset as i64, value)).map(drop);
        }
        editor.insert(offset, End::Back, value)?;
        let (mut editor, offset) = self.seek(position);
        editor.update(|node| node.remove_range(offset as i64, offset as i64));
        Ok(())
    }

    fn trim(&mut self, end: End, count: usize) {
        let len = self.len().saturating_sub(count);
        while self.len() > len {
            let excess = self.len() - len;
            self.edit(end).update(|node| trim::<P>(node, end, excess));
        }
    }

    fn retain(&mut self, keep: &mut dyn FnMut(Value<'_>) -> bool) {
        let mut editor = self.edit(End::Front);
        while let Some(emptied) = editor.update(|node| node.retain(&mut *keep)) {
            if !emptied {
                editor.step(End::Back);
            }
        }
    }
}

impl<P: Profile> fmt::Debug for Quicklist<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.nodes.fmt(f)
    }
}
