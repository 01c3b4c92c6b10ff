use core::ops::Range;

use redlet_base::packed::Packed;
use redlet_base::{Error, Quota, Value};

/// An end of a list, or the side of an element that faces that end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// Where the first element is.
    Front,
    /// Where the last element is.
    Back,
}

impl End {
    /// The other end.
    #[inline]
    #[must_use]
    pub fn opposite(self) -> Self {
        if self == Self::Front { Self::Back } else { Self::Front }
    }
}

/// The encoding that a list takes when it outgrows one packed block of the format `F`.
///
/// Positions count from the front, and callers keep them within the length.
///
/// A write that fails leaves the elements as they were. A write that would split a node cannot
/// know its cost beforehand, so it refuses any limited quota as if it needed `usize::MAX` bytes.
/// The caller then makes it on an [`excerpt`](Self::excerpt), and sees what it costs.
#[expect(clippy::len_without_is_empty, reason = "no caller needs it")]
pub trait LongList<F>: Sized + Send + Sync {
    /// The elements, front to back.
    type Iter<'a>: DoubleEndedIterator<Item = Value<'a>> + Clone + Send + Sync
    where
        Self: 'a;

    /// A list of the entries of `packed`.
    fn copy_of(packed: &Packed<F>) -> Result<Self, Error>;

    /// Takes all the elements as a packed list, if they are few enough. It allocates nothing.
    fn take_if_small(&mut self) -> Option<Packed<F>>;

    /// Whether the list has shrunk so far that it is worth copying into a packed one. A list that
    /// can be [taken](Self::take_if_small) as it is never has.
    fn is_thinned(&self) -> bool {
        false
    }

    /// A copy with no spare capacity.
    fn try_clone(&self) -> Result<Self, Error>;

    /// A copy of just enough of the list that a write at `positions`, or at either end, changes
    /// its size by as much as it would change this one's. Also returns how many elements before
    /// `positions` were left out.
    fn excerpt(&self, positions: Range<usize>) -> Result<(Self, usize), Error>;

    /// Makes this excerpt a whole list, with the parts of `rest` that were left out of it, which
    /// must then be dropped. It allocates nothing. An encoding in which no write depends on the
    /// allocator to free memory has no need of this, and returns false.
    fn fill_gaps(&mut self, _rest: &mut Self, _positions: Range<usize>) -> bool {
        false
    }

    /// The number of elements.
    fn len(&self) -> usize;

    /// The bytes requested from the allocator.
    fn heap_bytes(&self) -> usize;

    /// The most that adding or replacing one element of `len` bytes can add to the heap bytes.
    fn most_growth(&self, len: usize) -> usize;

    /// Gives back spare capacity, as far as the allocator allows.
    fn shrink_to_fit(&mut self);

    /// Every element.
    fn iter(&self) -> Self::Iter<'_>;

    /// At least the last `count` elements, reached from the back, and how many those are.
    fn tail(&self, count: usize) -> (Self::Iter<'_>, usize);

    /// The element at `position`.
    fn get(&self, position: usize) -> Option<Value<'_>>;

    /// The first element.
    fn front(&self) -> Option<Value<'_>> {
        self.get(0)
    }

    /// Adds `value` at `end`. A refusal reports the exact shortfall.
    fn push(&mut self, end: End, value: Value<'_>, quota: Quota<'_>) -> Result<(), Error>;

    /// Adds `value` on `side` of the element at `position`.
    fn insert(
        &mut self,
        position: usize,
        side: End,
        value: Value<'_>,
        quota: Quota<'_>,
    ) -> Result<(), Error>;

    /// Puts `value` in place of the element at `position`.
    fn replace(&mut self, position: usize, value: Value<'_>, quota: Quota<'_>)
    -> Result<(), Error>;

    /// Removes `count` elements from `end`.
    fn trim(&mut self, end: End, count: usize);

    /// Removes up to `most` elements that equal `value`, from `end` inwards.
    fn remove_equal(&mut self, value: Value<'_>, end: End, most: usize);

    /// Removes the elements for which `keep` is false.
    fn retain(&mut self, keep: &mut dyn FnMut(Value<'_>) -> bool);
}
