//! Measuring how deep a call goes, by painting the stack.

use core::arch::asm;
use core::hint::black_box;

const PAINT: u32 = 0x5afe_57ac;
const PAINTED_WORDS: usize = 2048;

/// The bytes of stack that `work` touches, up to 8 KiB.
///
/// # Safety
///
/// That much stack must be free, and interrupts must be off.
#[inline(never)]
pub unsafe fn depth(work: fn()) -> usize {
    let top: *mut u32;
    // SAFETY: it only reads the stack pointer.
    unsafe {
        #[cfg(target_arch = "arm")]
        asm!("mov {}, sp", out(reg) top);
        #[cfg(target_arch = "riscv32")]
        asm!("mv {}, sp", out(reg) top);
    }

    // Plain loops, since a call of ours would use the words that we are painting.
    let mut words = 0;
    while words < PAINTED_WORDS {
        words += 1;
        // SAFETY: the words under the stack pointer are free RAM.
        unsafe { top.wrapping_sub(words).write_volatile(PAINT) };
    }
    black_box(work)();
    // SAFETY: these are the words that were painted.
    while words > 0 && unsafe { top.wrapping_sub(words).read_volatile() } == PAINT {
        words -= 1;
    }
    words * size_of::<u32>()
}
