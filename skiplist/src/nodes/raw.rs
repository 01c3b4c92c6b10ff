//! The order of the nodes, whatever their values are.

use redlet_base::{Error, Prng, Quota, Random};
use redlet_pool::{RawTable, Shape};

use super::node::{Lane, Link, Neighbours, Node};

/// Enough for four million members, since each lane holds a quarter of the one below.
pub(super) const MAX_LANES: usize = 11;

/// The head of the list, and the table that holds its nodes. Its owner must `clear` it.
pub(crate) struct RawNodes {
    pub(super) table: RawTable,
    pub(super) ground: Neighbours,
    pub(super) lanes: [Lane; MAX_LANES],
    /// How many of `lanes` are in use. No tower is taller.
    pub(super) height: usize,
    /// Picks the height of each new tower.
    pub(crate) heights: Prng,
}

impl RawNodes {
    pub(super) const fn new() -> Self {
        let ground = Neighbours::NONE;
        let lanes = [Lane { neighbours: ground, span: 0 }; MAX_LANES];
        Self { table: RawTable::new(), ground, lanes, height: 0, heights: Prng::new(0) }
    }

    #[inline]
    pub(crate) const fn len(&self) -> usize {
        self.table.len()
    }

    pub(crate) const fn heap_bytes(&self) -> usize {
        self.table.heap_bytes()
    }

    /// The most bytes that a new member of up to `len` bytes can add, with the tallest tower.
    pub(super) fn most_to_insert(&self, shape: Shape, len: usize) -> usize {
        let tower = align_of::<Lane>() + MAX_LANES * size_of::<Lane>();
        self.table.most_to_insert(shape, len.saturating_add(tower))
    }

    #[inline]
    pub(super) fn first(&self) -> Option<Node<'_>> {
        self.ground.next
    }

    #[inline]
    pub(super) fn last(&self) -> Option<Node<'_>> {
        self.ground.previous
    }

    /// Sums the spans from `node` to the end of the list, so it needs no comparison.
    #[inline]
    pub(crate) fn rank(&self, node: Node<'_>) -> usize {
        let (mut at, mut rank) = (Some(node), self.len());
        while let Some(node) = at {
            (at, rank) = match node.top() {
                Some(lane) => (lane.neighbours.next, rank - lane.span),
                None => (node.next(), rank - 1),
            };
        }
        rank
    }

    /// Finds the first node for which `is_before(node, rank)` is false, and returns its rank and
    /// the node.
    #[inline]
    pub(crate) fn seek(
        &self,
        is_before: impl Fn(Node<'_>, usize) -> bool,
    ) -> (usize, Option<Node<'_>>) {
        let (mut at, mut passed): (Link, _) = (None, 0);
        for (level, head) in self.lanes.iter().enumerate().take(self.height).rev() {
            // SAFETY: a node reached in a lane has that lane and all those below it.
            let lane_of = |node: Node<'_>| unsafe { node.lane(level).read() };
            let mut lane = at.map_or(*head, lane_of);
            while let Some(next) = lane.neighbours.next
                && is_before(next, passed + lane.span - 1)
            {
                (at, passed, lane) = (Some(next), passed + lane.span, lane_of(next));
            }
        }
        let mut next = at.map_or(self.ground.next, Node::next);
        while let Some(node) = next.filter(|&node| is_before(node, passed)) {
            (next, passed) = (node.next(), passed + 1);
        }
        (passed, next)
    }

    /// The node at `rank`.
    pub(super) fn get(&self, rank: usize) -> Option<Node<'_>> {
        match rank {
            0 => self.first(),
            _ if self.len().checked_sub(1) == Some(rank) => self.last(),
            _ => self.seek(|_, other| other < rank).1,
        }
    }

    /// Adds a record for `member` with a tower of random height. No other record moves.
    ///
    /// # Safety
    ///
    /// `shape` must be the list's. The node must be given its value and linked before anything
    /// else uses the list.
    #[inline]
    pub(super) unsafe fn allocate(
        &mut self,
        shape: Shape,
        hash: u32,
        member: &[u8],
        quota: Quota<'_>,
    ) -> Result<Node<'static>, Error> {
        // Each pair of trailing zero bits, one chance in four, adds a lane.
        let mut heights = self.heights.clone();
        let lanes = (heights.next_u32() | 1 << (2 * MAX_LANES)).trailing_zeros() / 2;
        let tower = Shape::value_padding(member.len()) + lanes as usize * size_of::<Lane>();
        let paging = self.table.admit_insertion(shape.size_of(member.len(), tower), 0, quota)?;
        // SAFETY: the caller guarantees the shape.
        let node = unsafe { Node(self.table.insert(shape, hash, member, tower, paging)?).detach() };
        // The generator advances only on success, so a retry needs the same number of bytes.
        self.heights = heights;
        Ok(node)
    }

    /// Removes `node` without dropping its value, and returns the next node. Any other pointer to
    /// a node may now be stale.
    ///
    /// # Safety
    ///
    /// `node` must be in this list, whose shape is `shape`.
    pub(super) unsafe fn delete(&mut self, shape: Shape, node: Node<'static>) -> Link {
        let mut next = node.next();
        // SAFETY: the node is unlinked before it is removed. If the table moves another node into
        // its slot, that node's neighbours are updated.
        unsafe {
            self.unlink(node);
            if let Some(moved) = self.table.remove(shape, node.0) {
                self.attach(node);
                next = if next == Some(Node(moved)) { Some(node) } else { next };
            }
        }
        self.table.shrink();
        next
    }

    /// Removes every node without dropping its value.
    ///
    /// # Safety
    ///
    /// `shape` must be the list's.
    #[inline]
    pub(super) unsafe fn clear(&mut self, shape: Shape) {
        self.ground = Neighbours::NONE;
        self.height = 0;
        // SAFETY: the caller guarantees the shape.
        unsafe { self.table.clear(shape) };
    }
}
