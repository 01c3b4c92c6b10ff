//! The nodes and their links, and all of this crate's `unsafe`.
//!
//! The nodes form a ring with one ghost, whose links are the list's two ends. A link to the ghost
//! is `None`, so nothing points at the list and it may move. No reference to a whole node is ever
//! made, so links can be read while values are lent out.

use alloc::alloc::{Layout, alloc};
use alloc::boxed::Box;
use core::marker::PhantomData;
use core::mem;
use core::ops::Deref;
use core::ptr::NonNull;

use redlet_base::{Error, Rejected};

#[derive(Clone, Copy)]
pub(crate) enum Direction {
    Next,
    Prev,
}

use Direction::{Next, Prev};

struct Node<T> {
    links: Links<T>,
    value: T,
}

struct Links<T> {
    next: Link<T>,
    prev: Link<T>,
}

/// A node, or the ghost. Within this module, a link is only ever used with the ring it came from,
/// while its node is in that ring.
struct Link<T>(Option<NonNull<Node<T>>>);

// SAFETY: a link is only an address. Each holder has a marker or a reference that says what it
// may do with a `T`, and that decides whether the holder is `Send` or `Sync`.
unsafe impl<T> Send for Link<T> {}
// SAFETY: as for `Send`.
unsafe impl<T> Sync for Link<T> {}

impl<T> Copy for Link<T> {}

impl<T> Clone for Link<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Link<T> {
    const GHOST: Self = Self(None);

    fn value(self) -> Option<NonNull<T>> {
        // SAFETY: the node is live, so the address of its field is not null.
        self.0.map(|node| unsafe { NonNull::new_unchecked(&raw mut (*node.as_ptr()).value) })
    }

    /// This node's link in `direction`, or `None` if this is the ghost.
    fn follow(self, direction: Direction) -> Option<Self> {
        // SAFETY: the node is live, and its links are written only through a `&mut Ring`.
        self.0.map(|node| unsafe { &(*node.as_ptr()).links }.get(direction))
    }
}

impl<T> Links<T> {
    const EMPTY: Self = Self { next: Link::GHOST, prev: Link::GHOST };

    fn get(&self, direction: Direction) -> Link<T> {
        match direction {
            Next => self.next,
            Prev => self.prev,
        }
    }
}

/// The owner of the nodes.
pub(crate) struct Ring<T> {
    ghost: Links<T>,
    len: usize,
    owns: PhantomData<T>,
}

impl<T> Ring<T> {
    pub(crate) const NODE_SIZE: usize = size_of::<Node<T>>();

    pub(crate) const fn new() -> Self {
        Self { ghost: Links::EMPTY, len: 0, owns: PhantomData }
    }

    pub(crate) const fn len(&self) -> usize {
        self.len
    }

    /// Moves all of `other`'s nodes to the back.
    pub(crate) fn append(&mut self, other: &mut Self) {
        if other.len > 0 {
            let ends = mem::replace(&mut other.ghost, Links::EMPTY);
            self.len += mem::take(&mut other.len);
            self.join(self.ghost.prev, ends.next);
            self.join(ends.prev, Link::GHOST);
        }
    }

    fn neighbour(&self, link: Link<T>, direction: Direction) -> Link<T> {
        link.follow(direction).unwrap_or(self.ghost.get(direction))
    }

    /// Makes `second` follow `first`.
    fn join(&mut self, first: Link<T>, second: Link<T>) {
        self.links_mut(first).next = second;
        self.links_mut(second).prev = first;
    }

    fn links_mut(&mut self, link: Link<T>) -> &mut Links<T> {
        // SAFETY: the node belongs to this ring, which is borrowed exclusively.
        link.0.map_or(&mut self.ghost, |node| unsafe { &mut (*node.as_ptr()).links })
    }
}

impl<T> Drop for Ring<T> {
    fn drop(&mut self) {
        /// Drops the other values if dropping one panics.
        struct Rest<'a, T>(Editor<'a, T>);

        impl<T> Drop for Rest<'_, T> {
            fn drop(&mut self) {
                while self.0.remove().is_some() {}
            }
        }

        let mut rest = Rest(Editor::at_ghost(self));
        rest.0.step(Next);
        while rest.0.remove().is_some() {}
    }
}

/// A position in a ring, held through `R`: a `&Ring<T>` or a `&mut Ring<T>`.
pub(crate) struct Position<R, T> {
    ring: R,
    link: Link<T>,
    /// The ghost's index is the length.
    index: usize,
}

pub(crate) type Reader<'a, T> = Position<&'a Ring<T>, T>;
pub(crate) type Editor<'a, T> = Position<&'a mut Ring<T>, T>;

impl<R: Deref<Target = Ring<T>>, T> Position<R, T> {
    pub(crate) fn at_ghost(ring: R) -> Self {
        Self { index: ring.len, ring, link: Link::GHOST }
    }

    pub(crate) fn index(&self) -> Option<usize> {
        self.link.0.map(|_| self.index)
    }

    pub(crate) fn step(&mut self, direction: Direction) {
        self.index = match direction {
            Next => self.index().map_or(0, |index| index + 1),
            Prev => self.index.checked_sub(1).unwrap_or(self.ring.len),
        };
        self.link = self.ring.neighbour(self.link, direction);
    }

    /// The value here, or one step away.
    fn value(&self, step: Option<Direction>) -> Option<NonNull<T>> {
        step.map_or(self.link, |direction| self.ring.neighbour(self.link, direction)).value()
    }
}

impl<'a, T> Reader<'a, T> {
    pub(crate) fn get(&self, step: Option<Direction>) -> Option<&'a T> {
        // SAFETY: the ring is borrowed for `'a`.
        self.value(step).map(|value| unsafe { value.as_ref() })
    }
}

impl<T> Clone for Reader<'_, T> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<'a, T> Editor<'a, T> {
    pub(crate) fn get_mut(&mut self, step: Option<Direction>) -> Option<&mut T> {
        // SAFETY: the ring is borrowed exclusively, and so is this editor while the value is lent.
        self.value(step).map(|mut value| unsafe { value.as_mut() })
    }

    pub(crate) fn into_mut(self) -> Option<&'a mut T> {
        // SAFETY: the editor is consumed, so only the value uses its exclusive borrow of the ring.
        self.link.value().map(|mut value| unsafe { value.as_mut() })
    }

    /// Adds a node beside this position.
    pub(crate) fn insert(&mut self, side: Direction, value: T) -> Result<(), Rejected<T>> {
        // SAFETY: a node holds its links, so its size is not zero.
        let Some(node) = NonNull::new(unsafe { alloc(Layout::new::<Node<T>>()) }.cast()) else {
            return Err(Rejected::new(Error::OutOfMemory, value));
        };
        // SAFETY: the block is fresh, and has the layout of a node.
        unsafe { node.write(Node { links: Links::EMPTY, value }) };
        let (new, beside) = (Link(Some(node)), self.ring.neighbour(self.link, side));
        let (before, after) = match side {
            Next => (self.link, beside),
            Prev => (beside, self.link),
        };
        self.ring.join(before, new);
        self.ring.join(new, after);
        self.ring.len += 1;
        self.index += usize::from(matches!(side, Prev) || self.link.0.is_none());
        Ok(())
    }

    /// Removes this node, and moves to the next.
    pub(crate) fn remove(&mut self) -> Option<T> {
        // SAFETY: `insert` allocated the node as a `Box` would. The links to it are replaced
        // below, before anything can follow them.
        let Node { links, value } = *unsafe { Box::from_raw(self.link.0?.as_ptr()) };
        self.ring.join(links.prev, links.next);
        self.ring.len -= 1;
        self.link = links.next;
        Some(value)
    }

    /// Moves this node and all that follow it to a new ring.
    pub(crate) fn split_off(self) -> Ring<T> {
        let mut tail = Ring::new();
        if let Some(before) = self.link.follow(Prev) {
            tail.len = self.ring.len - self.index;
            tail.join(Link::GHOST, self.link);
            tail.join(self.ring.ghost.prev, Link::GHOST);
            self.ring.join(before, Link::GHOST);
            self.ring.len = self.index;
        }
        tail
    }
}

/// The nodes that an iterator has not yet yielded. It yields each as `B`: a `&T` or a `&mut T`.
pub(crate) struct Remaining<B, T> {
    ends: Links<T>,
    len: usize,
    lends: PhantomData<B>,
}

impl<B, T> Remaining<B, T> {
    fn between(ends: &Links<T>, len: usize) -> Self {
        Self { ends: Links { ..*ends }, len, lends: PhantomData }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn shared(&self) -> Remaining<&T, T> {
        Remaining::between(&self.ends, self.len)
    }

    /// Leaves only the last `count` nodes, which it reaches from the back.
    pub(crate) fn keep_last(&mut self, count: usize) {
        self.len = self.len.min(count);
        let mut kept = self.shared();
        while kept.len > 1 {
            kept.take(Prev);
        }
        self.ends.next = kept.ends.prev;
    }

    /// Takes the front node for `Next`, or the back node for `Prev`.
    fn take(&mut self, direction: Direction) -> Option<NonNull<T>> {
        self.len = self.len.checked_sub(1)?;
        let end = match direction {
            Next => &mut self.ends.next,
            Prev => &mut self.ends.prev,
        };
        debug_assert!(end.0.is_some(), "the list is shorter than its length");
        mem::replace(end, end.follow(direction)?).value()
    }
}

impl<'a, T> Remaining<&'a T, T> {
    pub(crate) fn over(ring: &'a Ring<T>) -> Self {
        Self::between(&ring.ghost, ring.len)
    }

    pub(crate) fn next(&mut self, direction: Direction) -> Option<&'a T> {
        // SAFETY: the nodes are borrowed for `'a`.
        self.take(direction).map(|value| unsafe { value.as_ref() })
    }
}

impl<T> Clone for Remaining<&T, T> {
    fn clone(&self) -> Self {
        Self::between(&self.ends, self.len)
    }
}

impl<'a, T> Remaining<&'a mut T, T> {
    pub(crate) fn over_mut(ring: &'a mut Ring<T>) -> Self {
        Self::between(&ring.ghost, ring.len)
    }

    pub(crate) fn next_mut(&mut self, direction: Direction) -> Option<&'a mut T> {
        // SAFETY: the nodes are borrowed exclusively for `'a`, and each is yielded only once.
        self.take(direction).map(|mut value| unsafe { value.as_mut() })
    }
}
