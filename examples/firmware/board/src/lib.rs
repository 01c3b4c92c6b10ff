//! Start-up, a log, a timer and an exit status on the boards that QEMU emulates.
//!
//! Nothing here is about Redlet. In your own firmware, your chip's support crates do this job.

#![no_std]

#[cfg_attr(target_arch = "arm", path = "cortex_m.rs")]
#[cfg_attr(target_arch = "riscv32", path = "riscv.rs")]
mod cpu;

use core::cell::Cell;
use core::panic::PanicInfo;

use critical_section::Mutex;
use defmt_semihosting as _;

pub use semihosting::process::exit;

/// The name of the board that this was built for.
pub const NAME: &str = env!("BOARD");

/// Makes `$main`, which returns a `Result`, the entry point. An `Err` is logged, and is status 1.
#[macro_export]
macro_rules! entry {
    ($main:path) => {
        // cortex-m-rt and riscv-rt both call this symbol once RAM is ready.
        #[unsafe(export_name = "main")]
        extern "C" fn __board_entry() -> ! {
            $crate::finish($main())
        }
    };
}

#[doc(hidden)]
pub fn finish(result: Result<(), impl defmt::Format>) -> ! {
    if let Err(error) = &result {
        defmt::println!("error: {}", error);
    }
    exit(result.is_err().into())
}

static ON_TICK: Mutex<Cell<fn()>> = Mutex::new(Cell::new(|| ()));

/// Calls `handler` from a timer interrupt, about a thousand times a second.
pub fn start_timer(handler: fn()) {
    critical_section::with(|cs| ON_TICK.borrow(cs).set(handler));
    cpu::start_timer();
}

fn tick() {
    let handler = critical_section::with(|cs| ON_TICK.borrow(cs).get());
    handler();
}

fn fault() -> ! {
    defmt::println!("the CPU faulted");
    exit(102)
}

#[panic_handler]
fn panic(info: &PanicInfo) -> ! {
    defmt::println!("{}", defmt::Display2Format(info));
    exit(101)
}

#[defmt::panic_handler]
fn defmt_panic() -> ! {
    exit(101)
}
