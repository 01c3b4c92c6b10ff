//! One node, which is a record of the pool.
//!
//! The record starts with the user's value and a [`Ground`]. Its key is the member. Its byte value
//! is the tower: padding, then one [`Lane`] for each express lane that the node is in.

use core::ptr::NonNull;

use redlet_pool::{Record, Shape};

/// The alignment that `Shape::value_padding` gives a tower.
const ALIGN: usize = 4;

/// The shape of a node that holds a `V`. The `Ground` has the same offset from the header for
/// every `V`, so the code that links nodes is not generic.
pub(super) const fn shape<V>() -> Shape {
    Shape::of::<V>().followed_by::<Ground>()
}

/// A score, as an integer that sorts in the same order.
#[derive(Clone, Copy)]
pub(crate) struct Key {
    pub(crate) bits: u64,
    /// Whether the score is a float, whose -0 and 0 tie.
    pub(crate) has_two_zeros: bool,
}

/// `None` is the head, which comes both before the first node and after the last.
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

/// A node's place at ground level, which links all the nodes.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(super) struct Ground {
    pub(super) neighbours: Neighbours,
    /// The bits of its [`Key`].
    pub(super) key: u64,
}

/// A node's place in one express lane.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(super) struct Lane {
    pub(super) neighbours: Neighbours,
    /// How many steps at ground level lead to `next`.
    pub(super) span: usize,
}

/// A node of a list that is borrowed for `'a`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Node<'a>(pub(super) Record<'a>);

// SAFETY: a node's safe methods only read plain data, which is written only through the
// `&mut Nodes` that owns it. Types that reach the value have a marker for it.
unsafe impl Send for Node<'_> {}
// SAFETY: as above.
unsafe impl Sync for Node<'_> {}

impl<'a> Node<'a> {
    #[inline(always)]
    pub(crate) fn member(self) -> &'a [u8] {
        self.0.key()
    }

    #[inline(always)]
    pub(crate) fn key(self) -> u64 {
        self.read().key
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
        // SAFETY: `link` writes it, and nothing reads a new node before that.
        unsafe { self.ground().read() }
    }

    #[inline(always)]
    pub(super) fn ground(self) -> NonNull<Ground> {
        // SAFETY: in every node, a `Ground` comes just before the header.
        unsafe { self.0.item() }
    }

    /// # Safety
    ///
    /// The node must have been made with `shape::<V>()`.
    #[inline(always)]
    pub(super) unsafe fn value<V>(self) -> NonNull<V> {
        // SAFETY: the caller guarantees the shape, which starts with the value.
        unsafe { self.0.slot(const { shape::<V>() }).cast() }
    }

    /// # Safety
    ///
    /// As for [`Record::detach`].
    #[inline(always)]
    pub(super) unsafe fn detach(self) -> Node<'static> {
        // SAFETY: the caller has the same obligations.
        Node(unsafe { self.0.detach() })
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
        debug_assert!(self.has_lane(lane), "the tower is not that tall");
        let padding = self.0.value().len() % ALIGN;
        // SAFETY: the lanes follow the padding, and their size is a multiple of `ALIGN`.
        unsafe { self.0.value().byte_add(padding).cast().add(lane) }
    }
}
