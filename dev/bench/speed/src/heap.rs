//! The global allocator: `LlffHeap`, which can be watched or swapped for `TlsfHeap`.

use core::alloc::{GlobalAlloc, Layout};
use core::sync::atomic::Ordering::Relaxed;
use core::sync::atomic::{AtomicU8, AtomicUsize};

use embedded_alloc::{LlffHeap, TlsfHeap};

static LLFF: LlffHeap = LlffHeap::empty();
static TLSF: TlsfHeap = TlsfHeap::empty();
static MODE: AtomicU8 = AtomicU8::new(Mode::Plain as u8);
static PEAK: AtomicUsize = AtomicUsize::new(0);
static LARGEST: AtomicUsize = AtomicUsize::new(0);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mode {
    /// `LlffHeap`, with no more in its way than the test of the mode.
    Plain,
    /// `LlffHeap`, noting its peak and its largest request.
    Watched,
    Tlsf,
}

impl Mode {
    fn is_on(self) -> bool {
        MODE.load(Relaxed) == self as u8
    }
}

pub(crate) fn start() {
    // SAFETY: the macro refuses a second call, and nothing has been allocated yet.
    unsafe {
        embedded_alloc::init!(LLFF, 2 << 20);
    }
    // SAFETY: likewise.
    unsafe {
        embedded_alloc::init!(TLSF, 512 << 10);
    }
}

/// Calls `body` with the allocator in `mode`. It must free all that it allocates.
pub(crate) fn with(mode: Mode, body: impl FnOnce()) {
    assert_eq!(LLFF.used(), 0, "the heap should be empty");
    MODE.store(mode as u8, Relaxed);
    PEAK.store(0, Relaxed);
    LARGEST.store(0, Relaxed);
    let before = free();
    body();
    assert_eq!(free(), before, "a container leaked");
    MODE.store(Mode::Plain as u8, Relaxed);
}

pub(crate) fn free() -> usize {
    if Mode::Tlsf.is_on() { TLSF.free() } else { LLFF.free() }
}

pub(crate) fn peak() -> usize {
    PEAK.load(Relaxed)
}

pub(crate) fn largest() -> usize {
    LARGEST.load(Relaxed)
}

struct Switch;

#[global_allocator]
static ALLOCATOR: Switch = Switch;

// SAFETY: every call goes to one of two allocators, and the choice changes only while neither has
// a block out, which `with` asserts.
unsafe impl GlobalAlloc for Switch {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        unsafe { if Mode::Plain.is_on() { LLFF.alloc(layout) } else { alloc_untimed(layout) } }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's promises are passed on.
        unsafe {
            if Mode::Tlsf.is_on() { free_tlsf(block, layout) } else { LLFF.dealloc(block, layout) }
        }
    }
}

#[cold]
#[inline(never)]
unsafe fn alloc_untimed(layout: Layout) -> *mut u8 {
    let heap: &dyn GlobalAlloc = if Mode::Tlsf.is_on() { &TLSF } else { &LLFF };
    // SAFETY: the caller's promises are passed on.
    let block = unsafe { heap.alloc(layout) };
    PEAK.fetch_max(LLFF.used(), Relaxed);
    LARGEST.fetch_max(layout.size(), Relaxed);
    block
}

#[cold]
#[inline(never)]
unsafe fn free_tlsf(block: *mut u8, layout: Layout) {
    // SAFETY: the caller's promises are passed on.
    unsafe { TLSF.dealloc(block, layout) }
}
