//! The string: its capacity, and the ways to make it longer or shorter.

use core::ffi::CStr;
use core::ops::Range;

use redlet_base::{Error, Partial, Quota, Value, index};

use crate::block::Block;
use crate::header::{Kind, MAX_LEN, with_headroom};

/// A growable, binary-safe string that is one pointer wide. Derefs to `[u8]`.
///
/// Whatever returns an error leaves the contents as they were.
#[doc(alias = "sdsfree", alias = "sdscmp")]
#[repr(C, packed(4))]
pub struct Sds {
    pub(crate) block: Block,
}

impl Sds {
    /// An empty string. It allocates nothing.
    #[doc(alias = "sdsempty")]
    pub const fn new() -> Self {
        Self { block: Block::new() }
    }

    /// A copy of text or bytes, or an integer in decimal, with no spare capacity.
    #[doc(alias = "sdsnew", alias = "sdsnewlen", alias = "sdsfromlonglong")]
    pub fn try_from_value<'v>(value: impl Into<Value<'v>>) -> Result<Self, Error> {
        Self::from_value(value.into())
    }

    /// A copy with no spare capacity.
    #[doc(alias = "sdsdup")]
    pub fn try_clone(&self) -> Result<Self, Error> {
        Ok(Self { block: Block::exact(self)? })
    }

    fn from_value(value: Value<'_>) -> Result<Self, Error> {
        Ok(Self { block: Block::exact(&value.text())? })
    }

    /// The length in bytes, without the NUL.
    #[doc(alias = "sdslen")]
    #[inline]
    pub fn len(&self) -> usize {
        self.block.header().len
    }

    /// Whether the length is 0.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The length that the string can reach without allocating.
    #[doc(alias = "sdsalloc", alias = "sdsavail")]
    #[inline]
    pub fn capacity(&self) -> usize {
        self.block.header().capacity
    }

    /// The bytes held from the allocator: the header, the text, spare capacity and the NUL.
    #[doc(alias = "sdsAllocSize")]
    pub fn heap_bytes(&self) -> usize {
        self.block.size()
    }

    /// The contents.
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        self.block.bytes()
    }

    /// The contents, for writing in place. The slice has the methods that change case.
    #[doc(alias = "sdstolower", alias = "sdstoupper")]
    #[inline]
    pub fn as_bytes_mut(&mut self) -> &mut [u8] {
        self.block.parts_mut().0
    }

    /// The contents as C sees them: up to the first NUL. Nothing is copied.
    pub fn as_c_str(&self) -> &CStr {
        CStr::from_bytes_until_nul(self.block.bytes_with_nul()).unwrap_or_default()
    }

    /// A pointer to the contents, which a NUL follows even if the string is empty.
    ///
    /// It is valid until the string is changed or dropped. Cast it for a `const char *`.
    #[inline]
    pub fn as_ptr(&self) -> *const u8 {
        self.block.as_ptr()
    }

    /// As [`as_ptr`](Self::as_ptr), but the first [`len`](Self::len) bytes may also be written.
    ///
    /// The NUL may only be read: that of an empty string can be in flash.
    #[inline]
    pub fn as_mut_ptr(&mut self) -> *mut u8 {
        self.block.as_ptr()
    }

    /// Reserves `additional` more bytes, and headroom for later growth if the allocator allows.
    ///
    /// A total of `n` bytes gets a capacity of `2n`, or `n` + 1 MiB if that is less.
    #[doc(alias = "sdsMakeRoomFor")]
    pub fn try_reserve(&mut self, additional: usize) -> Result<(), Error> {
        self.reserve_total(self.len().saturating_add(additional))
    }

    /// Reserves `additional` more bytes, with no headroom.
    #[doc(alias = "sdsMakeRoomForNonGreedy")]
    pub fn try_reserve_exact(&mut self, additional: usize) -> Result<(), Error> {
        self.block.grow(self.len().saturating_add(additional))
    }

    fn reserve_total(&mut self, total: usize) -> Result<(), Error> {
        if total <= self.capacity() { Ok(()) } else { self.grow(total, with_headroom(total)) }
    }

    /// Grows the capacity to `preferred` or, if the allocator refuses, to `total`.
    fn grow(&mut self, total: usize, preferred: usize) -> Result<(), Error> {
        if preferred > total && self.block.grow(preferred).is_ok() {
            return Ok(());
        }
        self.block.grow(total)
    }

    /// Frees the spare capacity, if the allocator has a smaller block.
    ///
    /// An empty string frees its whole block.
    #[doc(alias = "sdsRemoveFreeSpace")]
    pub fn shrink_to_fit(&mut self) {
        let len = self.len();
        if Kind::exact(len).block_size(len) < self.heap_bytes()
            && let Ok(smaller) = self.try_clone()
        {
            *self = smaller;
        }
    }

    /// Adds text, bytes or an integer's digits at the end.
    #[doc(alias = "sdscat", alias = "sdscatlen", alias = "sdscatsds")]
    pub fn append<'v>(&mut self, value: impl Into<Value<'v>>) -> Result<(), Error> {
        self.append_value(value.into())
    }

    fn append_value(&mut self, value: Value<'_>) -> Result<(), Error> {
        self.append_bytes(&value.text())
    }

    pub(crate) fn append_bytes(&mut self, bytes: &[u8]) -> Result<(), Error> {
        while !self.block.push(bytes) {
            self.try_reserve(bytes.len())?;
        }
        Ok(())
    }

    /// Appends each of `values`, and stops at the first that fails.
    pub fn try_extend<'v>(
        &mut self,
        values: impl IntoIterator<Item: Into<Value<'v>>>,
    ) -> Result<(), Partial> {
        Partial::each(values, |value| self.append(value))
    }

    /// Replaces the contents, in the same block if they fit its capacity.
    #[doc(alias = "sdscpy", alias = "sdscpylen")]
    pub fn assign<'v>(&mut self, value: impl Into<Value<'v>>) -> Result<(), Error> {
        self.assign_value(value.into())
    }

    fn assign_value(&mut self, value: Value<'_>) -> Result<(), Error> {
        let bytes = &*value.text();
        self.reserve_total(bytes.len())?;
        self.block.set_len(bytes.len());
        if let Some(text) = self.get_mut(..bytes.len()) {
            text.copy_from_slice(bytes);
        }
        Ok(())
    }

    /// Adds zeros until the length is `len`. A longer string is left alone.
    #[doc(alias = "sdsgrowzero")]
    pub fn grow_zeroed(&mut self, len: usize) -> Result<(), Error> {
        let Some(additional) = len.checked_sub(self.len()) else { return Ok(()) };
        self.reserve_total(len)?;
        self.block.parts_mut().1.get_mut(..additional).unwrap_or_default().fill(0);
        self.block.set_len(len);
        Ok(())
    }

    /// Keeps the first `len` bytes, and the allocation.
    pub fn truncate(&mut self, len: usize) {
        if len < self.len() {
            self.block.set_len(len);
        }
    }

    /// Empties the string, and keeps the allocation.
    #[doc(alias = "sdsclear")]
    pub fn clear(&mut self) {
        self.block.set_len(0);
    }

    /// Keeps the bytes from `start` to `stop`, both inclusive, and the allocation.
    ///
    /// A negative index counts from the end, and one before the start means the first byte.
    ///
    /// ```
    /// let mut text = redlet_sds::Sds::try_from_value("[21.5]")?;
    /// text.keep_range(1, -2);
    /// assert_eq!(text, "21.5");
    /// # Ok::<(), redlet_sds::Error>(())
    /// ```
    #[doc(alias = "sdsrange")]
    pub fn keep_range(&mut self, start: i64, stop: i64) {
        self.keep(index::text_range(start, stop, self.len()));
    }

    /// Keeps at most `len` bytes from `start` on.
    #[doc(alias = "sdssubstr")]
    pub fn keep_substring(&mut self, start: usize, len: usize) {
        self.keep(start..start.saturating_add(len));
    }

    /// Moves the part of `range` that exists to the front, and drops the rest.
    pub(crate) fn keep(&mut self, range: Range<usize>) {
        let bytes = self.as_bytes_mut();
        let end = range.end.min(bytes.len());
        let start = range.start.min(end);
        // A loop, because the optimiser does not always remove the panics of `copy_within`.
        let cells = core::cell::Cell::from_mut(bytes).as_slice_of_cells();
        for (to, from) in cells.iter().zip(cells.get(start..end).unwrap_or_default()) {
            to.set(from.get());
        }
        self.block.set_len(end - start);
    }
}

/// What `redlet-object` needs to keep a string within a budget.
#[doc(hidden)]
impl Sds {
    /// The [`heap_bytes`](Self::heap_bytes) of a string that has grown to `capacity`.
    pub fn heap_bytes_for(capacity: usize) -> usize {
        Kind::growable(capacity).block_size(capacity.min(MAX_LEN))
    }

    /// Reserves capacity for `total` bytes, adding no more than `quota` allows.
    pub fn reserve_within(&mut self, total: usize, quota: Quota<'_>) -> Result<(), Error> {
        if !quota.is_limited() || total <= self.capacity() {
            return self.reserve_total(total);
        }
        let growth = |capacity| Self::heap_bytes_for(capacity).saturating_sub(self.heap_bytes());
        let wanted = with_headroom(total).max(total);
        let spare = quota.grant(growth(total), growth(wanted))? - growth(total);
        let capacity = wanted.min(total + spare);
        // The spare capacity may need a wider header, which the quota has to cover too.
        self.grow(total, if quota.covers(growth(capacity)) { capacity } else { total })
    }
}
