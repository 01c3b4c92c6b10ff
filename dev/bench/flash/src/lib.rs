//! What every firmware here has: start-up, the allocator, `memcpy`, `memmove` and `memset`.
//!
//! Each binary adds, gets, iterates and removes, on a container and data that the optimiser cannot
//! see. Its figure is what it takes beyond `flash-nothing`, those calls and their checks included.

#![no_std]

extern crate alloc;

pub mod cache;
pub mod console;
pub mod types;

use alloc::alloc::{Layout, alloc, dealloc};
use core::hint::black_box;
use core::panic::PanicInfo;

use cortex_m as _;
use embedded_alloc::LlffHeap;
use semihosting::process::exit;

#[global_allocator]
static HEAP: LlffHeap = LlffHeap::empty();

/// One element. Each type of container takes the parts that it stores.
pub struct Input {
    pub key: &'static [u8],
    pub value: &'static [u8],
    pub integer: i64,
    pub index: i64,
    pub score: f64,
}

/// Makes the entry point, which fails unless its body returns true.
#[macro_export]
macro_rules! firmware {
    ($body:expr) => {
        #[cortex_m_rt::entry]
        fn main() -> ! {
            $crate::run($body)
        }
    };
}

#[doc(hidden)]
pub fn run(body: fn(&Input) -> bool) -> ! {
    // SAFETY: the macro refuses a second call, and nothing has been allocated yet.
    unsafe {
        embedded_alloc::init!(HEAP, 8 << 10);
    }
    link_basics();
    let input = &Input { key: b"boiler", value: b"running", integer: 7, index: 0, score: 0.5 };
    exit((!black_box(body)(black_box(input))).into())
}

fn link_basics() {
    let (layout, len) = black_box((Layout::new::<[u8; 16]>(), 8));
    // SAFETY: the heap is empty, so it has the 16 bytes, and each call stays within them.
    unsafe {
        let block = black_box(alloc(layout));
        block.write_bytes(0, len);
        black_box(block).copy_to_nonoverlapping(block.add(len), len);
        black_box(block).copy_to(block.add(1), len);
        dealloc(black_box(block), layout);
    }
}

/// Calls `body` on `container`, about which the optimiser then knows nothing, and drops it.
pub fn with<C>(mut container: C, body: impl FnOnce(&mut C) -> bool) -> bool {
    body(black_box(&mut container))
}

/// Whether `items` yields exactly one, which the optimiser must produce.
pub fn is_one(items: impl IntoIterator) -> bool {
    items.into_iter().map(black_box).fold(0, |count, _| count + 1) == 1
}

#[panic_handler]
fn panic(_: &PanicInfo) -> ! {
    exit(101)
}
