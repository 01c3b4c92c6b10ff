//! UART0 as QEMU emulates it, and sleeping until it receives something.
//!
//! QEMU holds each byte back until the one before has been read, so none is lost however long a
//! command takes. A real UART needs its clock, pins and baud rate set, and flow control.

use core::ptr;

use cortex_m::Peripherals;
use cortex_m::interrupt::InterruptNumber;
use cortex_m::peripheral::syst::SystClkSource;
use cortex_m::peripheral::{NVIC, SCB, SYST};

const DATA: Register = Register(0x000);
const DATA_BREAK: u32 = 1 << 10;
const FLAGS: Register = Register(0x018);
const FLAG_NOTHING_RECEIVED: u32 = 1 << 4;
const FLAG_SENDER_FULL: u32 = 1 << 5;
const CONTROL: Register = Register(0x030);
const CONTROL_ENABLE_BOTH_WAYS: u32 = 1 << 9 | 1 << 8 | 1;
const INTERRUPTS: Register = Register(0x038);
const INTERRUPT_RECEIVED: u32 = 1 << 4;

/// A tenth of a second at the 12.5 MHz that the chip starts with.
const CYCLES_PER_TICK: u32 = 1_250_000;

/// The offset of one of UART0's registers.
struct Register(usize);

impl Register {
    fn address(&self) -> *mut u32 {
        ptr::without_provenance_mut(0x4000_c000 + self.0)
    }

    fn read(&self) -> u32 {
        // SAFETY: it is a register of the UART, which does not touch memory.
        unsafe { self.address().read_volatile() }
    }

    fn write(&self, bits: u32) {
        // SAFETY: as for reading.
        unsafe { self.address().write_volatile(bits) }
    }
}

#[derive(Clone, Copy)]
struct Uart0Interrupt;

// SAFETY: this is UART0's number on the LM3S6965.
unsafe impl InterruptNumber for Uart0Interrupt {
    fn number(self) -> u16 {
        5
    }
}

pub enum Event {
    Byte(u8),
    /// The line was held low, which is how a new client is announced.
    Break,
    /// It comes about ten times a second.
    Tick,
}

pub struct Uart {
    timer: SYST,
}

impl Uart {
    pub fn new(Peripherals { SYST: mut timer, .. }: Peripherals) -> Self {
        // A masked interrupt still ends a sleep, so no handlers are needed.
        cortex_m::interrupt::disable();
        // The FIFO stays off: with it, QEMU can let a break overtake the bytes before it.
        CONTROL.write(CONTROL_ENABLE_BOTH_WAYS);
        INTERRUPTS.write(INTERRUPT_RECEIVED);
        // SAFETY: interrupts are off, so this cannot break into a critical section.
        unsafe { NVIC::unmask(Uart0Interrupt) };
        timer.set_clock_source(SystClkSource::Core);
        timer.set_reload(CYCLES_PER_TICK - 1);
        timer.clear_current();
        timer.enable_interrupt();
        timer.enable_counter();
        Self { timer }
    }

    /// Sleeps until something happens.
    pub fn wait(&mut self) -> Event {
        loop {
            NVIC::unpend(Uart0Interrupt);
            SCB::clear_pendst();
            if self.timer.has_wrapped() {
                return Event::Tick;
            }
            if FLAGS.read() & FLAG_NOTHING_RECEIVED == 0 {
                let data = DATA.read();
                return if data & DATA_BREAK == 0 { Event::Byte(data as u8) } else { Event::Break };
            }
            cortex_m::asm::wfi();
        }
    }

    pub fn send(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            while FLAGS.read() & FLAG_SENDER_FULL != 0 {}
            DATA.write(byte.into());
        }
    }
}
