use core::fmt;
use core::iter::FusedIterator;
use core::marker::PhantomData;
use core::ops::Range;

use super::entry;
use crate::Score;
use crate::nodes::{Member, Nodes};

/// Members of a [`SkipMap`](super::SkipMap) with their scores and values, lowest first.
///
/// Its operations cost the same as those of a [list's iterator](crate::Iter).
#[must_use = "an iterator does nothing until it is used"]
pub struct Iter<'a, N, V> {
    nodes: &'a Nodes<V>,
    ranks: Range<usize>,
    /// The members at the two ends of `ranks`. Each is looked up when it is first needed.
    front: Option<Member<'a, V>>,
    back: Option<Member<'a, V>>,
    scores: PhantomData<N>,
}

impl<'a, N, V> Iter<'a, N, V> {
    /// `ranks` must all exist.
    pub(super) fn new(nodes: &'a Nodes<V>, ranks: Range<usize>) -> Self {
        debug_assert!(ranks.end <= nodes.raw().len(), "the ranks go past the end of the list");
        Self { nodes, ranks, front: None, back: None, scores: PhantomData }
    }
}

impl<N, V> Clone for Iter<'_, N, V> {
    fn clone(&self) -> Self {
        Self { ranks: self.ranks.clone(), ..*self }
    }
}

impl<'a, N: Score, V> Iterator for Iter<'a, N, V> {
    type Item = (&'a [u8], N, &'a V);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.nth(0)
    }

    #[inline]
    fn nth(&mut self, skipped: usize) -> Option<Self::Item> {
        let rank = self.ranks.nth(skipped)?;
        let member = self.front.filter(|_| skipped == 0).or_else(|| self.nodes.get(rank))?;
        self.front = member.next();
        Some(entry(member))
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

impl<N: Score, V> DoubleEndedIterator for Iter<'_, N, V> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        self.nth_back(0)
    }

    #[inline]
    fn nth_back(&mut self, skipped: usize) -> Option<Self::Item> {
        let rank = self.ranks.nth_back(skipped)?;
        let member = self.back.filter(|_| skipped == 0).or_else(|| self.nodes.get(rank))?;
        self.back = member.previous();
        Some(entry(member))
    }
}

impl<N: Score, V> ExactSizeIterator for Iter<'_, N, V> {
    #[inline]
    fn len(&self) -> usize {
        self.ranks.end.saturating_sub(self.ranks.start)
    }
}

impl<N: Score, V> FusedIterator for Iter<'_, N, V> {}

impl<N, V> fmt::Debug for Iter<'_, N, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Iter").field("ranks", &self.ranks).finish_non_exhaustive()
    }
}
