//! Making a list, reading it and sizing its storage. `edit` has the changes.

use core::fmt;
use core::marker::PhantomData;

use super::{Cursor, Format, Iter, PackedView};
use crate::storage::{self, OwnedStorage};
use crate::{Error, FixedStorage, Heap, Storage, Value};
#[cfg(feature = "alloc")]
use crate::{Quota, storage::LimitedHeap};

/// Strings and integers packed end to end in the format `F`, in the storage `S`.
///
/// It is no larger than its storage, which is one pointer for the heap. A change that fails leaves
/// it as it was, and says why: [`Error::OutOfMemory`] on the heap, [`Error::Full`] in a fixed
/// buffer, and [`Error::TooLarge`] if the new entries would not fit even in an empty list.
pub struct Packed<F, S = Heap> {
    pub(super) storage: S,
    format: PhantomData<fn() -> F>,
}

impl<F, S> Packed<F, S> {
    /// `storage` must be blank or start with a valid list.
    const fn wrap(storage: S) -> Self {
        Self { storage, format: PhantomData }
    }
}

#[cfg(feature = "alloc")]
impl<F: Format> Packed<F> {
    /// An empty list on the heap. Nothing is allocated until the first entry.
    #[doc(alias = "lpNew", alias = "ziplistNew")]
    pub const fn new() -> Self {
        Self::wrap(Heap::new())
    }

    /// Validates `bytes` and copies them to the heap.
    ///
    /// # Errors
    ///
    /// [`Error::Malformed`], whose offset [`PackedView::new`] gives, or [`Error::OutOfMemory`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Self::copy_of(PackedView::new(bytes)?)
    }

    /// A copy with no spare capacity.
    #[doc(alias = "lpDup")]
    pub fn try_clone(&self) -> Result<Self, Error> {
        Self::copy_of(self.view())
    }

    /// The list, for one write that may add no more than `quota` allows.
    #[doc(hidden)]
    #[inline]
    pub fn within<'a>(&'a mut self, quota: Quota<'a>) -> Packed<F, LimitedHeap<'a>> {
        Packed::wrap(LimitedHeap::new(&mut self.storage, quota))
    }

    fn copy_of(list: PackedView<'_, F>) -> Result<Self, Error> {
        Heap::copy_of(if list.is_empty() { &[] } else { list.as_bytes() }).map(Self::wrap)
    }

    /// As [`try_reserve_bytes`](Self::try_reserve_bytes), but asks for no more than is needed.
    pub fn try_reserve_bytes_exact(&mut self, additional: usize) -> Result<(), Error> {
        let used = self.as_bytes().len();
        self.storage.reserve_exact(used, additional)
    }

    /// Frees the spare capacity, if the allocator can.
    #[doc(alias = "lpShrinkToFit")]
    pub fn shrink_to_fit(&mut self) {
        let used = self.bytes_to_keep();
        self.storage.shrink_to(used);
    }
}

impl<F: Format, S: FixedStorage> Packed<F, S> {
    /// An empty list in an array or a `heapless::Vec`. It is all zeros, so a static one is in
    /// `.bss`.
    pub const fn fixed() -> Self {
        Self::wrap(S::EMPTY)
    }
}

impl<F: Format, S: Storage> Packed<F, S> {
    /// An empty list in `storage`, whose old contents are discarded.
    pub fn new_in(storage: S) -> Self {
        let mut list = Self::wrap(storage);
        list.clear();
        list
    }

    /// Validates `bytes` and copies them to `storage`.
    ///
    /// # Errors
    ///
    /// [`Error::Malformed`], whose offset [`PackedView::new`] gives, or they do not fit.
    pub fn from_bytes_in(bytes: &[u8], mut storage: S) -> Result<Self, Error> {
        storage::load(&mut storage, PackedView::<F>::new(bytes)?.as_bytes())?;
        Ok(Self::wrap(storage))
    }

    /// The list, as a read-only view whose type does not depend on the storage.
    #[inline]
    pub fn view(&self) -> PackedView<'_, F> {
        PackedView::of_buffer(self.storage.buffer())
    }

    /// The list as Redis holds it, from header to terminator.
    #[doc(alias = "lpBytes", alias = "ziplistBlobLen")]
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        self.view().as_bytes()
    }

    /// The number of entries. From 65,535 on they are counted by walking.
    #[inline]
    pub fn len(&self) -> usize {
        self.view().len()
    }

    /// Whether there are no entries.
    pub fn is_empty(&self) -> bool {
        self.view().is_empty()
    }

    /// The size of the heap block, spare capacity included. 0 in a fixed buffer.
    pub fn heap_bytes(&self) -> usize {
        self.storage.heap_bytes()
    }

    /// The entry at `index`, where -1 is the last. It walks from the nearer end.
    pub fn get(&self, index: i64) -> Option<Value<'_>> {
        self.view().get(index)
    }

    /// The first entry.
    pub fn front(&self) -> Option<Value<'_>> {
        self.view().front()
    }

    /// The last entry.
    pub fn back(&self) -> Option<Value<'_>> {
        self.view().back()
    }

    /// The entries in order.
    pub fn iter(&self) -> Iter<'_, F> {
        self.view().iter()
    }

    /// A cursor on the entry at `index`, where -1 is the last.
    pub fn cursor(&self, index: i64) -> Option<Cursor<'_, F>> {
        self.view().cursor(index)
    }

    /// A cursor on the first of entries 0, `stride`, 2 × `stride`… that equals `value`.
    ///
    /// See [`PackedView::find`].
    #[inline]
    pub fn find<'v>(&self, value: impl Into<Value<'v>>, stride: usize) -> Option<Cursor<'_, F>> {
        self.view().find(value, stride)
    }

    /// Removes every entry, and frees a heap block.
    pub fn clear(&mut self) {
        storage::blank(&mut self.storage);
    }

    /// Reserves capacity for the encoded list to grow by `additional` bytes.
    ///
    /// A later removal or replacement may free unused capacity.
    pub fn try_reserve_bytes(&mut self, additional: usize) -> Result<(), Error> {
        let used = self.as_bytes().len();
        storage::reserve(&mut self.storage, F::EMPTY.len(), used, additional)
    }

    /// How much of the buffer must be kept. An empty list needs none of it.
    pub(super) fn bytes_to_keep(&self) -> usize {
        if self.is_empty() { 0 } else { self.as_bytes().len() }
    }
}

impl<F: Format, S: OwnedStorage> Default for Packed<F, S> {
    fn default() -> Self {
        Self::wrap(S::BLANK)
    }
}

/// Copying a fixed buffer cannot fail. On the heap, use `try_clone` or the `aborting` feature.
impl<F, S: OwnedStorage + Clone> Clone for Packed<F, S> {
    fn clone(&self) -> Self {
        Self::wrap(self.storage.clone())
    }
}

impl<F: Format, S: Storage> fmt::Debug for Packed<F, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.view().fmt(f)
    }
}

/// Lists are equal when their entries are, whatever their bytes and their storage.
impl<F: Format, S: Storage, T: Storage> PartialEq<Packed<F, T>> for Packed<F, S> {
    fn eq(&self, other: &Packed<F, T>) -> bool {
        self.view() == other.view()
    }
}

impl<F: Format, S: Storage> Eq for Packed<F, S> {}

impl<'a, F: Format, S: Storage> IntoIterator for &'a Packed<F, S> {
    type Item = Value<'a>;
    type IntoIter = Iter<'a, F>;

    fn into_iter(self) -> Iter<'a, F> {
        self.iter()
    }
}
