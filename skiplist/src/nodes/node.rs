//! One node, which is a record of the pool.
//!
//! The record's item is a [`Ground`], its key is the member, and its value is the tower: padding,
//! then one [`Lane`] for each express lane that the node stands in.

use core::ptr::NonNull;

use redlet_base::score;
use redlet_pool::{Record, Shape};

pub(super) const SHAPE: Shape = Shape::of::<Ground>();
/// What `Shape::value_padding` aligns a tower to.
const ALIGN: usize = 4;

/// `None` is the head, which stands both before the first node and after the last.
pub(super) type Link = Option<Node<'static>>;

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(super) struct Neighbours {
    pub(super) next: Link,
    pub(super) previous: Link,
}

impl Neighbours {
    pub(super) const NONE: Self = Self { next: None, previous: None };
}

/// A node's place among all the nodes.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(super) struct Ground {
    pub(super) neighbours: Neighbours,
    /// From `score::encode`.
    pub(super) score: u64,
}

/// A node's place in one express lane.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(super) struct Lane {
    pub(super) neighbours: Neighbours,
    /// How many steps on the ground lead to `next`.
    pub(super) span: usize,
}

/// A member of a list that is borrowed for `'a`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Node<'a>(pub(super) Record<'a>);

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
    pub(super) fn read(self) -> Ground {
        // SAFETY: the item is written as soon as the record exists.
        unsafe { self.ground().read() }
    }

    #[inline(always)]
    pub(super) fn ground(self) -> NonNull<Ground> {
        // SAFETY: every node is made with `SHAPE`.
        unsafe { self.0.item() }
    }

    /// The number of lanes in the tower.
    #[inline(always)]
    pub(super) fn height(self) -> usize {
        self.0.value().len() / size_of::<Lane>()
    }

    /// Whether `lane` is below the height, without dividing.
    #[inline(always)]
    pub(super) fn has_lane(self, lane: usize) -> bool {
        self.0.value().len() >= (lane + 1) * size_of::<Lane>()
    }

    /// The highest lane of the tower, which ends the record.
    #[inline(always)]
    pub(super) fn top(self) -> Option<Lane> {
        let offset = self.0.value().len().checked_sub(size_of::<Lane>())?;
        // SAFETY: the value is padding, too short for a lane, and then whole, aligned lanes.
        Some(unsafe { self.0.value().byte_add(offset).cast().read() })
    }

    /// # Safety
    ///
    /// The node must have that lane.
    #[inline(always)]
    pub(super) unsafe fn lane(self, lane: usize) -> NonNull<Lane> {
        let padding = self.0.value().len() % ALIGN;
        // SAFETY: the lanes follow the padding, and their size is a multiple of `ALIGN`.
        unsafe { self.0.value().byte_add(padding).cast().add(lane) }
    }
}
