//! The nodes and their links: all of this crate's `unsafe`.
//!
//! [`RawNodes`] keeps the order and is not generic, so a firmware links one copy of it. [`Nodes`]
//! adds a value to each node, and is safe to use.
//!
//! Between calls, every record of the table is a node that holds a value, and is linked at ground
//! level and in each lane of its tower. Every link leads to such a node or to the head.

mod links;
mod member;
mod node;
mod raw;

use core::marker::PhantomData;
use core::mem;

use redlet_base::{Error, Prng, Quota, Rejected};
use redlet_pool::{Record, Shape};

pub(crate) use self::member::{Member, MemberMut, MembersMut};
pub(crate) use self::node::{Key, Node};
pub(crate) use self::raw::RawNodes;

/// Members with their values, in order of key and then of bytes. The caller supplies the hashes.
pub(crate) struct Nodes<V> {
    raw: RawNodes,
    values: PhantomData<V>,
}

impl<V> Nodes<V> {
    const SHAPE: Shape = node::shape::<V>();

    pub(crate) const fn new() -> Self {
        Self { raw: RawNodes::new(), values: PhantomData }
    }

    /// The order, for the queries that involve no value.
    #[inline(always)]
    pub(crate) const fn raw(&self) -> &RawNodes {
        &self.raw
    }

    pub(crate) const fn set_heights(&mut self, heights: Prng) {
        self.raw.heights = heights;
    }

    /// The most bytes that a new member of up to `len` bytes can add.
    pub(crate) fn most_to_insert(&self, len: usize) -> usize {
        self.raw.most_to_insert(Self::SHAPE, len)
    }

    #[inline]
    pub(crate) fn first(&self) -> Option<Member<'_, V>> {
        self.typed(RawNodes::first)
    }

    #[inline]
    pub(crate) fn last(&self) -> Option<Member<'_, V>> {
        self.typed(RawNodes::last)
    }

    /// The member at `rank`.
    #[inline]
    pub(crate) fn get(&self, rank: usize) -> Option<Member<'_, V>> {
        self.typed(|raw| raw.get(rank))
    }

    #[inline]
    pub(crate) fn find(&self, hash: u32, member: &[u8]) -> Option<Member<'_, V>> {
        self.typed(|raw| raw.table.find(hash, member).map(Node))
    }

    /// The members at `cursor`, and the next cursor.
    pub(crate) fn scan(&self, cursor: u64) -> (impl Iterator<Item = Member<'_, V>>, u64) {
        let (chain, next) = self.raw.table.scan(cursor);
        // SAFETY: the records are in this list, which is shared.
        (chain.map(|record| unsafe { Member::new(Node(record)) }), next)
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, rank: usize) -> Option<MemberMut<'_, V>> {
        // SAFETY: the node is in this list.
        Some(unsafe { MemberMut::new(self.raw.get(rank)?.detach(), self) })
    }

    #[inline]
    pub(crate) fn find_mut(&mut self, hash: u32, member: &[u8]) -> Option<MemberMut<'_, V>> {
        // SAFETY: the node is in this list.
        Some(unsafe { MemberMut::new(Node(self.raw.table.find(hash, member)?).detach(), self) })
    }

    /// Adds a member, without looking for an equal one. `rehash` gives the hashes of others.
    #[inline]
    pub(crate) fn add(
        &mut self,
        (hash, member): (u32, &[u8]),
        (key, value): (Key, V),
        quota: Quota<'_>,
        rehash: &dyn Fn(Record<'_>) -> u32,
    ) -> Result<(), Rejected<V>> {
        // SAFETY: the shape is the list's. The node has its value and is linked before `rehash`
        // can panic.
        unsafe {
            let node = match self.raw.allocate(Self::SHAPE, hash, member, quota) {
                Ok(node) => node,
                Err(error) => return Err(Rejected::new(error, value)),
            };
            node.value().write(value);
            self.raw.link(node, key);
        }
        self.raw.table.grow(rehash);
        Ok(())
    }

    /// Visits `count` members from `rank` on, and removes those for which `keep` returns false.
    pub(crate) fn retain(
        &mut self,
        rank: usize,
        count: usize,
        keep: &mut dyn FnMut(Node<'_>, &mut V) -> bool,
    ) {
        // SAFETY: `at` is always in this list, because `delete` returns the next node's current
        // address. A value is read once, and dropped only when the list is valid without it.
        unsafe {
            let mut at = self.raw.get(rank).map(|node| node.detach());
            for _ in 0..count {
                debug_assert!(at.is_some(), "the ranks go past the end of the list");
                let Some(node) = at else { break };
                if keep(node, node.value().as_mut()) {
                    at = node.next();
                } else {
                    let _value: V = node.value().read();
                    at = self.raw.delete(Self::SHAPE, node);
                }
            }
        }
    }

    pub(crate) fn reserve(
        &mut self,
        additional: usize,
        rehash: &dyn Fn(Record<'_>) -> u32,
    ) -> Result<(), Error> {
        self.raw.table.reserve(additional, rehash)
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.raw.table.shrink_to_fit();
    }

    pub(crate) fn clear(&mut self) {
        /// Finishes the job, even if the destructor of a value panics.
        struct Finish<'a, V>(&'a mut Nodes<V>);

        impl<V> Drop for Finish<'_, V> {
            fn drop(&mut self) {
                // SAFETY: the shape is the list's, which is cleared once its values are dropped.
                unsafe {
                    self.0.drop_values();
                    self.0.raw.clear(Nodes::<V>::SHAPE);
                }
            }
        }

        let finish = Finish(self);
        // SAFETY: `finish` clears the list, whether or not this panics.
        unsafe { finish.0.drop_values() };
    }

    /// Drops the values in order. After a panic, a second call continues with the next value.
    ///
    /// # Safety
    ///
    /// The list must be cleared before any other use.
    unsafe fn drop_values(&mut self) {
        while mem::needs_drop::<V>()
            && let Some(node) = self.raw.ground.next
        {
            self.raw.ground.next = node.next();
            // SAFETY: the head has moved past the node, so its value is dropped only once.
            unsafe { node.value::<V>().drop_in_place() };
        }
    }

    #[inline(always)]
    fn typed(&self, find: impl FnOnce(&RawNodes) -> Option<Node<'_>>) -> Option<Member<'_, V>> {
        // SAFETY: each caller finds a node of the list that it is given, which is shared.
        find(&self.raw).map(|node| unsafe { Member::new(node) })
    }
}

impl<V> Drop for Nodes<V> {
    fn drop(&mut self) {
        self.clear();
    }
}
