//! Room for records: a dense run of pages for each size, and single blocks where pages do not pay.
//!
//! Nothing marks a slot as paged. While a class has paged records, its last one fills any gap in
//! the class, so the slot given up is always that one. When it has none, the gap is a single block.

use core::ptr::NonNull;

use crate::block::{self, Array, GRAIN, Zeroable};

/// The largest record that is kept in a page.
const MAX_PAGED: usize = 128;
/// A table with fewer records than this keeps no classes, and so no pages.
const SMALL_TABLE: usize = 32;
/// The first records of a class get single blocks, so that a rare size wastes no page.
const UNPAGED: usize = 8;

/// Ends every page, and leads to the one before it.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct PageLink(Option<NonNull<u8>>);

/// The records of one size.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Class {
    /// The only page that may be partly filled.
    newest: PageLink,
    /// Those beyond `UNPAGED` are in pages. Single blocks may go uncounted.
    count: usize,
}

// SAFETY: zero bits are a class with no page and no record, and the type is packed.
unsafe impl Zeroable for Class {}

/// How many records of `size` bytes fill a page, which then takes 256 to 512 bytes.
///
/// It is a power of two, so that finding a slot takes no division.
#[inline(always)]
fn capacity(size: usize) -> usize {
    // With one record to a page, records still move, and a sanitizer sees each stale pointer.
    if cfg!(redlet_own_blocks) { 1 } else { 256 >> (size | 1).ilog2() }
}

/// Hands out slots. Its owner must give them all back and then `trim` it.
pub(crate) struct Pages {
    classes: Array<Class>,
    /// The bytes in pages and single blocks.
    bytes: usize,
}

impl Pages {
    pub(crate) const fn new() -> Self {
        Self { classes: Array::new(), bytes: 0 }
    }

    pub(crate) const fn heap_bytes(&self) -> usize {
        self.bytes + self.classes.heap_bytes()
    }

    /// A slot for one more record of a table that has `records`.
    ///
    /// # Safety
    ///
    /// `size` must come from a `Shape` whose alignment is `align`, the same one in every call.
    #[inline]
    pub(crate) unsafe fn take(
        &mut self,
        size: usize,
        align: usize,
        records: usize,
    ) -> Option<NonNull<u8>> {
        let number = size / GRAIN;
        if number >= self.classes.len() && size <= MAX_PAGED && records >= SMALL_TABLE {
            // Without its class, the record just gets a single block.
            let _ = self.classes.resize(number + 1);
        }
        if let Some(class) = self.classes.get_mut(number)
            && class.count >= UNPAGED
            // SAFETY: this is the class for `size`.
            && let Some(slot) = unsafe { class.push(size, align, &mut self.bytes) }
        {
            return Some(slot);
        }
        // A heap that has no room for a page may still have room for one record.
        // SAFETY: the sizes of a `Shape` are not 0, and make a layout with its alignment.
        let slot = unsafe { block::allocate(size, align) }?;
        self.bytes += size;
        if let Some(class) = self.classes.get_mut(number).filter(|class| class.count < UNPAGED) {
            class.count += 1;
        }
        Some(slot)
    }

    /// Gives up one slot of `size` bytes now that `gap` is unused. If that is another slot, `fill`
    /// is first called with it, and must move its record to `gap`.
    ///
    /// # Safety
    ///
    /// `gap` must have come from `take` with this `size` and `align`.
    #[inline]
    pub(crate) unsafe fn give_back(
        &mut self,
        gap: NonNull<u8>,
        size: usize,
        align: usize,
        fill: impl FnOnce(NonNull<u8>),
    ) {
        let (mut unused, mut unused_size) = (gap, size);
        if let Some(class) = self.classes.get_mut(size / GRAIN) {
            class.count = class.count.saturating_sub(1);
            if let Some(page) = class.newest.0 {
                let position = (class.count - UNPAGED) & (capacity(size) - 1);
                // SAFETY: the newest page holds the class's last record, at that position.
                let last = unsafe { page.add(position * size) };
                if last != gap {
                    fill(last);
                }
                if position != 0 {
                    return;
                }
                let room = capacity(size) * size;
                // SAFETY: `push` wrote a link after the records.
                class.newest = unsafe { page.add(room).cast().read() };
                (unused, unused_size) = (page, room + size_of::<PageLink>());
            }
        }
        self.bytes -= unused_size;
        // SAFETY: it is an emptied page or, as the class has no pages, a single block.
        unsafe { block::free(unused, unused_size, align) };
    }

    /// Forgets the classes if a table of `records` is too small to have a page.
    #[inline]
    pub(crate) fn trim(&mut self, records: usize) {
        if records <= UNPAGED {
            self.classes.clear();
        }
    }
}

impl Class {
    /// The next paged slot. The size of a new page is added to `bytes`.
    ///
    /// # Safety
    ///
    /// `size` and `align` must be those of this class's records, and `count` at least `UNPAGED`.
    #[inline(always)]
    unsafe fn push(&mut self, size: usize, align: usize, bytes: &mut usize) -> Option<NonNull<u8>> {
        let position = (self.count - UNPAGED) & (capacity(size) - 1);
        if position == 0 {
            let room = capacity(size) * size;
            // SAFETY: a page is small, and has an aligned place for its link after the records.
            unsafe {
                let page = block::allocate(room + size_of::<PageLink>(), align)?;
                page.add(room).cast().write(self.newest);
                self.newest = PageLink(Some(page));
            }
            *bytes += room + size_of::<PageLink>();
        }
        self.count += 1;
        // SAFETY: there is a newest page by now, and the position is within its capacity.
        Some(unsafe { self.newest.0.unwrap_unchecked().add(position * size) })
    }
}
