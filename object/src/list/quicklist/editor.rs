use core::mem;

use redlet_base::{Error, Value};
use redlet_linkedlist::CursorMut;

use super::fill::{self, accepts, can_merge, follows_redis, is_large};
use super::{Totals, push};
use crate::list::long::End;
use crate::profile::{PackedOf, Profile};

/// Changes a quicklist at one node, keeping its totals right and leaving no node empty.
pub(super) struct Editor<'a, P: Profile> {
    pub(super) cursor: CursorMut<'a, PackedOf<P>>,
    pub(super) totals: &'a mut Totals,
}

impl<P: Profile> Editor<'_, P> {
    fn node(&mut self) -> Result<&mut PackedOf<P>, Error> {
        self.cursor.current().ok_or(Error::OutOfRange)
    }

    fn neighbour(&mut self, side: End) -> Option<&mut PackedOf<P>> {
        match side {
            End::Front => self.cursor.peek_prev(),
            End::Back => self.cursor.peek_next(),
        }
    }

    pub(super) fn step(&mut self, towards: End) {
        match towards {
            End::Front => self.cursor.move_prev(),
            End::Back => self.cursor.move_next(),
        }
    }

    /// Applies `change` to the node, and tells whether that emptied it. If so it is gone, and the
    /// cursor is on the next.
    pub(super) fn change(
        &mut self,
        change: &mut dyn FnMut(&mut PackedOf<P>) -> Result<(), Error>,
    ) -> Result<bool, Error> {
        let node = self.cursor.current().ok_or(Error::OutOfRange)?;
        self.totals.forget::<P>(node);
        let result = change(node);
        let emptied = node.is_empty();
        if emptied {
            self.cursor.remove_current();
        } else {
            self.totals.count::<P>(node);
        }
        result.map(|()| emptied)
    }

    /// As [`change`](Self::change), for one that cannot fail. `None` past the last node.
    pub(super) fn update<R>(
        &mut self,
        mut update: impl FnMut(&mut PackedOf<P>) -> R,
    ) -> Option<bool> {
        let mut change = |node: &mut PackedOf<P>| {
            update(node);
            Ok(())
        };
        self.change(&mut change).ok()
    }

    /// Puts a node that holds only `value` on `side` of the cursor.
    #[cold]
    pub(super) fn add_node(&mut self, side: End, value: Value<'_>) -> Result<(), Error> {
        let mut node = PackedOf::<P>::new();
        if !follows_redis::<P>() && accepts::<P>(&node, value) {
            // Blocks of one size reuse each other's holes. A smaller one will do if it must.
            let _ =
                node.try_reserve_bytes_exact(P::limits().list_bytes.saturating_sub(fill::EMPTY));
        }
        node.push_back(value)?;
        let mut totals = *self.totals;
        totals.count::<P>(&node);
        match side {
            End::Front => self.cursor.insert_before(node)?,
            End::Back => self.cursor.insert_after(node)?,
        }
        *self.totals = totals;
        Ok(())
    }

    /// Inserts `value` on `side` of the node's element at `offset`.
    pub(super) fn insert(
        &mut self,
        offset: usize,
        side: End,
        value: Value<'_>,
    ) -> Result<(), Error> {
        let gap = offset + usize::from(side == End::Back);
        let node = self.node()?;
        if accepts::<P>(node, value) {
            return self.change(&mut |node| node.insert(gap as i64, value)).map(drop);
        }
        if gap == 0 || gap == node.len() {
            return self.insert_beside(side, value);
        }
        // The cursor goes to the half that has the element at `offset`.
        self.split(gap)?;
        if side == End::Front {
            self.step(End::Back);
        }
        if follows_redis::<P>() && is_large::<P>(value) {
            return self.add_node(side, value);
        } else if follows_redis::<P>() {
            self.push_to_neighbour(side, value)?;
        } else if accepts::<P>(self.node()?, value) {
            self.change(&mut |node| push::<P>(node, side, value))?;
        } else {
            self.insert_beside(side, value)?;
        }
        self.merge_around();
        Ok(())
    }

    /// Inserts `value` just outside the node.
    fn insert_beside(&mut self, side: End, value: Value<'_>) -> Result<(), Error> {
        if self.neighbour(side).is_some_and(|node| accepts::<P>(node, value)) {
            self.push_to_neighbour(side, value)
        } else {
            self.add_node(side, value)
        }
    }

    fn push_to_neighbour(&mut self, side: End, value: Value<'_>) -> Result<(), Error> {
        self.step(side);
        self.change(&mut |node| push::<P>(node, side.opposite(), value))?;
        self.step(side.opposite());
        Ok(())
    }

    /// Moves the node's elements from `at` on to a new node after it.
    fn split(&mut self, at: usize) -> Result<(), Error> {
        // The link comes first, since moving the elements back could fail.
        self.cursor.insert_after(PackedOf::<P>::new())?;
        let mut tail = PackedOf::<P>::new();
        let result = self.change(&mut |node| node.split_off(at as i64).map(|split| tail = split));
        self.step(End::Back);
        self.update(|node| mem::swap(node, &mut tail));
        self.step(End::Front);
        result.map(drop)
    }

    /// Joins the nodes near the cursor wherever two fit in one, outer pairs first.
    fn merge_around(&mut self) {
        if self.cursor.index().is_some_and(|index| index >= 2) {
            self.step(End::Front);
            self.merge_into_previous();
            self.step(End::Back);
        }
        if self.neighbour(End::Back).is_some() {
            self.step(End::Back);
            self.merge_next();
            self.step(End::Front);
        }
        self.merge_into_previous();
        self.merge_next();
    }

    /// The cursor stays on the node that holds the current one's elements.
    fn merge_into_previous(&mut self) {
        self.step(End::Front);
        if !self.merge_next() {
            self.step(End::Back);
        }
    }

    /// Takes in the next node, if it fits and there is memory. The cursor stays.
    fn merge_next(&mut self) -> bool {
        let Some(slot) = self.neighbour(End::Back) else { return false };
        let mut next = mem::take(slot);
        let merged = self.node().is_ok_and(|node| can_merge::<P>(node, &next))
            && self.change(&mut |node| node.append(next.view())).is_ok();
        self.step(End::Back);
        if merged {
            self.totals.forget::<P>(&next);
            self.cursor.remove_current();
        } else if let Some(slot) = self.cursor.current() {
            mem::swap(slot, &mut next);
        }
        self.step(End::Front);
        merged
    }
}
