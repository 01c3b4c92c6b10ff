use core::fmt;
use core::iter::FusedIterator;

use super::{Format, PackedView, Span};
use crate::Value;

/// The entries of a packed list, from either end.
///
/// `nth` and `nth_back`, and so `skip` and `step_by`, pass over entries without decoding them.
pub struct Iter<'a, F> {
    list: PackedView<'a, F>,
    rest: Span,
}

impl<'a, F: Format> Iter<'a, F> {
    pub(super) fn new(list: PackedView<'a, F>) -> Self {
        Self { list, rest: Span { start: F::HEADER, end: list.end(), count: list.len() } }
    }

    /// Counts off `skipped` entries and one more, if there are that many.
    fn consume(&mut self, skipped: usize) -> Option<()> {
        let available = skipped < self.rest.count;
        self.rest.count = if available { self.rest.count - skipped - 1 } else { 0 };
        available.then_some(())
    }
}

impl<'a, F: Format> Iterator for Iter<'a, F> {
    type Item = Value<'a>;

    fn next(&mut self) -> Option<Value<'a>> {
        self.nth(0)
    }

    fn nth(&mut self, n: usize) -> Option<Value<'a>> {
        self.consume(n)?;
        let mut at = self.rest.start;
        for _ in 0..n + 1 {
            at = self.rest.start;
            self.rest.start = F::next(self.list.as_bytes(), at)?;
        }
        self.list.value_at(at)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.rest.count, Some(self.rest.count))
    }

    fn count(self) -> usize {
        self.rest.count
    }

    fn last(mut self) -> Option<Value<'a>> {
        self.next_back()
    }
}

impl<'a, F: Format> DoubleEndedIterator for Iter<'a, F> {
    fn next_back(&mut self) -> Option<Value<'a>> {
        self.nth_back(0)
    }

    fn nth_back(&mut self, n: usize) -> Option<Value<'a>> {
        self.consume(n)?;
        self.rest.end = self.list.step_back(self.rest.end, n + 1)?;
        self.list.value_at(self.rest.end)
    }
}

impl<F: Format> ExactSizeIterator for Iter<'_, F> {
    fn len(&self) -> usize {
        self.rest.count
    }
}

impl<F: Format> FusedIterator for Iter<'_, F> {}

impl<F> Clone for Iter<'_, F> {
    fn clone(&self) -> Self {
        Self { list: self.list, rest: self.rest }
    }
}

impl<F: Format> fmt::Debug for Iter<'_, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
