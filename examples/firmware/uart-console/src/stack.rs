//! Detects a nearly full stack before it overflows into the heap.

const PAINT: u32 = 0x5afe_57ac;
const GUARD_WORDS: usize = 256;

unsafe extern "C" {
    /// The lowest words of the stack, from cortex-m-rt's linker script.
    static mut _stack_end: [u32; GUARD_WORDS];
}

/// The last KiB of the stack, which nothing should reach.
pub struct Guard(*mut u32);

impl Guard {
    /// # Safety
    ///
    /// The last KiB of the stack must not be in use.
    pub unsafe fn paint() -> Self {
        let guard = Self((&raw mut _stack_end).cast());
        // SAFETY: these words are below the stack pointer, and above every static.
        guard.words().for_each(|word| unsafe { word.write_volatile(PAINT) });
        guard
    }

    pub fn check(&self) {
        // SAFETY: these are the words that were painted.
        let is_intact = self.words().all(|word| unsafe { word.read_volatile() } == PAINT);
        assert!(is_intact, "less than 1 KiB of stack was left");
    }

    fn words(&self) -> impl Iterator<Item = *mut u32> {
        (0..GUARD_WORDS).map(|index| self.0.wrapping_add(index))
    }
}
