//! Record storage: dense pages for each size, and single blocks where a page would waste space.
//!
//! Nothing marks a slot as paged. While a class has pages, a removal moves its last paged record
//! into the gap and frees that record's slot. If it has no pages, the gap must be a single block.

use core::hint::cold_path;
use core::iter;
use core::ptr::NonNull;

use crate::block::{Array, Blocks, GRAIN, Zeroable};

/// The largest record that is kept in a page.
const MAX_PAGED: usize = 128;
/// The most bytes of records in a page. With its link and an allocator's header, it takes 512.
const PAGE_CAPACITY: usize = 500;
/// A table with fewer records than this keeps no classes, and so no pages.
const SMALL_TABLE: usize = 16;

/// A class with no vacant slot starts a new page once its single blocks hold this many bytes.
#[derive(Clone, Copy, Debug)]
pub enum Paging {
    /// As soon as they would fill a page, so that a rare size does not waste one.
    Usual = PAGE_CAPACITY as isize,
    /// A little later, for a write that would have to evict for a page.
    Reluctant = 2 * PAGE_CAPACITY as isize,
    /// Much later, for a write whose quota does not cover a page. There is still a bound, because
    /// each single block can leave a hole in the heap.
    Sparing = 16 * PAGE_CAPACITY as isize,
}

/// Stored at the end of every page. It points to the previous page.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct PageLink(Option<NonNull<u8>>);

/// The records of one size.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Class {
    /// The only page that may be partly filled. It is filled from its end.
    newest: PageLink,
    /// The unused bytes at the start of that page, or 0 if there is no page.
    vacant: u16,
    /// The bytes in single blocks, apart from those allocated before the class existed.
    unpaged: u16,
}

// SAFETY: zero bits are a class with no page and no record, and the type is packed.
unsafe impl Zeroable for Class {}

/// The bytes in a full page of records of `size` bytes.
#[inline(always)]
fn page_capacity(size: usize) -> usize {
    // With one record to a page, records still move, and a sanitizer sees each stale pointer.
    if cfg!(redlet_own_blocks) { size } else { PAGE_CAPACITY - PAGE_CAPACITY % size.max(1) }
}

/// The size of the block for a page of records of `size` bytes.
#[inline(always)]
fn page_bytes(size: usize) -> usize {
    page_capacity(size) + size_of::<PageLink>()
}

/// How many classes to keep so that `number` exists. They grow by eight, to limit resizing.
#[inline(always)]
fn classes_up_to(number: usize) -> usize {
    (number | 7).min(MAX_PAGED / GRAIN) + 1
}

/// Hands out slots. Its owner must give them all back and then `close` it.
pub(crate) struct Pages {
    classes: Array<Class>,
}

impl Pages {
    pub(crate) const fn new() -> Self {
        Self { classes: Array::new() }
    }

    /// Allocates a slot for a new record. `records` is the length of the table.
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
        paging: Paging,
        blocks: &mut Blocks,
    ) -> Option<NonNull<u8>> {
        let number = size / GRAIN;
        if let Some(class) = self.classes.get_mut(number)
            // SAFETY: this is the class for `size`.
            && let Some(slot) = unsafe { class.push(size, align, paging, blocks) }
        {
            return Some(slot);
        }
        // If the allocator refused a page, it may still have space for one record.
        // SAFETY: the sizes of a `Shape` are not 0, and make a layout with its alignment.
        let slot = unsafe { blocks.allocate(size, align) }?;
        match self.classes.get_mut(number) {
            Some(class) => class.unpaged = class.unpaged.saturating_add(size as u16),
            // Classes are optional, so they are allocated only after the record has succeeded.
            None if size <= MAX_PAGED && records >= SMALL_TABLE => {
                _ = self.classes.resize(classes_up_to(number), blocks)
            }
            None => {}
        }
        Some(slot)
    }

    /// The bytes that `take` would allocate, if the allocator refused nothing.
    #[inline]
    pub(crate) fn bytes_to_take(&self, size: usize, records: usize, paging: Paging) -> usize {
        let number = size / GRAIN;
        match self.classes.get(number) {
            Some(class) if class.vacant != 0 => 0,
            Some(class) if class.is_worth_a_page(paging) => page_bytes(size),
            None if size <= MAX_PAGED && records >= SMALL_TABLE => {
                size + (classes_up_to(number) - self.classes.len()) * size_of::<Class>()
            }
            _ => size,
        }
    }

    /// The bytes that `give_back` would free.
    #[inline(never)]
    pub(crate) fn bytes_to_give_back(&self, size: usize) -> usize {
        match self.classes.get(size / GRAIN).filter(|class| { class.newest.0 }.is_some()) {
            Some(class) if usize::from(class.vacant) + size < page_capacity(size) => 0,
            Some(_) => page_bytes(size),
            None => size,
        }
    }

    /// The bytes that stay allocated for as long as there is any record.
    pub(crate) fn fixed_bytes(&self) -> usize {
        self.classes.heap_bytes()
    }

    /// An upper bound on what `take` can allocate for a record of up to `size` bytes.
    pub(crate) fn most_to_take(&self, size: usize, records: usize) -> usize {
        let classes = classes_up_to(size / GRAIN).saturating_sub(self.classes.len());
        let unpaged = size + if records >= SMALL_TABLE { classes * size_of::<Class>() } else { 0 };
        unpaged.max(if self.classes.len() > 0 { PAGE_CAPACITY + size_of::<PageLink>() } else { 0 })
    }

    /// Frees one slot of `size` bytes now that `gap` is unused. If the freed slot is not `gap`,
    /// `fill` is first called with it, and must move its record to `gap`.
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
        blocks: &mut Blocks,
        fill: impl FnOnce(NonNull<u8>),
    ) {
        let (mut unused, mut unused_size) = (gap, size);
        if let Some(class) = self.classes.get_mut(size / GRAIN) {
            if let Some(page) = class.newest.0 {
                // SAFETY: a page is never empty, so a record follows its vacant bytes.
                let last = unsafe { page.add(class.vacant.into()) };
                if last != gap {
                    fill(last);
                }
                class.vacant += size as u16;
                let capacity = page_capacity(size);
                if usize::from(class.vacant) < capacity {
                    return;
                }
                // SAFETY: `push` wrote a link after the records.
                (class.newest, class.vacant) = (unsafe { page.add(capacity).cast().read() }, 0);
                (unused, unused_size) = (page, capacity + size_of::<PageLink>());
            } else {
                class.unpaged = class.unpaged.saturating_sub(size as u16);
            }
        }
        // SAFETY: it is an emptied page or, as the class has no pages, a single block.
        unsafe { blocks.free(unused, unused_size, align) };
    }

    /// The record sizes that have a class.
    pub(crate) fn sizes(&self) -> impl Iterator<Item = usize> + use<> {
        (0..self.classes.len()).map(|number| number * GRAIN)
    }

    /// Takes a single block for each record in a partly filled page of this `size`. Giving them all
    /// back moves those records into them, and frees the page. There are none if the class has too
    /// many single blocks already, or if the allocator refuses one.
    ///
    /// # Safety
    ///
    /// `align` must be the one that `take` was given.
    pub(crate) unsafe fn take_for_newest_page(
        &mut self,
        size: usize,
        align: usize,
        blocks: &mut Blocks,
    ) -> impl Iterator<Item = NonNull<u8>> + use<> {
        let mut chain = PageLink(None);
        if let Some(class) = self.classes.get_mut(size / GRAIN)
            && class.vacant != 0
            && !class.is_worth_a_page(Paging::Sparing)
        {
            let used = page_capacity(size) - usize::from(class.vacant);
            // SAFETY: the class has records of this size, and each is larger than a link.
            if let Some(allocated) = unsafe { allocate_chain(used, size, align, blocks) } {
                (chain, class.unpaged) = (allocated, class.unpaged + used as u16);
            }
        }
        iter::from_fn(move || {
            // SAFETY: each block holds a link until it is handed out.
            { chain.0 }.inspect(|block| chain = unsafe { block.cast().read() })
        })
    }

    /// Frees the classes after the last one that has a page, if the allocator allows.
    pub(crate) fn trim_classes(&mut self, blocks: &mut Blocks) {
        let has_page = |number: &usize| {
            self.classes.get(*number).is_some_and(|class| { class.newest.0 }.is_some())
        };
        let needed = (0..self.classes.len()).rfind(has_page).map_or(0, classes_up_to);
        let _ = self.classes.resize(needed, blocks);
    }

    /// Frees the classes, once every slot has been given back.
    pub(crate) fn close(&mut self, blocks: &mut Blocks) {
        self.classes.clear(blocks);
    }
}

/// Allocates `bytes` in blocks of `size`, each of which points to the next, or allocates nothing.
///
/// # Safety
///
/// `size` must be at least that of a link, and make a layout with `align`.
unsafe fn allocate_chain(
    bytes: usize,
    size: usize,
    align: usize,
    blocks: &mut Blocks,
) -> Option<PageLink> {
    let (mut chain, mut allocated) = (PageLink(None), 0);
    // SAFETY: each block is fresh and can hold a link, and is freed only after that has been read.
    unsafe {
        while allocated < bytes
            && let Some(block) = blocks.allocate(size, align)
        {
            block.cast().write(chain);
            (chain, allocated) = (PageLink(Some(block)), allocated + size);
        }
        while allocated < bytes
            && let Some(block) = chain.0
        {
            chain = block.cast().read();
            blocks.free(block, size, align);
        }
    }
    (allocated >= bytes).then_some(chain)
}

impl Class {
    #[inline(always)]
    fn is_worth_a_page(&self, paging: Paging) -> bool {
        self.unpaged >= paging as u16
    }

    /// Returns the next paged slot, or `None` if the record should get a single block.
    ///
    /// # Safety
    ///
    /// `size` and `align` must be those of this class's records.
    #[inline(always)]
    unsafe fn push(
        &mut self,
        size: usize,
        align: usize,
        paging: Paging,
        blocks: &mut Blocks,
    ) -> Option<NonNull<u8>> {
        if self.vacant == 0 {
            cold_path();
            let capacity = self.is_worth_a_page(paging).then(|| page_capacity(size))?;
            // SAFETY: a page is small, and has an aligned place for its link after the records.
            unsafe {
                let page = blocks.allocate(capacity + size_of::<PageLink>(), align)?;
                page.add(capacity).cast().write(self.newest);
                (self.newest, self.vacant) = (PageLink(Some(page)), capacity as u16);
            }
        }
        self.vacant -= size as u16;
        // SAFETY: there is a newest page by now, and this is the last of its vacant slots.
        Some(unsafe { self.newest.0.unwrap_unchecked().add(self.vacant.into()) })
    }
}
