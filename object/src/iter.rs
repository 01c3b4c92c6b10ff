//! Adapters that the collections' iterators are made of.

use core::mem;
use core::ops::Range;

use redlet_base::{Random, random_below};

/// A range of an iterator's items.
///
/// The items outside the range are skipped lazily at each end, so reading the first few items of
/// a long list never walks in from its back.
#[derive(Clone)]
pub(crate) struct Window<I> {
    inner: I,
    before: usize,
    after: usize,
    len: usize,
}

impl<I> Window<I> {
    /// The items at `positions`, which must lie within the `total` that `inner` has.
    pub(crate) fn new(inner: I, total: usize, positions: Range<usize>) -> Self {
        let after = total.saturating_sub(positions.end);
        Self { inner, before: positions.start, after, len: positions.len() }
    }

    /// Takes `n + 1` items off the length, or returns `None` and empties it if there are fewer.
    fn consume(&mut self, n: usize) -> Option<()> {
        let enough = n < self.len;
        self.len = if enough { self.len - n - 1 } else { 0 };
        enough.then_some(())
    }
}

impl<I: Iterator> Iterator for Window<I> {
    type Item = I::Item;

    fn next(&mut self) -> Option<I::Item> {
        self.nth(0)
    }

    fn nth(&mut self, n: usize) -> Option<I::Item> {
        self.consume(n)?;
        self.inner.nth(mem::take(&mut self.before) + n)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.len, Some(self.len))
    }
}

impl<I: DoubleEndedIterator> DoubleEndedIterator for Window<I> {
    fn next_back(&mut self) -> Option<I::Item> {
        self.nth_back(0)
    }

    fn nth_back(&mut self, n: usize) -> Option<I::Item> {
        self.consume(n)?;
        self.inner.nth_back(mem::take(&mut self.after) + n)
    }
}

/// The items of an iterator of even length, two at a time.
#[derive(Clone)]
pub(crate) struct Pairs<I>(pub(crate) I);

impl<I: Iterator> Iterator for Pairs<I> {
    type Item = (I::Item, I::Item);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        Some((self.0.next()?, self.0.next()?))
    }

    fn nth(&mut self, n: usize) -> Option<Self::Item> {
        Some((self.0.nth(n.saturating_mul(2))?, self.0.next()?))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = self.0.size_hint().0 / 2;
        (len, Some(len))
    }
}

impl<I: DoubleEndedIterator> DoubleEndedIterator for Pairs<I> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.nth_back(0)
    }

    fn nth_back(&mut self, n: usize) -> Option<Self::Item> {
        let second = self.0.nth_back(n.saturating_mul(2))?;
        Some((self.0.next_back()?, second))
    }
}

/// Up to `count` distinct items of `items`, in their order, using no memory. Every subset is
/// equally likely. It skips with `nth`, and draws O(min(n, count²)) numbers.
pub(crate) fn sample<I: ExactSizeIterator>(
    mut items: I,
    count: usize,
    random: &mut impl Random,
) -> impl Iterator<Item = I::Item> {
    (1..=count.min(items.len())).rev().map_while(move |wanted| {
        let left = items.len();
        let skipped = if wanted.saturating_mul(wanted) <= left {
            // The least of these is distributed as the least of `wanted` distinct positions is.
            (0..wanted).map(|drawn| random_below(random, left - drawn)).min()
        } else {
            (0..left).find(|passed| random_below(random, left - passed) < wanted)
        };
        items.nth(skipped?)
    })
}
