//! The timer and the fault handler of QEMU's RISC-V `virt` machine.

use core::ptr;

use riscv::interrupt::Interrupt;
use riscv::register::time;

/// The machine timer interrupts while its 10 MHz count is at or past this register.
const TIME_COMPARE: *mut u64 = ptr::without_provenance_mut(0x0200_4000);
const COUNTS_PER_TICK: u64 = 10_000;

pub(crate) fn start_timer() {
    schedule_tick();
    // SAFETY: the handler shares data only through critical sections, and this is not in one.
    unsafe {
        riscv::interrupt::enable_interrupt(Interrupt::MachineTimer);
        riscv::interrupt::enable();
    }
}

fn schedule_tick() {
    // SAFETY: the address is that of a register which nothing else in this firmware uses.
    unsafe { TIME_COMPARE.write_volatile(time::read64() + COUNTS_PER_TICK) }
}

#[riscv_rt::core_interrupt(Interrupt::MachineTimer)]
fn machine_timer() {
    schedule_tick();
    crate::tick();
}

#[unsafe(export_name = "ExceptionHandler")]
extern "C" fn exception(_: &riscv_rt::TrapFrame) -> ! {
    crate::fault()
}
