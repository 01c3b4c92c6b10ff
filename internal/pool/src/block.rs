//! The only calls to the global allocator, and an array that can be resized without aborting.

use alloc::alloc::{Layout, alloc, dealloc};
use core::hint::black_box;
use core::ptr::{self, NonNull};

use redlet_base::Error;

/// The minimum alignment of every block and record, and the step between size classes.
pub(crate) const GRAIN: usize = 4;

/// The blocks of one table. It counts their bytes, because a budget asks for that at every write.
pub(crate) struct Blocks {
    bytes: usize,
}

impl Blocks {
    pub(crate) const NONE: Self = Self { bytes: 0 };

    pub(crate) const fn bytes(&self) -> usize {
        self.bytes
    }

    /// # Safety
    ///
    /// `size` must not be 0, and must make a valid `Layout` with `align`.
    pub(crate) unsafe fn allocate(&mut self, size: usize, align: usize) -> Option<NonNull<u8>> {
        // SAFETY: the caller guarantees the layout.
        let block = NonNull::new(unsafe { alloc(Layout::from_size_align_unchecked(size, align)) })?;
        self.bytes += size;
        Some(block)
    }

    /// # Safety
    ///
    /// `block` must have come from `allocate` with these arguments, and must not be used again.
    pub(crate) unsafe fn free(&mut self, block: NonNull<u8>, size: usize, align: usize) {
        self.bytes -= size;
        // SAFETY: the caller guarantees the block and its layout.
        unsafe { dealloc(block.as_ptr(), Layout::from_size_align_unchecked(size, align)) }
    }

    /// Moves the bytes of `old` to a block of `size` bytes, padded with zeros. Size 0 gives `None`.
    ///
    /// # Safety
    ///
    /// `old` must be what an earlier call returned for `old_size`, and is freed unless this fails.
    /// `size` must make a valid `Layout` with `GRAIN`.
    unsafe fn replace(
        &mut self,
        old: Option<NonNull<u8>>,
        old_size: usize,
        size: usize,
    ) -> Result<Option<NonNull<u8>>, Error> {
        // SAFETY: the caller guarantees both sizes, and no more is copied than either block holds.
        unsafe {
            let mut new = None;
            if size != 0 {
                let block = self.allocate(size, GRAIN).ok_or(Error::OutOfMemory)?;
                block.write_bytes(0, size);
                new = Some(block);
            }
            if let Some(old) = old {
                if let Some(new) = new {
                    ptr::copy_nonoverlapping(old.as_ptr(), new.as_ptr(), size.min(old_size));
                }
                self.free(old, old_size, GRAIN);
            }
            Ok(new)
        }
    }
}

/// Whether the allocator has a block of `bytes`. Asking for one is the only way to learn that.
pub fn heap_has(bytes: usize) -> bool {
    let Ok(layout) = Layout::array::<u8>(bytes) else { return false };
    // SAFETY: the size is not 0, and the block is freed with its own layout.
    bytes == 0
        || unsafe {
            // The optimiser may otherwise drop the request and assume that it was granted.
            let block = NonNull::new(black_box(alloc(layout)));
            block.map(|block| dealloc(block.as_ptr(), layout)).is_some()
        }
}

/// Plain data that an [`Array`] can hold.
///
/// # Safety
///
/// All zero bits must be a value of the type, and its alignment must be at most `GRAIN`.
pub(crate) unsafe trait Zeroable: Copy {}

/// A heap array. Its owner must `clear` it, as it has no destructor.
pub(crate) struct Array<T> {
    /// `None` while `len` is 0.
    start: Option<NonNull<T>>,
    len: usize,
}

impl<T: Zeroable> Array<T> {
    pub(crate) const fn new() -> Self {
        Self { start: None, len: 0 }
    }

    pub(crate) const fn len(&self) -> usize {
        self.len
    }

    pub(crate) const fn heap_bytes(&self) -> usize {
        self.len * size_of::<T>()
    }

    /// # Safety
    ///
    /// `index` must be below `len`.
    #[inline(always)]
    pub(crate) unsafe fn at(&self, index: usize) -> NonNull<T> {
        debug_assert!(index < self.len, "the index is past the end of the array");
        // SAFETY: the array has an element at `index`, so it has a block.
        unsafe { self.start.unwrap_unchecked().add(index) }
    }

    #[inline(always)]
    pub(crate) fn get(&self, index: usize) -> Option<&T> {
        // SAFETY: the element exists, is initialised, and is borrowed with `self`.
        (index < self.len).then(|| unsafe { self.at(index).as_ref() })
    }

    #[inline(always)]
    pub(crate) fn get_mut(&mut self, index: usize) -> Option<&mut T> {
        // SAFETY: the element exists, is initialised, and is borrowed with `self`.
        (index < self.len).then(|| unsafe { self.at(index).as_mut() })
    }

    /// Makes the length `len`. New elements are zero.
    pub(crate) fn resize(&mut self, len: usize, blocks: &mut Blocks) -> Result<(), Error> {
        let size = Layout::array::<T>(len).map_err(|_| Error::TooLarge)?.size();
        // SAFETY: the block and its size are this array's, and `size` is that of a valid layout.
        let start =
            unsafe { blocks.replace(self.start.map(NonNull::cast), self.heap_bytes(), size) }?;
        *self = Self { start: start.map(NonNull::cast), len };
        Ok(())
    }

    pub(crate) fn clear(&mut self, blocks: &mut Blocks) {
        // An empty array has no block, so this cannot fail.
        let result = self.resize(0, blocks);
        debug_assert!(result.is_ok(), "freeing an array failed");
    }
}
