//! Linking and unlinking a node. Nothing here can fail or panic.

use redlet_base::score;

use super::node::{Ground, Key, Lane, Link, Neighbours, Node};
use super::raw::{MAX_LANES, RawNodes};

impl RawNodes {
    /// Gives `node` this `key`, and links it at its place in the order.
    ///
    /// # Safety
    ///
    /// `node` must be the one record of the table that is not linked.
    pub(super) unsafe fn link(&mut self, node: Node<'static>, key: Key) {
        // The two zeros of a float are the only scores that tie although their keys differ.
        const ZEROS: (u64, u64) = (score::encode(-0.0), score::encode(0.0));
        let (Key { bits: key, has_two_zeros }, height) = (key, node.height());
        debug_assert!(height <= MAX_LANES, "a tower is taller than the head");
        let (first_tie, last_tie) =
            if has_two_zeros && (key == ZEROS.0 || key == ZEROS.1) { ZEROS } else { (key, key) };
        let is_before = |other: &Node<'_>| {
            let key = other.key();
            key < first_tie || key <= last_tie && other.member() < node.member()
        };
        // SAFETY: towers are at most `MAX_LANES` tall. A node reached in a lane has that lane and
        // all those below it. Each lane of the new tower is written before it is read.
        unsafe {
            node.ground().write(Ground { neighbours: Neighbours::NONE, key });
            while self.height < height {
                *self.lane(None, self.height) =
                    Lane { neighbours: Neighbours::NONE, span: self.len() };
                self.height += 1;
            }
            let (mut previous, mut passed) = (None, 0);
            for level in (0..self.height).rev() {
                let mut lane = self.lane(previous, level);
                while let Some(next) = { lane.neighbours.next }.filter(is_before) {
                    (previous, passed) = (Some(next), passed + lane.span);
                    lane = next.lane(level).as_mut();
                }
                lane.span += 1;
                if level < height {
                    // Until the node's rank is known, its span holds the rank of `previous` plus 1.
                    let neighbours = Neighbours { next: lane.neighbours.next, previous };
                    node.lane(level).write(Lane { neighbours, span: passed });
                }
            }
            let mut next = self.ground(previous).next;
            while let Some(other) = next.filter(is_before) {
                (previous, next, passed) = (Some(other), other.next(), passed + 1);
            }
            node.ground().as_mut().neighbours = Neighbours { next, previous };
            for level in 0..height {
                let lane = node.lane(level).as_mut();
                let (before, distance) =
                    (self.lane(lane.neighbours.previous, level), passed + 1 - lane.span);
                (lane.span, before.span) = (before.span - distance, distance);
            }
            self.attach(node);
        }
    }

    /// Makes the neighbours of `node` link back to it.
    ///
    /// # Safety
    ///
    /// `node` and its neighbours must be records of the table.
    pub(super) unsafe fn attach(&mut self, node: Node<'static>) {
        // SAFETY: a node's neighbours in a lane have that lane.
        unsafe {
            self.ground(node.previous()).next = Some(node);
            self.ground(node.next()).previous = Some(node);
            for level in 0..node.height() {
                let Neighbours { next, previous } = node.lane(level).read().neighbours;
                self.lane(previous, level).neighbours.next = Some(node);
                self.lane(next, level).neighbours.previous = Some(node);
            }
        }
    }

    /// Unlinks `node`. It walks back from the node to the head, so it needs no comparison.
    ///
    /// # Safety
    ///
    /// `node` must be in this list, and must then be linked again or removed from the table.
    pub(super) unsafe fn unlink(&mut self, node: Node<'static>) {
        // SAFETY: a node's neighbours in a lane have that lane, and the walk stops only at the
        // head or at a node that has the lane.
        unsafe {
            let mut before = node.previous();
            self.ground(before).next = node.next();
            self.ground(node.next()).previous = before;
            for level in 0..self.height {
                if node.has_lane(level) {
                    let Lane { neighbours: Neighbours { next, previous }, span } =
                        node.lane(level).read();
                    self.lane(next, level).neighbours.previous = previous;
                    let lane = self.lane(previous, level);
                    (lane.neighbours.next, lane.span) = (next, lane.span + span);
                    before = previous;
                }
                while let Some(short) = before.filter(|other| !other.has_lane(level)) {
                    before = short.top().map_or(short.previous(), |top| top.neighbours.previous);
                }
                self.lane(before, level).span -= 1;
            }
        }
    }

    /// # Safety
    ///
    /// `link` must be the head or a record of the table.
    #[inline(always)]
    unsafe fn ground(&mut self, link: Link) -> &mut Neighbours {
        // SAFETY: a `Ground` starts with its neighbours, and is borrowed exclusively with `self`.
        link.map_or(&mut self.ground, |node| unsafe { node.ground().cast().as_mut() })
    }

    /// # Safety
    ///
    /// `link` must be the head or a record of the table, and must have that lane.
    #[inline(always)]
    unsafe fn lane(&mut self, link: Link, level: usize) -> &mut Lane {
        // SAFETY: the lane exists, and is borrowed exclusively with `self`.
        unsafe {
            match link {
                Some(node) => node.lane(level).as_mut(),
                None => self.lanes.get_unchecked_mut(level),
            }
        }
    }
}
