//! The nodes and their links: all of this crate's `unsafe`.
//!
//! A node is a record of the pool. Its item is a [`Ground`], its key is the member, and its value
//! is its tower: one [`Lane`] for each express lane that it stands in. Between calls, every record
//! is linked on the ground and in each lane of its tower, and every link is to such a record.

use core::ptr::NonNull;

use redlet_base::{Error, Prng, Random, score};
use redlet_pool::{RawTable, Record, Shape};

/// Enough for four million members, since each lane holds a quarter of the one below.
const MAX_LANES: usize = 11;
const SHAPE: Shape = Shape::of::<Ground>();

/// `None` is the head, which stands both before the first node and after the last.
type Link = Option<Node<'static>>;

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Neighbours {
    next: Link,
    previous: Link,
}

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Ground {
    neighbours: Neighbours,
    /// From `score::encode`.
    score: u64,
}

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Lane {
    neighbours: Neighbours,
    /// How many steps on the ground lead to `next`.
    span: usize,
}

/// A member of a list that is borrowed for `'a`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Node<'a>(Record<'a>);

// SAFETY: a node is plain data, written only through the `&mut Nodes` that owns it.
unsafe impl Send for Node<'_> {}
// SAFETY: as above.
unsafe impl Sync for Node<'_> {}

impl<'a> Node<'a> {
    #[inline(always)]
    pub(crate) fn member(self) -> &'a [u8] {
        self.0.key()
    }

    #[inline(always)]
    pub(crate) fn score(self) -> f64 {
        score::decode(self.read().score)
    }

    #[inline(always)]
    pub(crate) fn next(self) -> Option<Self> {
        self.read().neighbours.next
    }

    #[inline(always)]
    pub(crate) fn previous(self) -> Option<Self> {
        self.read().neighbours.previous
    }

    #[inline(always)]
    fn read(self) -> Ground {
        // SAFETY: the item is written as soon as the record exists.
        unsafe { self.ground().read() }
    }

    #[inline(always)]
    fn ground(self) -> NonNull<Ground> {
        // SAFETY: every node is made with `SHAPE`.
        unsafe { self.0.item() }
    }

    #[inline(always)]
    fn has_lane(self, lane: usize) -> bool {
        self.0.value().len() >= (lane + 1) * size_of::<Lane>()
    }

    /// The highest lane of the tower, which ends the record.
    #[inline(always)]
    fn top(self) -> Option<Lane> {
        let offset = self.0.value().len().checked_sub(size_of::<Lane>())?;
        // SAFETY: the value is padding, too short for a lane, and then whole, aligned lanes.
        Some(unsafe { self.0.value().byte_add(offset).cast().read() })
    }

    /// # Safety
    ///
    /// The node must have that lane.
    #[inline(always)]
    unsafe fn lane(self, lane: usize) -> NonNull<Lane> {
        let padding = self.0.value().len() % align_of::<u32>();
        // SAFETY: the lanes follow the padding, and their size is a multiple of 4.
        unsafe { self.0.value().byte_add(padding).cast().add(lane) }
    }
}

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
        let ground = Neighbours { next: None, previous: None };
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
                    let lanes = (self.coin.next_u32() | 1 << (2 * MAX_LANES)).trailing_zeros() / 2;
                    let tower =
                        Shape::value_padding(member.len()) + lanes as usize * size_of::<Lane>();
                    Node(self.table.insert(SHAPE, hash, member, tower)?.detach())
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
        self.ground = Neighbours { next: None, previous: None };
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

    /// Puts `node` in its place in the order.
    ///
    /// # Safety
    ///
    /// `node` must be the one record of the table that is not linked.
    #[inline]
    unsafe fn link(&mut self, node: Node<'static>) {
        let key = score::order_key(node.score());
        // The two zeros tie, and are the only scores that do with different bits.
        let lowest_tie = if key == score::encode(0.0) { score::encode(-0.0) } else { key };
        let is_before = |other: &Node<'_>| {
            let score = other.read().score;
            score < lowest_tie || score <= key && other.member() < node.member()
        };
        // SAFETY: towers are at most `MAX_LANES` tall. A node reached in a lane has that lane and
        // all those below it. Each lane of the new tower is written before it is read.
        unsafe {
            while node.has_lane(self.height) {
                let neighbours = Neighbours { next: None, previous: None };
                *self.lane(None, self.height) = Lane { neighbours, span: self.len() };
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
                if node.has_lane(level) {
                    // Until the node's rank is known, its span holds that of `previous`.
                    let neighbours = Neighbours { next: lane.neighbours.next, previous };
                    node.lane(level).write(Lane { neighbours, span: passed });
                }
            }
            let mut next = self.ground(previous).next;
            while let Some(other) = next.filter(is_before) {
                (previous, next, passed) = (Some(other), other.next(), passed + 1);
            }
            node.ground().as_mut().neighbours = Neighbours { next, previous };
            for level in (0..).take_while(|&level| node.has_lane(level)) {
                let lane = node.lane(level).as_mut();
                let (before, distance) =
                    (self.lane(lane.neighbours.previous, level), passed + 1 - lane.span);
                (lane.span, before.span) = (before.span - distance, distance);
            }
            self.attach(node);
        }
    }

    /// Points the neighbours that `node` names at it.
    ///
    /// # Safety
    ///
    /// `node` and its neighbours must be records of the table.
    unsafe fn attach(&mut self, node: Node<'static>) {
        // SAFETY: a node's neighbours in a lane have that lane.
        unsafe {
            self.ground(node.previous()).next = Some(node);
            self.ground(node.next()).previous = Some(node);
            for level in (0..).take_while(|&level| node.has_lane(level)) {
                let Neighbours { next, previous } = node.lane(level).read().neighbours;
                self.lane(previous, level).neighbours.next = Some(node);
                self.lane(next, level).neighbours.previous = Some(node);
            }
        }
    }

    /// Takes `node` out of the order, by climbing back from it to the head.
    ///
    /// # Safety
    ///
    /// `node` must be in this list, and must then be linked again or removed from the table.
    unsafe fn unlink(&mut self, node: Node<'static>) {
        // SAFETY: a node's neighbours in a lane have that lane, and the climb stops only at the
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

impl Drop for Nodes {
    fn drop(&mut self) {
        self.clear();
    }
}
