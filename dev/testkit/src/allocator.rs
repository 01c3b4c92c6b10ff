//! A global allocator that counts, refuses on demand, and checks the layout of each release.
//!
//! Its state is per thread, so tests run in parallel. Like the allocators of firmware, it never
//! resizes a block in place, so even shrinking can fail. Fresh and freed blocks are filled with a
//! pattern, so that reading either gives a wrong answer every time.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::Write;
use std::ops::Range;

#[global_allocator]
static ALLOCATOR: Checked = Checked;

thread_local! {
    pub(crate) static LIVE_BYTES: Cell<isize> = const { Cell::new(0) };
    pub(crate) static LARGEST: Cell<usize> = const { Cell::new(0) };
    pub(crate) static REQUESTS: Cell<usize> = const { Cell::new(0) };
    /// Which requests to refuse, by their number in `REQUESTS`.
    pub(crate) static REFUSED: Cell<Range<usize>> = const { Cell::new(0..0) };
    /// The limit on `LIVE_BYTES`.
    pub(crate) static CEILING: Cell<isize> = const { Cell::new(isize::MAX) };
}

const POISON: u8 = 0xa5;
/// Filling no more than this leaves the pages of a huge block untouched.
const MAX_POISONED: usize = 4096;

struct Checked;

fn admits(size: usize) -> bool {
    let number = REQUESTS.replace(REQUESTS.get() + 1);
    LARGEST.set(LARGEST.get().max(size));
    let refused = REFUSED.take();
    let refuse =
        refused.contains(&number) || LIVE_BYTES.get().saturating_add_unsigned(size) > CEILING.get();
    REFUSED.set(refused);
    // A failed assertion needs memory to say why.
    !refuse || std::thread::panicking()
}

/// The layout of a block with its own layout recorded in front, and where the caller's part starts.
///
/// That part is aligned as asked and no better, to catch code that relies on more.
fn padded(layout: Layout) -> Option<(Layout, usize)> {
    let align = (2 * layout.align()).max(size_of::<Layout>());
    let offset = align + layout.align();
    Some((Layout::from_size_align(offset.checked_add(layout.size())?, align).ok()?, offset))
}

// SAFETY: blocks come from `System`, and the part handed out has the layout that was asked for.
unsafe impl GlobalAlloc for Checked {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let Some((outer, offset)) = padded(layout).filter(|_| admits(layout.size())) else {
            return std::ptr::null_mut();
        };
        // SAFETY: `outer` is not empty, and has space for a `Layout` before `offset`.
        unsafe {
            let block = System.alloc(outer);
            if block.is_null() {
                return block;
            }
            LIVE_BYTES.set(LIVE_BYTES.get() + layout.size() as isize);
            block.add(offset).cast::<Layout>().sub(1).write_unaligned(layout);
            block.add(offset).write_bytes(POISON, layout.size().min(MAX_POISONED));
            block.add(offset)
        }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: `alloc` wrote a layout just before the pointer that it returned.
        let recorded = unsafe { pointer.cast::<Layout>().sub(1).read_unaligned() };
        let Some((outer, offset)) = padded(layout).filter(|_| recorded == layout) else {
            // An allocator must not unwind.
            let _ = writeln!(std::io::stderr(), "a block of {recorded:?} was freed as {layout:?}");
            std::process::abort();
        };
        LIVE_BYTES.set(LIVE_BYTES.get() - layout.size() as isize);
        // SAFETY: the layout is the one given to `alloc`, so this is the block that it took.
        unsafe {
            pointer.write_bytes(POISON, layout.size().min(MAX_POISONED));
            System.dealloc(pointer.sub(offset), outer);
        }
    }
}
