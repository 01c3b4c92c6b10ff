use core::mem;

use redlet_base::{Error, Heap, Quota, Value};
use redlet_linkedlist::CursorMut;

use crate::fill::{Fill, Node, accepts, can_gain, empty_size, is_large, is_sparse};
use crate::list::{LINK_BYTES, Totals};
use crate::{End, node};

/// Changes a quicklist at one node, keeps its totals correct, and leaves no node empty.
pub(crate) struct Editor<'a, R: Fill> {
    pub(crate) cursor: CursorMut<'a, Node<R>>,
    pub(crate) totals: &'a mut Totals,
}

/// A node that is left out of the totals while it changes. Dropping this adds it back, so the
/// totals stay true if a callback panics.
struct Uncounted<'a, R: Fill>(&'a mut Node<R>, &'a mut Totals);

impl<R: Fill> Drop for Uncounted<'_, R> {
    fn drop(&mut self) {
        self.1.add::<R>(self.0);
    }
}

/// Refuses a limited quota, for a write that splits and merges nodes.
pub(crate) fn require_unlimited(quota: Quota<'_>) -> Result<(), Error> {
    quota.require(usize::MAX)
}

impl<R: Fill> Editor<'_, R> {
    pub(crate) fn node(&mut self) -> Result<&mut Node<R>, Error> {
        self.cursor.current().ok_or(Error::OutOfRange)
    }

    fn neighbour(&mut self, side: End) -> Option<&mut Node<R>> {
        match side {
            End::Front => self.cursor.peek_prev(),
            End::Back => self.cursor.peek_next(),
        }
    }

    pub(crate) fn step(&mut self, towards: End) {
        match towards {
            End::Front => self.cursor.move_prev(),
            End::Back => self.cursor.move_next(),
        }
    }

    /// Applies `change` to the node, and returns whether that emptied it. If so the node is
    /// removed, and the cursor is on the next one.
    pub(crate) fn change(
        &mut self,
        change: &mut dyn FnMut(&mut Node<R>) -> Result<(), Error>,
    ) -> Result<bool, Error> {
        let node = self.cursor.current().ok_or(Error::OutOfRange)?;
        self.totals.subtract::<R>(node);
        let result = change(Uncounted::<R>(node, self.totals).0);
        let emptied = node.is_empty();
        if emptied {
            self.totals.subtract::<R>(node);
            self.cursor.remove_current();
        }
        result.map(|()| emptied)
    }

    /// As [`change`](Self::change), for one that cannot fail. Returns `None` past the last node.
    pub(crate) fn update(&mut self, mut update: impl FnMut(&mut Node<R>)) -> Option<bool> {
        let mut change = |node: &mut Node<R>| {
            update(node);
            Ok(())
        };
        self.change(&mut change).ok()
    }

    /// Puts a node that holds only `value` on `side` of the cursor, in a block of `capacity`
    /// bytes if the quota and the allocator allow.
    #[cold]
    pub(crate) fn add_node(
        &mut self,
        side: End,
        value: Value<'_>,
        capacity: usize,
        quota: Quota<'_>,
    ) -> Result<(), Error> {
        let mut node = Node::<R>::new();
        if quota.covers(Heap::size_for(capacity).saturating_add(LINK_BYTES)) {
            // If this is refused, the push asks for a smaller block.
            let _ = node.try_reserve_bytes_exact(capacity.saturating_sub(empty_size::<R>()));
        }
        let taken = LINK_BYTES + node.heap_bytes();
        quota.step(0, taken, |quota| node::push(&mut node, End::Back, value, quota))?;
        let mut totals = *self.totals;
        totals.add::<R>(&node);
        match side {
            End::Front => self.cursor.insert_before(node)?,
            End::Back => self.cursor.insert_after(node)?,
        }
        *self.totals = totals;
        Ok(())
    }

    /// Inserts `value` on `side` of the node's element at `offset`.
    pub(crate) fn insert(
        &mut self,
        offset: usize,
        side: End,
        value: Value<'_>,
        quota: Quota<'_>,
    ) -> Result<(), Error> {
        let gap = offset + usize::from(side == End::Back);
        let node = self.node()?;
        if accepts::<R>(node, value) {
            return self.change(&mut |node| node.within(quota).insert(gap as i64, value)).map(drop);
        }
        if gap == 0 || gap == node.len() {
            return self.insert_beside(side, value, quota);
        }
        require_unlimited(quota)?;
        // The cursor goes to the half that has the element at `offset`.
        self.split(gap)?;
        if side == End::Front {
            self.step(End::Back);
        }
        let result = if R::MATCHES_REDIS && is_large::<R>(value) {
            return self.add_node(side, value, 0, quota);
        } else if R::MATCHES_REDIS {
            self.push_to_neighbour(side, value, quota)
        } else if accepts::<R>(self.node()?, value) {
            self.change(&mut |node| node::push(node, side, value, quota)).map(drop)
        } else {
            self.insert_beside(side, value, quota)
        };
        // After a failure, this joins the halves again.
        self.merge_around();
        result
    }

    /// Inserts `value` just outside the node.
    fn insert_beside(
        &mut self,
        side: End,
        value: Value<'_>,
        quota: Quota<'_>,
    ) -> Result<(), Error> {
        if self.neighbour(side).is_some_and(|node| accepts::<R>(node, value)) {
            self.push_to_neighbour(side, value, quota)
        } else {
            self.add_node(side, value, 0, quota)
        }
    }

    fn push_to_neighbour(
        &mut self,
        side: End,
        value: Value<'_>,
        quota: Quota<'_>,
    ) -> Result<(), Error> {
        self.step(side);
        let result = self.change(&mut |node| node::push(node, side.opposite(), value, quota));
        self.step(side.opposite());
        result.map(drop)
    }

    /// Moves the node's elements from `at` on to a new node after it.
    fn split(&mut self, at: usize) -> Result<(), Error> {
        // The link is allocated first, because undoing a split could fail.
        self.cursor.insert_after(Node::<R>::new())?;
        let mut tail = Node::<R>::new();
        let result = self.change(&mut |node| node.split_off(at as i64).map(|split| tail = split));
        self.step(End::Back);
        self.update(|node| mem::swap(node, &mut tail));
        self.step(End::Front);
        result.map(drop)
    }

    /// Frees what the node no longer needs if it has become sparse, by merging it with a neighbour
    /// or else by trimming its block. The cursor stays on the node that holds its elements.
    pub(crate) fn compact(&mut self, sides: &[End]) {
        if self.node().is_ok_and(|node| is_sparse::<R>(node)) {
            if !R::MATCHES_REDIS {
                sides.iter().for_each(|&side| self.merge_with(side));
            }
            self.update(Node::<R>::shrink_to_fit);
        }
    }

    /// Joins the nodes near the cursor wherever two fit in one, outer pairs first.
    fn merge_around(&mut self) {
        if self.cursor.index().is_some_and(|index| index >= 2) {
            self.step(End::Front);
            self.merge_with(End::Front);
            self.step(End::Back);
        }
        if self.neighbour(End::Back).is_some() {
            self.step(End::Back);
            self.merge_with(End::Back);
            self.step(End::Front);
        }
        self.merge_with(End::Front);
        self.merge_with(End::Back);
    }

    /// Merges the node with its neighbour on `side`, if they fit in one. The cursor stays on the
    /// node that holds its elements.
    fn merge_with(&mut self, side: End) {
        if side == End::Front {
            self.step(End::Front);
        }
        if !self.merge_next() && side == End::Front {
            self.step(End::Back);
        }
    }

    /// Moves the next node's elements into this one, if they fit and there is memory. The block
    /// grows by no more than they take, so a merge always frees memory. The cursor stays.
    fn merge_next(&mut self) -> bool {
        let Some(next) = self.cursor.peek_next() else { return false };
        let (entries, bytes) = (next.len(), next.as_bytes().len() - empty_size::<R>());
        if !self.node().is_ok_and(|node| can_gain::<R>(node, entries, bytes))
            || self.change(&mut |node| node.try_reserve_bytes_exact(bytes)).is_err()
        {
            return false;
        }
        self.step(End::Back);
        let next = self.cursor.remove_current().unwrap_or_default();
        debug_assert_eq!(next.len(), entries);
        self.totals.subtract::<R>(&next);
        self.step(End::Front);
        let appended = self.change(&mut |node| node.append(next.view()));
        debug_assert!(appended.is_ok(), "the capacity was reserved");
        true
    }
}
