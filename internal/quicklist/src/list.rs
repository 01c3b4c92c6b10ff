use core::ops::Range;
use core::{fmt, mem};

use redlet_base::packed::{Codec, Packed, Span};
use redlet_base::{Error, Heap, Quota, Value};
use redlet_linkedlist::LinkedList;

use crate::editor::{Editor, require_unlimited};
use crate::fill::{Fill, Node, accepts, accepts_replacement, empty_size, is_small, reserved_size};
use crate::node::check_removal;
use crate::{Elements, End, LongList, node};

/// The size of the linked list's block for one node.
pub(crate) const LINK_BYTES: usize = LinkedList::<Heap>::NODE_BYTES;

/// The most that a listpack entry takes besides its text.
const MAX_ENTRY_OVERHEAD: usize = 10;

/// How many nodes on each side an insertion may merge.
const REACH: usize = 2;

/// With fewer nodes than this, popped entries could hold too large a share of the list's memory.
const NODES_TO_POP_LAZILY: usize = 3;

/// A linked list of packed blocks, filled by the rule `R`.
pub struct Quicklist<R: Fill> {
    nodes: LinkedList<Node<R>>,
    totals: Totals,
    /// The entries of the first node that have been popped. They stay in its block until the node
    /// goes or is otherwise changed, so that a pop moves no bytes.
    popped: Span,
}

/// Totals over all nodes, which make `len` and `heap_bytes` O(1).
#[derive(Clone, Copy, Default)]
pub(crate) struct Totals {
    /// It includes the popped entries.
    len: usize,
    bytes: usize,
    /// The largest block that any node has had.
    largest: usize,
}

impl Totals {
    pub(crate) fn add<R: Fill>(&mut self, node: &Node<R>) {
        self.len += node.len();
        self.bytes += node.heap_bytes();
        self.largest = self.largest.max(node.heap_bytes());
    }

    pub(crate) fn subtract<R: Fill>(&mut self, node: &Node<R>) {
        self.len -= node.len();
        self.bytes -= node.heap_bytes();
    }
}

impl<R: Fill> Quicklist<R> {
    const NONE_POPPED: Span = Span::empty(R::Format::HEADER);

    /// The packed blocks, front to back. The first may start with entries that have been popped.
    pub fn nodes(&self) -> redlet_linkedlist::Iter<'_, Node<R>> {
        self.nodes.iter()
    }

    fn from_nodes(
        nodes: impl Iterator<Item = Result<Node<R>, Error>>,
        popped: Span,
    ) -> Result<Self, Error> {
        let mut list = Self { nodes: LinkedList::new(), totals: Totals::default(), popped };
        for node in nodes {
            let node = node?;
            list.totals.add::<R>(&node);
            list.nodes.push_back(node)?;
        }
        Ok(list)
    }

    /// An editor at `end`, which must leave the first node alone if that has popped entries.
    fn edit(&mut self, end: End) -> Editor<'_, R> {
        let cursor = match end {
            End::Front => self.nodes.cursor_front_mut(),
            End::Back => self.nodes.cursor_back_mut(),
        };
        Editor { cursor, totals: &mut self.totals }
    }

    /// Takes the popped entries out of the first node. Its capacity stays, so that a write that
    /// follows costs the same as if they had never been left there.
    fn discard_popped(&mut self) {
        if let Some(node) = self.nodes.front_mut().filter(|_| self.popped.count > 0) {
            check_removal::<R::Format>(node.cut(self.popped));
            self.totals.len -= self.popped.count;
            self.popped = Self::NONE_POPPED;
        }
    }

    /// Pops the first element and leaves its bytes, unless it is the last in its node.
    fn pop_lazily(&mut self) -> Option<()> {
        let bytes =
            self.nodes.front().filter(|_| self.nodes.len() >= NODES_TO_POP_LAZILY)?.as_bytes();
        let end = R::Format::next(bytes, self.popped.end).filter(|&end| end < bytes.len() - 1)?;
        self.popped = Span { end, count: self.popped.count + 1, ..self.popped };
        Some(())
    }

    /// Removes `count` entries from `end`, where popped entries count.
    fn trim_entries(&mut self, end: End, count: usize) {
        let len = self.totals.len.saturating_sub(count);
        while self.totals.len > len {
            let excess = self.totals.len - len;
            self.edit(end).update(|node| node::trim(node, end, excess));
        }
    }

    /// Calls `remove` on each node from `end` inwards, until it returns false.
    fn thin(&mut self, end: End, remove: &mut dyn FnMut(&mut Node<R>) -> bool) {
        self.discard_popped();
        let (mut editor, mut goes_on, mut is_at_end) = (self.edit(end), true, true);
        while goes_on && let Some(emptied) = editor.update(|node| goes_on = remove(node)) {
            // The node at the end has nothing to merge with, and may want its capacity for pushes.
            if !emptied && !mem::take(&mut is_at_end) {
                // `remove` has not seen the next node yet, so that one must stay apart.
                editor.compact(&[end]);
            }
            // Removing a node leaves the cursor on the one after it.
            if !emptied || end == End::Back {
                editor.step(end.opposite());
            }
        }
    }

    /// Finds the node that holds `position`, from the nearer end. Returns an editor on it, and the
    /// element's offset within it.
    fn seek(&mut self, position: usize) -> (Editor<'_, R>, usize) {
        self.discard_popped();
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
        debug_assert!(false, "the position is past the last node");
        (editor, 0)
    }

    /// How many nodes end at or before `position`.
    fn nodes_before(&self, position: usize) -> usize {
        let mut passed = 0;
        let ends = self.nodes.iter().map(|node| {
            passed += node.len();
            passed
        });
        ends.take_while(|&end| end <= position + self.popped.count).count()
    }

    /// The nodes before and after `positions` that a write there, or at either end, cannot touch.
    fn gaps(&self, positions: Range<usize>) -> [Range<usize>; 2] {
        let first_near = self.nodes_before(positions.start).saturating_sub(REACH);
        let last_near = self.nodes_before(positions.end) + REACH;
        [1..first_near, last_near + 1..self.nodes.len().saturating_sub(1)]
    }

    #[cold]
    fn push_node(&mut self, end: End, value: Value<'_>, quota: Quota<'_>) -> Result<(), Error> {
        let can_be_shared = accepts::<R>(&Node::<R>::new(), value);
        self.edit(end).add_node(
            end,
            value,
            if can_be_shared { reserved_size::<R>() } else { 0 },
            quota,
        )
    }

    /// At least the size of the largest block. O(1), unless a node has been over the byte limit.
    fn largest_block(&self) -> usize {
        let usual = R::max_bytes().saturating_add(Heap::most_growth(R::max_bytes(), 0));
        if self.totals.largest <= Heap::size_for(usual) {
            return self.totals.largest;
        }
        // That node may be gone, and one long element must not raise the bound for good.
        self.nodes.iter().map(Packed::heap_bytes).fold(0, usize::max)
    }
}

impl<R: Fill> LongList<R::Format> for Quicklist<R> {
    type Iter<'a> = Elements<'a, R::Format>;

    fn copy_of(packed: &Node<R>) -> Result<Self, Error> {
        let node = (!packed.is_empty()).then(|| packed.try_clone());
        Self::from_nodes(node.into_iter(), Self::NONE_POPPED)
    }

    fn take_if_small(&mut self) -> Option<Node<R>> {
        let small = self.nodes.len() <= 1 && self.nodes.front().is_none_or(is_small::<R>);
        small.then(|| {
            self.totals = Totals::default();
            self.nodes.pop_front().unwrap_or_default()
        })
    }

    fn try_clone(&self) -> Result<Self, Error> {
        Self::from_nodes(self.nodes.iter().map(Packed::try_clone), self.popped)
    }

    fn excerpt(&self, positions: Range<usize>) -> Result<(Self, usize), Error> {
        let gaps = self.gaps(positions);
        let mut skipped = 0;
        let nodes = self.nodes.iter().enumerate().filter_map(|(index, node)| {
            skipped += if gaps[0].contains(&index) { node.len() } else { 0 };
            match gaps.iter().find(|gap| gap.contains(&index)) {
                None => Some(node::copy_with_capacity(node)),
                // An empty node stands for each gap. It is beyond the reach of the write.
                Some(gap) => (index == gap.start).then(|| Ok(Node::<R>::new())),
            }
        });
        Ok((Self::from_nodes(nodes, self.popped)?, skipped))
    }

    fn fill_gaps(&mut self, rest: &mut Self, positions: Range<usize>) -> bool {
        let split_off =
            |nodes: &mut LinkedList<_>, at| nodes.split_off(at as i64).unwrap_or_default();
        let mut gaps = rest.gaps(positions).into_iter().rev().filter(|gap| !gap.is_empty());
        while let Some(at) = self.nodes.iter().rposition(Packed::is_empty) {
            let mut after = split_off(&mut self.nodes, at);
            after.pop_front();
            if let Some(gap) = gaps.next() {
                drop(split_off(&mut rest.nodes, gap.end));
                let mut nodes = split_off(&mut rest.nodes, gap.start);
                nodes.iter().for_each(|node| self.totals.add::<R>(node));
                self.nodes.append(&mut nodes);
            }
            self.nodes.append(&mut after);
        }
        true
    }

    fn len(&self) -> usize {
        self.totals.len - self.popped.count
    }

    fn heap_bytes(&self) -> usize {
        self.nodes.heap_bytes() + self.totals.bytes
    }

    fn most_growth(&self, len: usize) -> usize {
        // The element may split a node, and then grow a half or take a node of its own.
        let entry = len.saturating_add(MAX_ENTRY_OVERHEAD + empty_size::<R>());
        let largest = self.largest_block();
        let growth = Heap::most_growth(largest, entry).max(reserved_size::<R>());
        Heap::size_for(growth).saturating_add(largest).saturating_add(2 * LINK_BYTES)
    }

    fn shrink_to_fit(&mut self) {
        self.discard_popped();
        let mut editor = self.edit(End::Front);
        while editor.update(Packed::shrink_to_fit).is_some() {
            editor.step(End::Back);
        }
    }

    fn iter(&self) -> Self::Iter<'_> {
        Elements::new(self.nodes.iter(), self.popped)
    }

    fn tail(&self, count: usize) -> (Self::Iter<'_>, usize) {
        let mut len = 0;
        // The first node is left to `iter`, since it may hold popped entries.
        for (nodes, node) in (1..self.nodes.len()).zip(self.nodes.iter().rev()) {
            len += node.len();
            if len >= count {
                return (Elements::of_whole(self.nodes.iter().tail(nodes)), len);
            }
        }
        (self.iter(), self.len())
    }

    fn get(&self, position: usize) -> Option<Value<'_>> {
        let from_back = self.len().checked_sub(position + 1)?;
        let is_near_front = position <= from_back;
        let mut distance = if is_near_front { self.popped.count + position } else { from_back };
        let mut nodes = self.nodes.iter();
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
    fn front(&self) -> Option<Value<'_>> {
        R::Format::value(self.nodes.front()?.as_bytes(), self.popped.end)
    }

    // Calling this, and `node::push` from it, would add a tenth to the cost of a push.
    #[inline(always)]
    fn push(&mut self, end: End, value: Value<'_>, quota: Quota<'_>) -> Result<(), Error> {
        if end == End::Front {
            self.discard_popped();
        }
        let node = if end == End::Front { self.nodes.front_mut() } else { self.nodes.back_mut() };
        let Some(node) = node.filter(|node| accepts::<R>(node, value)) else {
            return self.push_node(end, value, quota);
        };
        let bytes = node.heap_bytes();
        match end {
            End::Front => node.within(quota).push_front(value)?,
            End::Back => node.within(quota).push_back(value)?,
        }
        if node.heap_bytes() != bytes {
            self.totals.bytes += node.heap_bytes() - bytes;
            self.totals.largest = self.totals.largest.max(node.heap_bytes());
        }
        self.totals.len += 1;
        Ok(())
    }

    fn insert(
        &mut self,
        position: usize,
        side: End,
        value: Value<'_>,
        quota: Quota<'_>,
    ) -> Result<(), Error> {
        let (mut editor, offset) = self.seek(position);
        editor.insert(offset, side, value, quota)
    }

    fn replace(
        &mut self,
        position: usize,
        value: Value<'_>,
        quota: Quota<'_>,
    ) -> Result<(), Error> {
        let (mut editor, offset) = self.seek(position);
        let node = editor.node()?;
        let old = node.get(offset as i64).ok_or(Error::OutOfRange)?;
        if accepts_replacement::<R>(node, old, value) {
            let size = node.as_bytes().len();
            editor.change(&mut |node| node.within(quota).replace(offset as i64, value))?;
            if editor.node()?.as_bytes().len() < size {
                editor.compact(&[End::Front, End::Back]);
            }
            return Ok(());
        }
        require_unlimited(quota)?;
        editor.insert(offset, End::Back, value, quota)?;
        let (mut editor, offset) = self.seek(position);
        let offset = offset as i64;
        editor.update(|node| check_removal::<R::Format>(node.remove_range(offset, offset)));
        Ok(())
    }

    fn trim(&mut self, end: End, count: usize) {
        if end == End::Back {
            self.trim_entries(End::Back, count.min(self.len()));
            if self.nodes.len() >= NODES_TO_POP_LAZILY {
                return;
            }
        } else if count == 1 && self.pop_lazily().is_some() {
            return;
        }
        let popped = mem::replace(&mut self.popped, Self::NONE_POPPED).count;
        self.trim_entries(
            End::Front,
            popped.saturating_add(if end == End::Front { count } else { 0 }),
        );
    }

    fn remove_equal(&mut self, value: Value<'_>, end: End, mut most: usize) {
        self.thin(end, &mut |node| {
            most -= node::remove_equal(node, value, end, most);
            most > 0
        });
    }

    fn retain(&mut self, keep: &mut dyn FnMut(Value<'_>) -> bool) {
        self.thin(End::Front, &mut |node| {
            check_removal::<R::Format>(node.retain(&mut *keep));
            true
        });
    }
}

impl<R: Fill> fmt::Debug for Quicklist<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.nodes.fmt(f)
    }
}
