//! Measuring how deep operations go, by painting the stack.

use core::arch::asm;
use core::hint::black_box;

use semihosting::println;

const PAINT: u32 = 0x5afe_57ac;
const PAINTED_WORDS: usize = 1024;

/// The deepest of some operations.
#[derive(Clone, Copy, Default)]
pub struct Deepest {
    bytes: usize,
    operation: &'static str,
}

impl Deepest {
    /// Takes in `call`, which must return true. Its own frame counts, and so does the allocator.
    pub fn note(&mut self, operation: &'static str, call: &mut dyn FnMut() -> bool) {
        let (bytes, is_right) = depth(call);
        assert!(is_right, "this is false: {operation}");
        assert!(bytes < PAINTED_WORDS * size_of::<u32>(), "{operation} went past the paint");
        if bytes > self.bytes {
            *self = Self { bytes, operation };
        }
    }

    /// Prints the figure, after a remark that names the operation.
    pub fn report(self, workload: &str) {
        println!("# {workload} is deepest in {}", self.operation.replace('\n', " "));
        crate::report(workload, "redlet", "bytes", self.bytes);
    }
}

#[inline(never)]
fn depth(call: &mut dyn FnMut() -> bool) -> (usize, bool) {
    let top: *mut u32;
    // SAFETY: it only reads the stack pointer.
    unsafe { asm!("mov {}, sp", out(reg) top) };
    for word in 1..=PAINTED_WORDS {
        // SAFETY: what lies under the stack pointer is free RAM, and there are no interrupts.
        unsafe { top.wrapping_sub(word).write_volatile(PAINT) };
    }
    let result = black_box(call)();
    let mut words = PAINTED_WORDS;
    // SAFETY: these are the words that were painted.
    while words > 0 && unsafe { top.wrapping_sub(words).read_volatile() } == PAINT {
        words -= 1;
    }
    (words * size_of::<u32>(), result)
}
