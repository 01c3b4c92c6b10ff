//! The owners of heap blocks, and all of this crate's `unsafe`.
//!
//! `Heap` and `TryBox` are one pointer aligned to at most 4. That lets an enum over them take 12
//! bytes on a 64-bit host, and so an object 16.

pub(crate) mod counted;

use alloc::alloc::{Layout, alloc, dealloc, realloc};
use alloc::boxed::Box;
use core::marker::PhantomData;
use core::mem::ManuallyDrop;
use core::ops::{Deref, DerefMut};
use core::ptr::NonNull;
use core::{fmt, slice};

use crate::packed::frame::write_slice;
use crate::{Error, Rejected};

/// The default storage of a packed structure: one block from the global allocator.
#[repr(C, packed(4))]
pub struct Heap {
    /// A `u32` length, then that many initialised bytes. `None` while the length is 0.
    block: Option<NonNull<u32>>,
}

// SAFETY: a `Heap` is the only owner of its block, which holds plain bytes.
unsafe impl Send for Heap {}
// SAFETY: nothing is written through a shared reference.
unsafe impl Sync for Heap {}

/// The length that starts every block.
pub(crate) const PREFIX: usize = size_of::<u32>();

// With a narrower `usize`, `Heap::MAX_LEN` would be cut short and admit sizes beyond `isize`.
const _: () = assert!(usize::BITS >= 32, "the `alloc` feature needs pointers of 32 bits or more");

#[doc(hidden)]
impl Heap {
    /// Keeps a block's size within `isize` on 32-bit targets, and the limit equal on all.
    pub(crate) const MAX_LEN: usize = i32::MAX as usize - 2 * PREFIX;

    pub const fn new() -> Self {
        Self { block: None }
    }

    /// A block that holds `bytes` and has no spare capacity.
    pub fn copy_of(bytes: &[u8]) -> Result<Self, Error> {
        let mut heap = Self::new();
        heap.resize(bytes.len())?;
        write_slice(heap.bytes_mut(), 0, bytes);
        Ok(heap)
    }

    /// Resizes the block to exactly `len` bytes, excluding its prefix. New bytes are zero.
    pub(crate) fn resize(&mut self, len: usize) -> Result<(), Error> {
        let old_len = self.bytes().len();
        if len == old_len {
            return Ok(());
        } else if len == 0 {
            *self = Self::new();
            return Ok(());
        } else if len > Self::MAX_LEN {
            return Err(Error::TooLarge);
        }
        // SAFETY: both lengths are within `MAX_LEN`, the sizes are not zero, and an existing
        // block was allocated with the layout for `old_len`.
        let block = unsafe {
            match self.block {
                Some(old) => realloc(old.as_ptr().cast(), layout(old_len), PREFIX + len),
                None => alloc(layout(len)),
            }
        };
        let block = NonNull::new(block).ok_or(Error::OutOfMemory)?.cast::<u32>();
        // SAFETY: the block is aligned for its prefix, and has `len` bytes after it.
        unsafe {
            block.write(len as u32);
            if len > old_len {
                block.add(1).cast::<u8>().add(old_len).write_bytes(0, len - old_len);
            }
        }
        self.block = Some(block);
        Ok(())
    }

    /// The whole block, without its length prefix.
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        let Some(block) = self.block else { return &[] };
        // SAFETY: the prefix counts the initialised bytes after it, which `self` owns.
        unsafe { slice::from_raw_parts(block.add(1).cast().as_ptr(), block.read() as usize) }
    }

    #[inline]
    pub fn bytes_mut(&mut self) -> &mut [u8] {
        let Some(block) = self.block else { return &mut [] };
        // SAFETY: as in `bytes`, and `self` is borrowed exclusively.
        unsafe { slice::from_raw_parts_mut(block.add(1).cast().as_ptr(), block.read() as usize) }
    }

    /// The size of the block, with its length prefix.
    #[inline]
    pub fn heap_bytes(&self) -> usize {
        match self.bytes().len() {
            0 => 0,
            len => PREFIX + len,
        }
    }
}

/// # Safety
///
/// `len` must be at most `Heap::MAX_LEN`.
unsafe fn layout(len: usize) -> Layout {
    // SAFETY: the alignment is a power of two, and the caller keeps the size within `isize`.
    unsafe { Layout::from_size_align_unchecked(PREFIX + len, align_of::<u32>()) }
}

impl Drop for Heap {
    fn drop(&mut self) {
        if let Some(block) = self.block {
            // SAFETY: `resize` allocated the block with the layout for its recorded length.
            unsafe { dealloc(block.as_ptr().cast(), layout(self.bytes().len())) }
        }
    }
}

impl Default for Heap {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Heap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Heap").field("capacity", &self.bytes().len()).finish()
    }
}

/// A `Box` whose allocation may fail.
#[repr(C, packed(4))]
pub struct TryBox<T> {
    /// Valid for `Box::from_raw`.
    value: NonNull<T>,
    owns: PhantomData<T>,
}

// SAFETY: a `TryBox` owns its `T` as a `Box` does.
unsafe impl<T: Send> Send for TryBox<T> {}
// SAFETY: a shared `TryBox` gives out only `&T`.
unsafe impl<T: Sync> Sync for TryBox<T> {}

impl<T> TryBox<T> {
    /// Moves `value` to the heap.
    #[inline]
    pub fn new(value: T) -> Result<Self, Rejected<T>> {
        match Self::allocate() {
            // SAFETY: the block is fresh.
            Some(block) => Ok(unsafe { Self::write(block, value) }),
            None => Err(Rejected::new(Error::OutOfMemory, value)),
        }
    }

    /// Allocates, and only then calls `make`, so that a large value is not on the stack while the
    /// allocator runs. If `make` panics, the block leaks.
    #[doc(hidden)]
    #[inline]
    pub fn new_with(make: impl FnOnce() -> T) -> Result<Self, Error> {
        let block = Self::allocate().ok_or(Error::OutOfMemory)?;
        // SAFETY: the block is fresh.
        Ok(unsafe { Self::write(block, make()) })
    }

    #[inline]
    fn allocate() -> Option<NonNull<T>> {
        if size_of::<T>() == 0 {
            Some(NonNull::dangling())
        } else {
            // SAFETY: the layout's size is not zero.
            NonNull::new(unsafe { alloc(Layout::new::<T>()) }.cast::<T>())
        }
    }

    /// # Safety
    ///
    /// `block` must come from [`allocate`](Self::allocate), and have no other owner.
    #[inline]
    unsafe fn write(block: NonNull<T>, value: T) -> Self {
        // SAFETY: the block has the size and alignment of a `T`.
        unsafe { block.write(value) };
        Self { value: block, owns: PhantomData }
    }

    /// Moves the value back and frees its block.
    pub fn into_inner(self) -> T {
        let value = ManuallyDrop::new(self).value;
        // SAFETY: the pointer is valid for `Box`, and `self` will not free it again.
        *unsafe { Box::from_raw(value.as_ptr()) }
    }
}

impl<T> Deref for TryBox<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        // SAFETY: the value lives as long as `self`.
        unsafe { { self.value }.as_ref() }
    }
}

impl<T> DerefMut for TryBox<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: the value lives as long as `self`, which is borrowed exclusively.
        unsafe { { self.value }.as_mut() }
    }
}

impl<T> Drop for TryBox<T> {
    fn drop(&mut self) {
        // SAFETY: the pointer is valid for `Box`, and is not used again.
        drop(unsafe { Box::from_raw({ self.value }.as_ptr()) });
    }
}

impl<T: fmt::Debug> fmt::Debug for TryBox<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        T::fmt(self, f)
    }
}
