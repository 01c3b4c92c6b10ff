//! Counting instructions with SysTick, which QEMU's `-icount shift=7` makes exact.

use core::hint::black_box;

use cortex_m::peripheral::SYST;
use cortex_m::peripheral::syst::SystClkSource;

const TICKS_PER_TEN_INSTRUCTIONS: u32 = 32;
const LONGEST: u32 = (1 << 24) - 1;

fn timer() -> SYST {
    // SAFETY: nothing outside this module uses SysTick, and there are no interrupts.
    unsafe { cortex_m::Peripherals::steal() }.SYST
}

pub(crate) fn start() {
    let mut timer = timer();
    timer.set_clock_source(SystClkSource::Core);
    timer.set_reload(LONGEST);
    timer.enable_counter();

    let nothing = instructions(&mut || ());
    // SAFETY: these instructions do nothing.
    let nops = instructions(&mut || unsafe { core::arch::asm!(".rept 100", "nop", ".endr") });
    // A function with assembly in it may also set up a frame.
    assert!((100..104).contains(&(nops - nothing)), "the clock does not count instructions");
}

/// The instructions that a call of `operation` takes, with a few for reading the clock.
#[inline(never)]
pub(crate) fn instructions(operation: &mut dyn FnMut()) -> usize {
    let operation = black_box(operation);
    let mut timer = timer();
    timer.clear_current();
    while SYST::get_current() == 0 {}
    let start = SYST::get_current();
    operation();
    let end = SYST::get_current();
    assert!(!timer.has_wrapped(), "an operation outlasted the clock");
    (((start - end) * 10 + TICKS_PER_TEN_INSTRUCTIONS / 2) / TICKS_PER_TEN_INSTRUCTIONS) as usize
}
