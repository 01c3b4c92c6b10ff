//! A first-fit global allocator: `linked_list_allocator` behind a critical section.

use core::alloc::{GlobalAlloc, Layout};
use core::cell::RefCell;
use core::mem::MaybeUninit;
use core::ptr::{self, NonNull};
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use critical_section::Mutex;
use linked_list_allocator::Heap;

#[global_allocator]
static HEAP: FirstFit = FirstFit(Mutex::new(RefCell::new(Heap::empty())));
static REFUSALS: AtomicUsize = AtomicUsize::new(0);

struct FirstFit(Mutex<RefCell<Heap>>);

fn with<R>(work: impl FnOnce(&mut Heap) -> R) -> R {
    critical_section::with(|cs| work(&mut HEAP.0.borrow_ref_mut(cs)))
}

// SAFETY: `Heap` hands out blocks of the layout asked for, and the critical section guards it.
unsafe impl GlobalAlloc for FirstFit {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        with(|heap| match heap.allocate_first_fit(layout) {
            Ok(block) => block.as_ptr(),
            Err(()) => {
                REFUSALS.store(refusals() + 1, Relaxed);
                ptr::null_mut()
            }
        })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller got `block` from `alloc` with this layout.
        with(|heap| unsafe { heap.deallocate(NonNull::new_unchecked(block), layout) });
    }
}

/// Gives the allocator `$bytes` bytes of RAM. Doing so twice panics.
#[macro_export]
macro_rules! init_heap {
    ($bytes:expr) => {{
        use core::mem::MaybeUninit;
        static mut MEMORY: [MaybeUninit<u8>; $bytes] = [MaybeUninit::uninit(); $bytes];
        // SAFETY: nothing else names `MEMORY`.
        unsafe { $crate::heap::init(&raw mut MEMORY) }
    }};
}

/// # Safety
///
/// `memory` is valid for ever, and nothing else uses it.
#[doc(hidden)]
pub unsafe fn init(memory: *mut [MaybeUninit<u8>]) {
    with(|heap| {
        assert_eq!(heap.size(), 0, "the heap is set up already");
        // SAFETY: the caller gives `memory` up, and this is the first time.
        heap.init_from_slice(unsafe { &mut *memory });
    });
}

/// Bytes in use.
pub fn used() -> usize {
    with(|heap| heap.used())
}

/// How many requests were refused, including those that the caller did without.
pub fn refusals() -> usize {
    REFUSALS.load(Relaxed)
}
