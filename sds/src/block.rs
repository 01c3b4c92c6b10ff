//! The owner of a string's allocation, and all of this crate's `unsafe`.

use alloc::alloc::{Layout, alloc, dealloc, realloc};
use core::ptr::NonNull;
use core::slice;

use redlet_base::Error;

use crate::header::{Header, Kind, MAX_LEN};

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

    /// A copy of `bytes` under the smallest header, with no spare room.
    pub(crate) fn exact(bytes: &[u8]) -> Result<Self, Error> {
        match bytes.len() {
            0 => Ok(Self::new()),
            len => Self::allocate(bytes, Kind::exact(len), len),
        }
    }

    /// Raises the capacity to `capacity`. New room is zeroed.
    pub(crate) fn grow(&mut self, capacity: usize) -> Result<(), Error> {
        let old = self.header();
        if capacity <= old.capacity {
            return Ok(());
        }
        let kind = Kind::growable(capacity);
        let Some((start, old_layout)) = self.allocation().filter(|_| kind == old.kind) else {
            *self = Self::allocate(self.bytes(), kind, capacity)?;
            return Ok(());
        };
        let size = layout(kind, capacity)?.size();
        // SAFETY: the block has `old_layout`, and the new size is that of a valid layout.
        let start = unsafe { realloc(start.as_ptr(), old_layout, size) };
        let start = NonNull::new(start).ok_or(Error::OutOfMemory)?;
        // SAFETY: the block has the size for this header, and `realloc` kept the text.
        self.text = Some(unsafe { initialise(start, Header { capacity, ..old }, old.capacity) });
        Ok(())
    }

    /// `kind` is able to record `capacity`, which is at least the length of `bytes`.
    fn allocate(bytes: &[u8], kind: Kind, capacity: usize) -> Result<Self, Error> {
        let (layout, len) = (layout(kind, capacity)?, bytes.len());
        // SAFETY: the size counts a header, so it is not zero.
        let start = NonNull::new(unsafe { alloc(layout) }).ok_or(Error::OutOfMemory)?;
        // SAFETY: the block is fresh, and has room for `capacity` bytes after the header.
        unsafe {
            start.add(kind.header_size()).as_ptr().copy_from_nonoverlapping(bytes.as_ptr(), len);
            Ok(Self { text: Some(initialise(start, Header { kind, len, capacity }, len)) })
        }
    }

    #[inline]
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
        let len = len.min(header.capacity);
        if matches!(header.kind, Kind::Type5 | Kind::Shortened5) && len < header.len {
            // SAFETY: `len + 1` is at most the old length, where the NUL was.
            unsafe { text.add(len + 1).write(self.allocated_capacity(header) as u8) };
            header.kind = Kind::Shortened5;
        }
        let size = header.kind.header_size();
        // SAFETY: the header lies before the text, and a NUL fits after a full capacity.
        unsafe {
            Header { len, ..header }
                .write(slice::from_raw_parts_mut(text.sub(size).as_ptr(), size));
            text.add(len).write(0);
        }
    }

    #[inline]
    pub(crate) fn bytes(&self) -> &[u8] {
        let text = self.text.unwrap_or(NonNull::dangling());
        // SAFETY: the length is within the block, and is 0 if there is none.
        unsafe { slice::from_raw_parts(text.as_ptr(), self.header().len) }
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

    /// The text, and the spare room after it.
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

impl Drop for Block {
    fn drop(&mut self) {
        if let Some((start, layout)) = self.allocation() {
            // SAFETY: this is the block as it was allocated, and it is not used again.
            unsafe { dealloc(start.as_ptr(), layout) }
        }
    }
}

fn layout(kind: Kind, capacity: usize) -> Result<Layout, Error> {
    if capacity > MAX_LEN {
        return Err(Error::TooLarge);
    }
    Layout::array::<u8>(kind.block_size(capacity)).map_err(|_| Error::TooLarge)
}

/// Writes `header`, zeroes all but the first `kept` bytes after it, and returns the text's start.
///
/// # Safety
///
/// `start` must own a block of the size for `header`, and `kept` be within its capacity.
unsafe fn initialise(start: NonNull<u8>, header: Header, kept: usize) -> NonNull<u8> {
    let size = header.kind.header_size();
    // SAFETY: all of this is within the block. The header is zeroed before it is borrowed.
    unsafe {
        start.write_bytes(0, size);
        header.write(slice::from_raw_parts_mut(start.as_ptr(), size));
        start.add(size + kept).write_bytes(0, header.capacity - kept + 1);
        start.add(size)
    }
}
