use core::fmt;
use core::marker::PhantomData;

use super::cursor::Position;
use super::{Cursor, Format, Iter, Span, find, frame};
use crate::{FormatError, Value, index};

/// A read-only packed list over borrowed bytes, such as flash or a received packet.
///
/// The bytes are validated once and never copied. They need no alignment.
pub struct PackedView<'a, F> {
    bytes: &'a [u8],
    format: PhantomData<fn() -> F>,
}

impl<'a, F: Format> PackedView<'a, F> {
    /// Checks that `bytes` are exactly one list, in one pass over its entries.
    ///
    /// # Errors
    ///
    /// The first defect, and its offset.
    #[doc(alias = "lpValidateIntegrity", alias = "ziplistValidateIntegrity")]
    pub fn new(bytes: &'a [u8]) -> Result<Self, FormatError> {
        frame::validate::<F>(bytes).map(|()| Self { bytes, format: PhantomData })
    }

    /// Checks the list at the start of `bytes`, and ignores what follows it, such as the erased
    /// rest of a flash page. [`as_bytes`](Self::as_bytes) tells where the list ends.
    ///
    /// # Errors
    ///
    /// The first defect, and its offset. A page that is erased or zeroed holds no list, and is
    /// [`WrongSize`](crate::Defect::WrongSize).
    pub fn from_prefix(bytes: &'a [u8]) -> Result<Self, FormatError> {
        let size = frame::read_size(bytes, 0).filter(|&size| size > F::HEADER);
        // If the size is impossible, validating all of `bytes` names the defect.
        Self::new(size.and_then(|size| bytes.get(..size)).unwrap_or(bytes))
    }

    /// The list in a storage's buffer, which is valid by construction.
    #[inline]
    pub(super) fn of_buffer(buffer: &'a [u8]) -> Self {
        Self { bytes: frame::list::<F>(buffer), format: PhantomData }
    }

    /// The list as Redis holds it, from header to terminator.
    pub fn as_bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// The number of entries. From 65,535 on they are counted by walking.
    #[doc(alias = "lpLength", alias = "ziplistLen")]
    #[inline]
    pub fn len(&self) -> usize {
        frame::count::<F>(self.bytes)
    }

    /// Whether there are no entries.
    pub fn is_empty(&self) -> bool {
        self.end() == F::HEADER
    }

    /// The entry at `index`, where -1 is the last. It walks from the nearer end.
    #[doc(alias = "lpSeek", alias = "ziplistIndex")]
    pub fn get(&self, index: i64) -> Option<Value<'a>> {
        self.cursor(index)?.current()
    }

    /// The first entry.
    #[doc(alias = "lpFirst")]
    pub fn front(&self) -> Option<Value<'a>> {
        self.value_at(F::HEADER)
    }

    /// The last entry.
    #[doc(alias = "lpLast")]
    pub fn back(&self) -> Option<Value<'a>> {
        self.value_at(self.before(self.end())?)
    }

    /// The entries in order.
    pub fn iter(&self) -> Iter<'a, F> {
        Iter::new(*self)
    }

    /// A cursor on the entry at `index`, where -1 is the last.
    pub fn cursor(&self, index: i64) -> Option<Cursor<'a, F>> {
        let len = self.len();
        Some(Cursor::new(*self, self.seek(index::position(index, len)?, len)))
    }

    /// A cursor on the first of entries 0, `stride`, 2 × `stride`… that equals `value`.
    ///
    /// A `stride` of 2 searches the fields of a hash, and one of 0 is taken as 1. Entries are
    /// compared by value, whatever encoding their writer chose.
    #[doc(alias = "lpFind", alias = "ziplistFind")]
    #[inline]
    pub fn find<'v>(&self, value: impl Into<Value<'v>>, stride: usize) -> Option<Cursor<'a, F>> {
        Some(Cursor::new(*self, find::find::<F>(self.bytes, value.into(), stride)?))
    }

    /// The offset of the terminator.
    pub(super) fn end(&self) -> usize {
        self.bytes.len() - 1
    }

    #[inline]
    pub(super) fn value_at(&self, at: usize) -> Option<Value<'a>> {
        F::value(self.bytes, at)
    }

    /// The offset of the entry that ends at `at`, if any does.
    pub(super) fn before(&self, at: usize) -> Option<usize> {
        if at > F::HEADER { F::previous(self.bytes, at) } else { None }
    }

    /// The offset `count` entries before `at`. There must be that many.
    pub(super) fn step_back(&self, at: usize, count: usize) -> Option<usize> {
        (0..count).try_fold(at, |at, _| F::previous(self.bytes, at))
    }

    /// Finds entry `index` in a list of `len` entries, or the terminator if `index` is `len`.
    pub(super) fn seek(&self, index: usize, len: usize) -> Position {
        let offset = if index <= len / 2 {
            Span::of::<F>(self.bytes, F::HEADER, index).end
        } else {
            frame::assured(self.step_back(self.end(), len - index))
        };
        Position { offset, index }
    }
}

impl<F> Clone for PackedView<'_, F> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<F> Copy for PackedView<'_, F> {}

impl<F: Format> Default for PackedView<'_, F> {
    fn default() -> Self {
        Self::of_buffer(&[])
    }
}

impl<F: Format> fmt::Debug for PackedView<'_, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().fmt(f)
    }
}

/// Lists are equal when their entries are, whatever their bytes.
impl<F: Format> PartialEq for PackedView<'_, F> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl<F: Format> Eq for PackedView<'_, F> {}

impl<'a, F: Format> IntoIterator for PackedView<'a, F> {
    type Item = Value<'a>;
    type IntoIter = Iter<'a, F>;

    fn into_iter(self) -> Iter<'a, F> {
        self.iter()
    }
}

impl<'a, F: Format> IntoIterator for &PackedView<'a, F> {
    type Item = Value<'a>;
    type IntoIter = Iter<'a, F>;

    fn into_iter(self) -> Iter<'a, F> {
        self.iter()
    }
}
