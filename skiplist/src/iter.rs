use core::fmt;
use core::iter::FusedIterator;
use core::ops::Range;

use crate::nodes::{Node, Nodes};

/// Members of a [`SkipList`](crate::SkipList) with their scores, lowest first.
///
/// A step from either end is O(1), and so is `len`. `nth` and `nth_back` are O(log n).
#[derive(Clone)]
#[must_use = "an iterator does nothing until it is used"]
pub struct Iter<'a> {
    nodes: &'a Nodes,
    ranks: Range<usize>,
    /// The nodes at the two ends of `ranks`, each looked up when it is first needed.
    front: Option<Node<'a>>,
    back: Option<Node<'a>>,
}

impl<'a> Iter<'a> {
    /// `ranks` must all exist.
    pub(crate) fn new(nodes: &'a Nodes, ranks: Range<usize>) -> Self {
        Self { nodes, ranks, front: None, back: None }
    }
}

#[inline]
pub(crate) fn entry(node: Node<'_>) -> (&[u8], f64) {
    (node.member(), node.score())
}

impl<'a> Iterator for Iter<'a> {
    type Item = (&'a [u8], f64);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.nth(0)
    }

    #[inline]
    fn nth(&mut self, skipped: usize) -> Option<Self::Item> {
        let rank = self.ranks.nth(skipped)?;
        let node = self.front.filter(|_| skipped == 0).or_else(|| self.nodes.get(rank))?;
        self.front = node.next();
        Some(entry(node))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.ranks.size_hint()
    }

    fn count(self) -> usize {
        self.len()
    }

    fn last(mut self) -> Option<Self::Item> {
        self.next_back()
    }
}

impl DoubleEndedIterator for Iter<'_> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        self.nth_back(0)
    }

    #[inline]
    fn nth_back(&mut self, skipped: usize) -> Option<Self::Item> {
        let rank = self.ranks.nth_back(skipped)?;
        let node = self.back.filter(|_| skipped == 0).or_else(|| self.nodes.get(rank))?;
        self.back = node.previous();
        Some(entry(node))
    }
}

impl ExactSizeIterator for Iter<'_> {
    #[inline]
    fn len(&self) -> usize {
        self.ranks.end.saturating_sub(self.ranks.start)
    }
}

impl FusedIterator for Iter<'_> {}

impl fmt::Debug for Iter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Iter").field("ranks", &self.ranks).finish_non_exhaustive()
    }
}
