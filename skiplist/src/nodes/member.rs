//! Nodes whose value's type is known.

use core::marker::PhantomData;

use super::{Key, Node, Nodes};

/// A member of a list that is shared for `'a`.
pub(crate) struct Member<'a, V> {
    node: Node<'a>,
    value: PhantomData<&'a V>,
}

impl<'a, V> Member<'a, V> {
    /// # Safety
    ///
    /// `node` must be in a `Nodes<V>` that is shared for `'a`.
    #[inline(always)]
    pub(super) unsafe fn new(node: Node<'a>) -> Self {
        Self { node, value: PhantomData }
    }

    #[inline(always)]
    pub(crate) fn node(self) -> Node<'a> {
        self.node
    }

    #[inline(always)]
    pub(crate) fn value(self) -> &'a V {
        // SAFETY: the node holds a `V`, and its list is shared for `'a`.
        unsafe { self.node.value().as_ref() }
    }

    #[inline(always)]
    pub(crate) fn next(self) -> Option<Self> {
        self.node.next().map(|node| Self { node, ..self })
    }

    #[inline(always)]
    pub(crate) fn previous(self) -> Option<Self> {
        self.node.previous().map(|node| Self { node, ..self })
    }
}

impl<V> Clone for Member<'_, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V> Copy for Member<'_, V> {}

/// A member that may be changed, moved or removed.
pub(crate) struct MemberMut<'a, V> {
    nodes: &'a mut Nodes<V>,
    node: Node<'static>,
}

impl<'a, V> MemberMut<'a, V> {
    /// # Safety
    ///
    /// `node` must be in `nodes`.
    #[inline(always)]
    pub(super) unsafe fn new(node: Node<'static>, nodes: &'a mut Nodes<V>) -> Self {
        Self { nodes, node }
    }

    #[inline(always)]
    pub(crate) fn node(&self) -> Node<'_> {
        self.node
    }

    #[inline(always)]
    pub(crate) fn into_value(self) -> &'a mut V {
        // SAFETY: the node holds a `V`, and its list stays borrowed exclusively.
        unsafe { self.node.value().as_mut() }
    }

    /// Moves the member to its place for `key`. Its node stays at the same address.
    #[inline]
    pub(crate) fn set_key(&mut self, key: Key) {
        if self.node.key() != key.bits {
            // SAFETY: the node is in the list, and is linked again at once.
            unsafe {
                self.nodes.raw.unlink(self.node);
                self.nodes.raw.link(self.node, key);
            }
        }
    }

    #[inline]
    pub(crate) fn remove(self) -> V {
        // SAFETY: the node is in the list, and its value is read once, just before it is deleted.
        unsafe {
            let value = self.node.value().read();
            self.nodes.raw.delete(Nodes::<V>::SHAPE, self.node);
            value
        }
    }
}

/// The nodes of a list in order, each with its value to change.
pub(crate) struct MembersMut<'a, V> {
    next: Option<Node<'a>>,
    len: usize,
    values: PhantomData<&'a mut V>,
}

impl<'a, V> MembersMut<'a, V> {
    pub(crate) fn new(nodes: &'a mut Nodes<V>) -> Self {
        Self { next: nodes.raw.first(), len: nodes.raw.len(), values: PhantomData }
    }
}

impl<'a, V> Iterator for MembersMut<'a, V> {
    type Item = (Node<'a>, &'a mut V);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let node = self.next?;
        (self.next, self.len) = (node.next(), self.len - 1);
        // SAFETY: the list is borrowed exclusively for `'a`, and each node is visited once. A
        // `Node` alone gives no access to the value.
        Some((node, unsafe { node.value().as_mut() }))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.len, Some(self.len))
    }
}

impl<V> ExactSizeIterator for MembersMut<'_, V> {
    fn len(&self) -> usize {
        self.len
    }
}
