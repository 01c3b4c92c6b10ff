use core::fmt;
use core::iter::FusedIterator;
use core::ops::Range;

use crate::IntsetView;

/// The members of an intset in ascending order, from either end. `nth` is O(1).
#[derive(Clone)]
pub struct Iter<'a> {
    set: IntsetView<'a>,
    indexes: Range<usize>,
}

impl<'a> Iter<'a> {
    pub(crate) fn new(set: IntsetView<'a>) -> Self {
        Self { set, indexes: 0..set.len() }
    }
}

impl Iterator for Iter<'_> {
    type Item = i64;

    fn next(&mut self) -> Option<i64> {
        self.set.member(self.indexes.next()?)
    }

    fn nth(&mut self, n: usize) -> Option<i64> {
        self.set.member(self.indexes.nth(n)?)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indexes.size_hint()
    }
}

impl DoubleEndedIterator for Iter<'_> {
    fn next_back(&mut self) -> Option<i64> {
        self.set.member(self.indexes.next_back()?)
    }

    fn nth_back(&mut self, n: usize) -> Option<i64> {
        self.set.member(self.indexes.nth_back(n)?)
    }
}

impl ExactSizeIterator for Iter<'_> {
    fn len(&self) -> usize {
        self.indexes.end.saturating_sub(self.indexes.start)
    }
}

impl FusedIterator for Iter<'_> {}

impl fmt::Debug for Iter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
