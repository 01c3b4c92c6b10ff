//! The owner of a string's allocation, and all of this crate's `unsafe`.

use alloc::alloc::{Layout, alloc, dealloc, realloc};
use core::mem::ManuallyDrop;
use core::ptr::NonNull;
use core::slice;

use redlet_base::Error;
use redlet_base::bytes::copy;

use crate::Sds;
use crate::header::{Header, Kind, MAX_LEN};

/// What C is shown of a string that has no block: the flags of an empty type 5, and the NUL.
/// No block has those flags, because a type 5 that loses bytes becomes `Shortened5`.
static NO_BLOCK: [u8; 2] = [Kind::Type5 as u8, 0];

/// Aligned to at most 4, so that an enum over it stays small on a 64-bit host.
#[repr(C, packed(4))]
pub(crate) struct Block {
    /// Points just past the header of a block whose every byte is initialised. The header's
    /// length is within its capacity, and only this module writes it. `None` has capacity 0.
    text: Option<NonNull<u8>>,
}

// SAFETY: a `Block` is the only owner of its allocation, which holds plain bytes.
unsafe impl Send for Block {}
// SAFETY: nothing is written through a shared reference.
unsafe impl Sync for Block {}

impl Block {
    pub(crate) const fn new() -> Self {
        Self { text: None }
    }

    /// A copy of `bytes` under the smallest header, with no spare capacity.
    pub(crate) fn exact(bytes: &[u8]) -> Result<Self, Error> {
        let (mut block, len) = (Self::new(), bytes.len());
        if len > 0 {
            block.reallocate(Kind::exact(len), len, bytes)?;
        }
        Ok(block)
    }

    /// Raises the capacity to `capacity`, and zeroes the spare capacity if it does.
    pub(crate) fn grow(&mut self, capacity: usize) -> Result<(), Error> {
        let old = self.header();
        if capacity > old.capacity {
            self.reallocate(Kind::growable(capacity), capacity, &[])?;
        }
        Ok(())
    }

    /// Moves the text to a block of this kind and capacity, appends `tail`, and zeroes the rest.
    ///
    /// The header must be no smaller than it is now, and the capacity must hold the longer text.
    fn reallocate(&mut self, kind: Kind, capacity: usize, tail: &[u8]) -> Result<(), Error> {
        if capacity > MAX_LEN {
            return Err(Error::TooLarge);
        }
        let (old, size) = (self.header(), kind.block_size(capacity));
        let new = Header { kind, len: old.len + tail.len(), capacity };
        debug_assert!(new.len <= new.capacity, "the text would not fit");
        debug_assert!(old.kind.header_size() <= new.kind.header_size(), "the header would shrink");
        // SAFETY: the size is not zero, and `MAX_LEN` keeps it within `isize`.
        let start = unsafe {
            match self.allocation() {
                Some((start, layout)) => realloc(start.as_ptr(), layout, size),
                None => alloc(Layout::from_size_align_unchecked(size, 1)),
            }
        };
        let start = NonNull::new(start).ok_or(Error::OutOfMemory)?;
        let (old_offset, offset) = (old.kind.header_size(), new.kind.header_size());
        // SAFETY: the new block is large enough to have kept the old header and text. Every byte
        // is written here before it is borrowed.
        unsafe {
            let text = start.add(offset);
            if offset != old_offset {
                text.copy_from(start.add(old_offset), old.len);
            }
            let added = text.add(old.len);
            added.write_bytes(0, capacity - old.len + 1);
            copy(slice::from_raw_parts_mut(added.as_ptr(), tail.len()), tail);
            start.write_bytes(0, offset);
            finish(text, new);
            self.text = Some(text);
        }
        Ok(())
    }

    pub(crate) fn header(&self) -> Header {
        let Some(text) = self.text else { return Header::EMPTY };
        // SAFETY: the byte before the text is the flags, which give the size of the header.
        unsafe {
            let kind = Kind::from_flags(text.sub(1).read());
            let size = kind.header_size();
            Header::read(kind, slice::from_raw_parts(text.sub(size).as_ptr(), size))
        }
    }

    /// Sets the length, to the capacity at most, and writes the NUL.
    pub(crate) fn set_len(&mut self, len: usize) {
        let Some(text) = self.text else { return };
        let mut header = self.header();
        debug_assert!(len <= header.capacity, "the length would exceed the capacity");
        let len = len.min(header.capacity);
        if matches!(header.kind, Kind::Type5 | Kind::Shortened5) && len < header.len {
            // SAFETY: `len + 1` is at most the old length, where the NUL was.
            unsafe { text.add(len + 1).write(self.allocated_capacity(header) as u8) };
            header.kind = Kind::Shortened5;
        }
        // SAFETY: this is the block's header, with a length within its capacity.
        unsafe { finish(text, Header { len, ..header }) }
    }

    /// Adds `bytes` at the end if the spare capacity holds them, and returns whether it did.
    pub(crate) fn push(&mut self, bytes: &[u8]) -> bool {
        let header = self.header();
        let fits = bytes.len() <= header.capacity - header.len;
        if let (true, Some(text)) = (fits, self.text) {
            // SAFETY: the bytes fit the spare capacity, which nothing else can be borrowing.
            unsafe {
                copy(slice::from_raw_parts_mut(text.add(header.len).as_ptr(), bytes.len()), bytes);
                finish(text, Header { len: header.len + bytes.len(), ..header });
            }
        }
        fits
    }

    #[inline]
    pub(crate) fn bytes(&self) -> &[u8] {
        let text = self.text.unwrap_or(NonNull::dangling());
        // SAFETY: the length is within the block, and is 0 if there is none.
        unsafe { slice::from_raw_parts(text.as_ptr(), self.header().len) }
    }

    /// Where the text starts. It is followed by a NUL even if there is no block.
    #[inline]
    pub(crate) fn as_ptr(&self) -> *mut u8 {
        self.text.map_or(NO_BLOCK.as_ptr().wrapping_add(1).cast_mut(), NonNull::as_ptr)
    }

    pub(crate) fn bytes_with_nul(&self) -> &[u8] {
        let Some(text) = self.text else { return &[0] };
        // SAFETY: the block has one byte beyond its capacity.
        unsafe { slice::from_raw_parts(text.as_ptr(), self.header().len + 1) }
    }

    pub(crate) fn spare(&self) -> &[u8] {
        let Some(text) = self.text else { return &[] };
        let Header { len, capacity, .. } = self.header();
        // SAFETY: this is within the capacity, all of which is initialised.
        unsafe { slice::from_raw_parts(text.add(len).as_ptr(), capacity - len) }
    }

    /// The text, and the spare capacity after it.
    #[inline]
    pub(crate) fn parts_mut(&mut self) -> (&mut [u8], &mut [u8]) {
        let Header { len, capacity, .. } = self.header();
        let text = self.text.unwrap_or(NonNull::dangling()).as_ptr();
        // SAFETY: the parts are disjoint and within the capacity, which is 0 if there is no
        // block. Neither reaches the header, or the byte in which `Shortened5` keeps its size.
        unsafe {
            let spare = slice::from_raw_parts_mut(text.add(len), capacity - len);
            (slice::from_raw_parts_mut(text, len), spare)
        }
    }

    pub(crate) fn size(&self) -> usize {
        self.allocation().map_or(0, |(_, layout)| layout.size())
    }

    /// The capacity that the block was allocated for, given its current header.
    fn allocated_capacity(&self, header: Header) -> usize {
        match (self.text, header.kind) {
            // SAFETY: `set_len` wrote this byte when it gave the header this kind.
            (Some(text), Kind::Shortened5) => unsafe { text.add(header.len + 1).read() }.into(),
            _ => header.capacity,
        }
    }

    fn allocation(&self) -> Option<(NonNull<u8>, Layout)> {
        let (text, header) = (self.text?, self.header());
        let size = header.kind.block_size(self.allocated_capacity(header));
        // SAFETY: the block starts with the header, and was allocated with this layout.
        unsafe {
            Some((text.sub(header.kind.header_size()), Layout::from_size_align_unchecked(size, 1)))
        }
    }
}

impl Sds {
    /// Gives up ownership, and returns the pointer that [`as_mut_ptr`](Self::as_mut_ptr) would.
    ///
    /// The string leaks unless the pointer goes back to [`from_raw`](Self::from_raw). C must not
    /// pass it to `free` or `sdsfree`.
    ///
    /// ```
    /// use redlet_sds::Sds;
    ///
    /// let context = Sds::try_from("uart0")?.into_raw();
    /// // SAFETY: the pointer came from `into_raw`, and is not used again.
    /// assert_eq!(unsafe { Sds::from_raw(context) }, "uart0");
    /// # Ok::<(), redlet_sds::Error>(())
    /// ```
    #[must_use = "the string leaks unless the pointer goes back to `from_raw`"]
    pub fn into_raw(self) -> *mut u8 {
        ManuallyDrop::new(self).block.as_ptr()
    }

    /// Takes back a string that [`into_raw`](Self::into_raw) gave up, with its length and capacity.
    ///
    /// # Safety
    ///
    /// `text` must have come from `into_raw`, and must not be used again. Meanwhile, only the bytes
    /// within the string's length may have been written.
    pub unsafe fn from_raw(text: *mut u8) -> Self {
        // SAFETY: `into_raw` returns a pointer just past the flags, of a block or of `NO_BLOCK`.
        let has_block = unsafe { text.sub(1).read() } != NO_BLOCK[0];
        Self { block: Block { text: NonNull::new(text).filter(|_| has_block) } }
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        if let Some((start, layout)) = self.allocation() {
            // SAFETY: this is the block as it was allocated, and it is not used again.
            unsafe { dealloc(start.as_ptr(), layout) }
        }
    }
}

/// Writes `header` before `text`, and the NUL after it.
///
/// # Safety
///
/// `text` must be in an initialised block of the size for `header`, which nothing is borrowing.
unsafe fn finish(text: NonNull<u8>, header: Header) {
    let size = header.kind.header_size();
    // SAFETY: the header lies before the text, and a NUL fits even after a full capacity.
    unsafe {
        header.write(slice::from_raw_parts_mut(text.sub(size).as_ptr(), size));
        text.add(header.len).write(0);
    }
}
