use core::fmt;
use core::iter::FusedIterator;

use super::{Format, PackedView, ShortString, Span};
use crate::Value;

/// The entries of a packed list, from either end.
///
/// `nth` and `nth_back`, and so `skip` and `step_by`, do not decode the entries that they skip.
pub struct Iter<'a, F> {
    list: PackedView<'a, F>,
    rest: Span,
}

impl<'a, F: Format> Iter<'a, F> {
    pub(super) fn new(list: PackedView<'a, F>) -> Self {
        Self { list, rest: Span { start: F::HEADER, end: list.end(), count: list.len() } }
    }

    /// Skips `first`, which must be the first entries that are left, without walking them.
    #[doc(hidden)]
    #[must_use]
    pub fn after(self, first: Span) -> Self {
        let rest = Span { start: first.end, count: self.rest.count - first.count, ..self.rest };
        Self { rest, ..self }
    }
}

impl<'a, F: Format> Iterator for Iter<'a, F> {
    type Item = Value<'a>;

    fn next(&mut self) -> Option<Value<'a>> {
        self.rest.count = self.rest.count.checked_sub(1)?;
        let (bytes, at) = (self.list.as_bytes(), self.rest.start);
        if let Some(ShortString { len, last_at, end }) = F::short_string(bytes, at) {
            self.rest.start = end;
            return bytes.get(last_at + 1 - len..last_at + 1).map(Value::Bytes);
        }
        self.rest.start = F::next(bytes, at)?;
        self.list.value_at(at)
    }

    fn nth(&mut self, n: usize) -> Option<Value<'a>> {
        if n > 0 {
            let (bytes, most) = (self.list.as_bytes(), n.min(self.rest.count));
            let skipped = Span::of::<F>(bytes, self.rest.start, most);
            self.rest.start = skipped.end;
            self.rest.count -= skipped.count;
        }
        self.next()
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
        self.rest.count = self.rest.count.saturating_sub(n);
        self.rest.count = self.rest.count.checked_sub(1)?;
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
