//! The timer and the fault handler of a Cortex-M.

use cortex_m::peripheral::syst::SystClkSource;
use cortex_m_rt::{ExceptionFrame, exception};

const CYCLES_PER_TICK: u32 = 12_000;

pub(crate) fn start_timer() {
    // SAFETY: nothing else in this firmware uses SysTick.
    let mut timer = unsafe { cortex_m::Peripherals::steal() }.SYST;
    timer.set_clock_source(SystClkSource::Core);
    timer.set_reload(CYCLES_PER_TICK - 1);
    timer.clear_current();
    timer.enable_interrupt();
    timer.enable_counter();
}

#[exception]
fn SysTick() {
    crate::tick();
}

#[exception]
unsafe fn HardFault(_: &ExceptionFrame) -> ! {
    crate::fault()
}
