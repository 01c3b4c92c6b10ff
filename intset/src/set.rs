use core::fmt;

use redlet_base::packed::Shortfall;
use redlet_base::{Error, FixedStorage, Heap, OwnedStorage, Partial, Random, Storage, storage};
#[cfg(feature = "alloc")]
use redlet_base::{Quota, storage::LimitedHeap};

use crate::view::HEADER;
use crate::width::Width;
use crate::{IntsetView, Iter, edit};

/// A sorted set of integers that can be changed: on the heap, or in the [`Storage`] `S`.
///
/// It is no larger than its storage, which is one pointer for the heap.
pub struct Intset<S = Heap> {
    /// Blank, or starting with a valid set.
    storage: S,
}

#[cfg(feature = "alloc")]
impl Intset {
    /// An empty set on the heap. Nothing is allocated until the first member.
    #[doc(alias = "intsetNew")]
    pub const fn new() -> Self {
        Self { storage: Heap::new() }
    }

    /// Validates `bytes` and copies them to the heap.
    ///
    /// # Errors
    ///
    /// [`Error::Malformed`], whose offset [`IntsetView::new`] gives, or [`Error::OutOfMemory`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Ok(Self { storage: Heap::copy_of(bytes_to_keep(IntsetView::new(bytes)?))? })
    }

    /// A copy with no spare capacity.
    pub fn try_clone(&self) -> Result<Self, Error> {
        Ok(Self { storage: Heap::copy_of(bytes_to_keep(self.view()))? })
    }

    /// The set, for one write that may add no more than `quota` allows.
    #[doc(hidden)]
    #[inline]
    pub fn within<'a>(&'a mut self, quota: Quota<'a>) -> Intset<LimitedHeap<'a>> {
        Intset { storage: LimitedHeap::new(&mut self.storage, quota) }
    }

    /// Its whole block. Unlike `as_bytes`, this links no code that reads the header.
    #[doc(hidden)]
    #[inline]
    pub fn block(&self) -> &[u8] {
        self.storage.bytes()
    }

    /// As [`try_reserve_bytes`](Self::try_reserve_bytes), but asks for no more than is needed.
    pub fn try_reserve_bytes_exact(&mut self, additional: usize) -> Result<(), Error> {
        self.storage.reserve_exact(self.as_bytes().len(), additional)
    }

    /// Frees the spare capacity, if the allocator can.
    pub fn shrink_to_fit(&mut self) {
        self.storage.shrink_to(bytes_to_keep(self.view()).len());
    }
}

impl<S: FixedStorage> Intset<S> {
    /// An empty set in an array or a `heapless::Vec`. It is all zeros, so a static one is in
    /// `.bss`.
    pub const fn fixed() -> Self {
        Self { storage: S::EMPTY }
    }
}

impl<S: Storage> Intset<S> {
    /// An empty set in `storage`, whose old contents are discarded.
    pub fn new_in(mut storage: S) -> Self {
        storage::blank(&mut storage);
        Self { storage }
    }

    /// Validates `bytes` and copies them to `storage`.
    ///
    /// # Errors
    ///
    /// [`Error::Malformed`], whose offset [`IntsetView::new`] gives, or they do not fit.
    pub fn from_bytes_in(bytes: &[u8], mut storage: S) -> Result<Self, Error> {
        storage::load(&mut storage, IntsetView::new(bytes)?.as_bytes())?;
        Ok(Self { storage })
    }

    /// The set, as a read-only view whose type does not depend on the storage.
    #[inline]
    pub fn view(&self) -> IntsetView<'_> {
        IntsetView::of_buffer(self.storage.buffer())
    }

    /// The set as Redis holds it, header included.
    #[doc(alias = "intsetBlobLen")]
    pub fn as_bytes(&self) -> &[u8] {
        self.view().as_bytes()
    }

    /// The number of members.
    pub fn len(&self) -> usize {
        self.view().len()
    }

    /// Whether there are no members.
    pub fn is_empty(&self) -> bool {
        self.view().is_empty()
    }

    /// The size of the heap block, spare capacity included. 0 in a fixed buffer.
    pub fn heap_bytes(&self) -> usize {
        self.storage.heap_bytes()
    }

    /// Whether `member` is in the set, by binary search.
    #[inline]
    pub fn contains(&self, member: i64) -> bool {
        self.view().contains(member)
    }

    /// The member at `index` in ascending order, where -1 is the greatest.
    pub fn get(&self, index: i64) -> Option<i64> {
        self.view().get(index)
    }

    /// The smallest member.
    pub fn first(&self) -> Option<i64> {
        self.view().first()
    }

    /// The largest member.
    pub fn last(&self) -> Option<i64> {
        self.view().last()
    }

    /// A member chosen uniformly at random.
    pub fn random(&self, random: &mut impl Random) -> Option<i64> {
        self.view().random(random)
    }

    /// The members in ascending order.
    pub fn iter(&self) -> Iter<'_> {
        self.view().iter()
    }

    /// Adds `member`, widening the others if it needs more bytes than they have, and returns
    /// whether it is new.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfMemory`] on the heap and [`Error::Full`] in a fixed buffer, or
    /// [`Error::TooLarge`] if that could not hold the member alone. The set is unchanged.
    #[doc(alias = "intsetAdd")]
    pub fn insert(&mut self, member: i64) -> Result<bool, Error> {
        loop {
            match edit::insert(self.storage.buffer_mut(), member) {
                Ok(added) => return Ok(added),
                Err(Shortfall(size)) => {
                    storage::grow(&mut self.storage, size, || HEADER + Width::of(member).bytes())?;
                }
            }
        }
    }

    /// Adds each of `members`, and stops at the first that does not fit.
    pub fn try_extend(&mut self, members: impl IntoIterator<Item = i64>) -> Result<(), Partial> {
        Partial::each(members, |member| self.insert(member).map(drop))
    }

    /// Removes `member`, and returns whether it was there. The set keeps its width.
    #[doc(alias = "intsetRemove")]
    pub fn remove(&mut self, member: i64) -> bool {
        let removed = edit::remove(self.storage.buffer_mut(), member);
        if removed {
            self.release();
        }
        removed
    }

    /// Removes the members for which `keep` is false, in one pass. The set keeps its width.
    ///
    /// If `keep` panics, only the members that it has already rejected are removed.
    pub fn retain(&mut self, mut keep: impl FnMut(i64) -> bool) {
        edit::retain(self.storage.buffer_mut(), &mut keep);
        self.release();
    }

    /// Removes every member, goes back to the narrowest width, and frees a heap block.
    pub fn clear(&mut self) {
        storage::blank(&mut self.storage);
    }

    /// Reserves capacity for the encoded set to grow by `additional` bytes.
    ///
    /// A later removal may free unused capacity.
    pub fn try_reserve_bytes(&mut self, additional: usize) -> Result<(), Error> {
        let used = self.as_bytes().len();
        storage::reserve(&mut self.storage, HEADER, used, additional)
    }

    fn release(&mut self) {
        self.storage.release(bytes_to_keep(self.view()).len());
    }
}

/// The bytes that storage must keep. An empty set needs none, unless it has a wider width to keep.
fn bytes_to_keep(set: IntsetView<'_>) -> &[u8] {
    if set.is_empty() && set.width == Width::Two { &[] } else { set.as_bytes() }
}

impl<S: OwnedStorage> Default for Intset<S> {
    fn default() -> Self {
        Self { storage: S::BLANK }
    }
}

/// Copying a fixed buffer cannot fail. On the heap, use `try_clone` or the `aborting` feature.
impl<S: OwnedStorage + Clone> Clone for Intset<S> {
    fn clone(&self) -> Self {
        Self { storage: self.storage.clone() }
    }
}

impl<S: Storage> fmt::Debug for Intset<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.view().fmt(f)
    }
}

/// Sets are equal when their members are, whatever their widths and their storage.
impl<S: Storage, T: Storage> PartialEq<Intset<T>> for Intset<S> {
    fn eq(&self, other: &Intset<T>) -> bool {
        self.view() == other.view()
    }
}

impl<S: Storage> Eq for Intset<S> {}

impl<'a, S: Storage> IntoIterator for &'a Intset<S> {
    type Item = i64;
    type IntoIter = Iter<'a>;

    fn into_iter(self) -> Iter<'a> {
        self.iter()
    }
}
