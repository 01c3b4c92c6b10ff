use core::fmt;
use core::ops::Range;

use redlet_base::packed::Packed;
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

/// A linked list of packed blocks, filled by the rule `R`.
pub struct Quicklist<R: Fill> {
    nodes: LinkedList<Node<R>>,
    totals: Totals,
}

/// Totals over all nodes, which make `len` and `heap_bytes` O(1).
#[derive(Clone, Copy, Default)]
pub(crate) struct Totals {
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
    /// The packed blocks, front to back.
    pub fn nodes(&self) -> redlet_linkedlist::Iter<'_, Node<R>> {
        self.nodes.iter()
    }

    fn from_nodes(nodes: impl Iterator<Item = Result<Node<R>, Error>>) -> Result<Self, Error> {
        let mut list = Self { nodes: LinkedList::new(), totals: Totals::default() };
        for node in nodes {
            let node = node?;
            list.totals.add::<R>(&node);
            list.nodes.push_back(node)?;
        }
        Ok(list)
    }

    fn edit(&mut self, end: End) -> Editor<'_, R> {
        let cursor = match end {
            End::Front => self.nodes.cursor_front_mut(),
            End::Back => self.nodes.cursor_back_mut(),
        };
        Editor { cursor, totals: &mut self.totals }
    }

    /// Finds the node that holds `position`, from the nearer end. Returns an editor on it, and the
    /// element's offset within it.
    fn seek(&mut self, position: usize) -> (Editor<'_, R>, usize) {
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
        ends.take_while(|&end| end <= position).count()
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
        Self::from_nodes((!packed.is_empty()).then(|| packed.try_clone()).into_iter())
    }

    fn take_if_small(&mut self) -> Option<Node<R>> {
        let small = self.nodes.len() <= 1 && self.nodes.front().is_none_or(is_small::<R>);
        small.then(|| {
            self.totals = Totals::default();
            self.nodes.pop_front().unwrap_or_default()
        })
    }

    fn try_clone(&self) -> Result<Self, Error> {
        Self::from_nodes(self.nodes.iter().map(Packed::try_clone))
    }

    fn excerpt(&self, positions: Range<usize>) -> Result<(Self, usize), Error> {
        let near = self.nodes_before(positions.start).saturating_sub(REACH)
            ..=self.nodes_before(positions.end) + REACH;
        let mut skipped = 0;
        let nodes = (0..).zip(&self.nodes).filter_map(|(index, node)| {
            let is_kept = near.contains(&index) || index == 0 || index == self.nodes.len() - 1;
            skipped += if !is_kept && index < *near.start() { node.len() } else { 0 };
            is_kept.then(|| node::copy_with_capacity(node))
        });
        Ok((Self::from_nodes(nodes)?, skipped))
    }

    fn len(&self) -> usize {
        self.totals.len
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
        let mut editor = self.edit(End::Front);
        while editor.update(Packed::shrink_to_fit).is_some() {
            editor.step(End::Back);
        }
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

    // Calling this, and `node::push` from it, would add a tenth to the cost of a push.
    #[inline(always)]
    fn push(&mut self, end: End, value: Value<'_>, quota: Quota<'_>) -> Result<(), Error> {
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
        let len = self.len().saturating_sub(count);
        while self.len() > len {
            let excess = self.len() - len;
            self.edit(end).update(|node| node::trim(node, end, excess));
        }
    }

    fn retain(&mut self, keep: &mut dyn FnMut(Value<'_>) -> bool) {
        let mut editor = self.edit(End::Front);
        while let Some(emptied) =
            editor.update(|node| check_removal::<R::Format>(node.retain(&mut *keep)))
        {
            if !emptied {
                // `keep` has not seen the next node yet, so that one must stay apart.
                editor.compact(&[End::Front]);
                editor.step(End::Back);
            }
        }
    }
}

impl<R: Fill> fmt::Debug for Quicklist<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.nodes.fmt(f)
    }
}
