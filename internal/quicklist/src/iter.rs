use redlet_base::Value;
use redlet_base::packed::{self, Format, Packed, Span};

/// The elements of a quicklist. `nth` skips whole nodes.
#[derive(Debug)]
pub struct Elements<'a, F: Format> {
    front: Option<packed::Iter<'a, F>>,
    nodes: redlet_linkedlist::Iter<'a, Packed<F>>,
    back: Option<packed::Iter<'a, F>>,
}

impl<'a, F: Format> Elements<'a, F> {
    /// The elements of `nodes`, but for the `popped` entries of the first.
    pub(crate) fn new(mut nodes: redlet_linkedlist::Iter<'a, Packed<F>>, popped: Span) -> Self {
        Self { front: nodes.next().map(|first| first.iter().after(popped)), nodes, back: None }
    }

    /// All the elements of `nodes`.
    pub(crate) fn of_whole(nodes: redlet_linkedlist::Iter<'a, Packed<F>>) -> Self {
        Self { front: None, nodes, back: None }
    }
}

/// Advances `near` through `nodes`, and then to `far`, until it holds the `n`th element. Sets
/// `n` to that element's offset in `near`.
fn advance<'i, 'a, F: Format>(
    near: &'i mut Option<packed::Iter<'a, F>>,
    mut nodes: impl Iterator<Item = &'a Packed<F>>,
    far: &mut Option<packed::Iter<'a, F>>,
    n: &mut usize,
) -> Option<&'i mut packed::Iter<'a, F>> {
    loop {
        let len = near.as_ref().map_or(0, ExactSizeIterator::len);
        if *n < len {
            return near.as_mut();
        }
        *n -= len;
        *near = nodes.next().map(Packed::iter).or_else(|| far.take());
        near.as_ref()?;
    }
}

impl<'a, F: Format> Iterator for Elements<'a, F> {
    type Item = Value<'a>;

    fn next(&mut self) -> Option<Value<'a>> {
        self.nth(0)
    }

    fn nth(&mut self, mut n: usize) -> Option<Value<'a>> {
        advance(&mut self.front, &mut self.nodes, &mut self.back, &mut n)?.nth(n)
    }
}

impl<'a, F: Format> DoubleEndedIterator for Elements<'a, F> {
    fn next_back(&mut self) -> Option<Value<'a>> {
        self.nth_back(0)
    }

    fn nth_back(&mut self, mut n: usize) -> Option<Value<'a>> {
        advance(&mut self.back, self.nodes.by_ref().rev(), &mut self.front, &mut n)?.nth_back(n)
    }
}

impl<F: Format> Clone for Elements<'_, F> {
    fn clone(&self) -> Self {
        Self { front: self.front.clone(), nodes: self.nodes.clone(), back: self.back.clone() }
    }
}
