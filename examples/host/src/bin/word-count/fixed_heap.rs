//! A heap of a fixed size, as a firmware has.
//!
//! A firmware sends every allocation there. Here only those made inside [`confined`] go, because
//! `std` aborts when one of its own allocations fails.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr::{self, NonNull};
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result, ensure};
use linked_list_allocator::Heap;

/// The allocator keeps its list of holes in the heap, so the heap must be large enough for one.
const MIN_SIZE: usize = 64;

#[global_allocator]
static ALLOCATOR: Split = Split(Mutex::new(Heap::empty()));

thread_local! {
    static CONFINED: Cell<bool> = const { Cell::new(false) };
}

/// Sets `size` bytes aside. Call it once.
pub(crate) fn init(size: usize) -> Result<()> {
    ensure!(size >= MIN_SIZE, "a heap of {size} bytes is too small: the least is {MIN_SIZE}");
    let mut memory = Vec::<u8>::new();
    memory.try_reserve_exact(size).with_context(|| format!("cannot set {size} bytes aside"))?;
    let memory = Box::leak(Box::new(memory)).spare_capacity_mut();
    ALLOCATOR.heap().init_from_slice(memory);
    Ok(())
}

/// Runs `work` with its allocations taken from the fixed heap.
pub(crate) fn confined<R>(work: impl FnOnce() -> R) -> R {
    CONFINED.set(true);
    let result = work();
    CONFINED.set(false);
    result
}

/// The bytes in use, with the allocator's rounding.
pub(crate) fn used() -> usize {
    ALLOCATOR.heap().used()
}

struct Split(Mutex<Heap>);

impl Split {
    fn heap(&self) -> MutexGuard<'_, Heap> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

// SAFETY: each block goes back to the allocator that it came from, which its address tells.
unsafe impl GlobalAlloc for Split {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if CONFINED.get() {
            self.heap().allocate_first_fit(layout).map_or(ptr::null_mut(), NonNull::as_ptr)
        } else {
            // SAFETY: the caller's promises are passed on.
            unsafe { System.alloc(layout) }
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        let mut heap = self.heap();
        let is_ours = block.addr().wrapping_sub(heap.bottom().addr()) < heap.size();
        // SAFETY: the block came from `alloc` with this layout, so it is not null.
        unsafe {
            if is_ours {
                heap.deallocate(NonNull::new_unchecked(block), layout);
            } else {
                System.dealloc(block, layout);
            }
        }
    }
}
