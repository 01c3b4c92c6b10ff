use core::fmt;
use core::iter::FusedIterator;

use super::without_value;
use crate::map;

/// Members of a [`SkipList`](crate::SkipList) with their scores, lowest first.
///
/// A step from either end is O(1), and so is `len`. `nth` and `nth_back` are O(log n).
#[derive(Clone)]
#[must_use = "an iterator does nothing until it is used"]
pub struct Iter<'a> {
    pub(super) entries: map::Iter<'a, f64, ()>,
}

impl<'a> Iterator for Iter<'a> {
    type Item = (&'a [u8], f64);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.entries.next().map(without_value)
    }

    #[inline]
    fn nth(&mut self, skipped: usize) -> Option<Self::Item> {
        self.entries.nth(skipped).map(without_value)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.entries.size_hint()
    }

    fn count(self) -> usize {
        self.entries.count()
    }

    fn last(self) -> Option<Self::Item> {
        self.entries.last().map(without_value)
    }
}

impl DoubleEndedIterator for Iter<'_> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        self.entries.next_back().map(without_value)
    }

    #[inline]
    fn nth_back(&mut self, skipped: usize) -> Option<Self::Item> {
        self.entries.nth_back(skipped).map(without_value)
    }
}

impl ExactSizeIterator for Iter<'_> {
    #[inline]
    fn len(&self) -> usize {
        self.entries.len()
    }
}

impl FusedIterator for Iter<'_> {}

impl fmt::Debug for Iter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.entries.fmt(f)
    }
}
