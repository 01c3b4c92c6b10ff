//! An allocator and callbacks about which the optimiser can assume nothing.

use core::alloc::{GlobalAlloc, Layout};
use core::hint::black_box;
use core::ops::Bound;
use core::ptr;

/// Any kind of range.
pub(crate) type Span<T> = (Bound<T>, Bound<T>);

#[global_allocator]
static ALLOCATOR: Opaque = Opaque;

struct Opaque;

// SAFETY: it refuses every request, though the optimiser cannot tell.
unsafe impl GlobalAlloc for Opaque {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        black_box((layout, ptr::null_mut())).1
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        black_box((block, layout));
    }
}

/// Uses `argument`, and answers what might be anything.
pub(crate) fn answer<R: Default>(argument: impl Sized) -> R {
    black_box((argument, R::default())).1
}

/// Uses `argument`.
pub(crate) fn see(argument: impl Sized) {
    black_box(argument);
}

/// Random bits.
pub(crate) fn bits() -> u32 {
    answer(())
}

/// Steps through `items`, skipping and asking the size on the way.
pub(crate) fn walk(mut items: impl Iterator) {
    see((items.size_hint(), items.next(), items.nth(answer(()))));
    items.for_each(see);
}

/// Steps through `items` from both ends.
pub(crate) fn walk_both_ways(mut items: impl DoubleEndedIterator) {
    while answer((items.next(), items.next_back(), items.nth_back(answer(())))) {}
    walk(items);
}
