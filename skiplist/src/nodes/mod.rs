//! The nodes and their links: all of this crate's `unsafe`.
//!
//! Between calls, every record of the table is a node that is linked on the ground and in each
//! lane of its tower, and every link is to such a node or to the head.

mod links;
mod node;

use redlet_base::{Error, Prng, Quota, Random, score};
use redlet_pool::{RawTable, Record, Shape};

pub(crate) use node::Node;
use node::{Ground, Lane, Link, Neighbours, SHAPE};

/// Enough for four million members, since each lane holds a quarter of the one below.
const MAX_LANES: usize = 11;

/// Members in order of score and then of bytes, and indexed by hashes that the caller supplies.
pub(crate) struct Nodes {
    table: RawTable,
    ground: Neighbours,
    lanes: [Lane; MAX_LANES],
    /// How many of `lanes` are kept up. No tower is taller.
    height: usize,
    pub(crate) coin: Prng,
}

impl Nodes {
    pub(crate) const fn new() -> Self {
        let ground = Neighbours::NONE;
        let lanes = [Lane { neighbours: ground, span: 0 }; MAX_LANES];
        Self { table: RawTable::new(), ground, lanes, height: 0, coin: Prng::new(0) }
    }

    #[inline]
    pub(crate) const fn len(&self) -> usize {
        self.table.len()
    }

    pub(crate) const fn heap_bytes(&self) -> usize {
        self.table.heap_bytes()
    }

    /// The most that a new member of up to `len` bytes can add, under the tallest tower.
    pub(crate) fn most_to_insert(&self, len: usize) -> usize {
        let tower = align_of::<Lane>() + MAX_LANES * size_of::<Lane>();
        self.table.most_to_insert(SHAPE, len.saturating_add(tower))
    }

    #[inline]
    pub(crate) fn first(&self) -> Option<Node<'_>> {
        self.ground.next
    }

    #[inline]
    pub(crate) fn last(&self) -> Option<Node<'_>> {
        self.ground.previous
    }

    #[inline]
    pub(crate) fn find(&self, hash: u32, member: &[u8]) -> Option<Node<'_>> {
        self.table.find(hash, member).map(Node)
    }

    pub(crate) fn scan(&self, cursor: u64) -> (impl Iterator<Item = Node<'_>>, u64) {
        let (chain, next) = self.table.scan(cursor);
        (chain.map(Node), next)
    }

    /// Climbs from `node` to the end, which compares nothing.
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

    /// The rank of the first node that, given with its rank, is not `is_before`, and that node.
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
    pub(crate) fn get(&self, rank: usize) -> Option<Node<'_>> {
        match rank {
            0 => self.first(),
            _ if self.len().checked_sub(1) == Some(rank) => self.last(),
            _ => self.seek(|_, other| other < rank).1,
        }
    }

    /// Gives `member` this `score`, and returns the one that it had.
    pub(crate) fn insert(
        &mut self,
        hash: u32,
        member: &[u8],
        score: f64,
        quota: Quota<'_>,
        rehash: &dyn Fn(Record<'_>) -> u32,
    ) -> Result<Option<f64>, Error> {
        let score = score::encode(score);
        // SAFETY: inserting moves no record. The node is linked before `rehash` can panic.
        unsafe {
            let found = self.table.find(hash, member).map(|record| Node(record.detach()));
            let old = found.map(Node::score);
            let node = match found {
                Some(node) if node.read().score == score => return Ok(old),
                Some(node) => {
                    self.unlink(node);
                    node
                }
                None => {
                    // Each pair of zero bits, one chance in four, adds a lane.
                    let mut coin = self.coin.clone();
                    let lanes = (coin.next_u32() | 1 << (2 * MAX_LANES)).trailing_zeros() / 2;
                    let tower =
                        Shape::value_padding(member.len()) + lanes as usize * size_of::<Lane>();
                    let size = SHAPE.size_of(member.len(), tower);
                    let paging = self.table.admit_insertion(size, 0, quota)?;
                    let node =
                        Node(self.table.insert(SHAPE, hash, member, tower, paging)?.detach());
                    // A refused member draws the same height when it is tried again.
                    self.coin = coin;
                    node
                }
            };
            node.ground().write(Ground { neighbours: self.ground, score });
            self.link(node);
            if found.is_none() {
                self.table.grow(rehash);
            }
            Ok(old)
        }
    }

    /// Removes `member`, and returns its score.
    pub(crate) fn remove(&mut self, hash: u32, member: &[u8]) -> Option<f64> {
        // SAFETY: the node is in this list, and is not used once it is deleted.
        unsafe {
            let node = Node(self.table.find(hash, member)?.detach());
            let score = node.score();
            self.delete(node);
            Some(score)
        }
    }

    /// Of the `count` nodes from `rank` on, removes those that `keep` refuses.
    pub(crate) fn retain(
        &mut self,
        rank: usize,
        count: usize,
        keep: &mut dyn FnMut(Node<'_>) -> bool,
    ) {
        // SAFETY: `at` is always in this list, because `delete` says where the next node is.
        unsafe {
            let mut at = self.get(rank).map(|node| Node(node.0.detach()));
            for _ in 0..count {
                let Some(node) = at else { break };
                at = if keep(node) { node.next() } else { self.delete(node) };
            }
        }
    }

    pub(crate) fn reserve(
        &mut self,
        additional: usize,
        rehash: &dyn Fn(Record<'_>) -> u32,
    ) -> Result<(), Error> {
        self.table.reserve(additional, rehash)
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.table.shrink_to_fit();
    }

    pub(crate) fn clear(&mut self) {
        self.ground = Neighbours::NONE;
        self.height = 0;
        // SAFETY: the shape is the table's.
        unsafe { self.table.clear(SHAPE) };
    }

    /// Removes `node`, and returns the one after it. Any other pointer to a node may now be stale.
    ///
    /// # Safety
    ///
    /// `node` must be in this list.
    unsafe fn delete(&mut self, node: Node<'static>) -> Link {
        let mut next = node.next();
        // SAFETY: nothing links to the node when it goes. One that takes its place is linked anew.
        unsafe {
            self.unlink(node);
            if let Some(moved) = self.table.remove(SHAPE, node.0) {
                self.attach(node);
                next = if next == Some(Node(moved)) { Some(node) } else { next };
            }
        }
        self.table.shrink();
        next
    }
}

impl Drop for Nodes {
    fn drop(&mut self) {
        self.clear();
    }
}
