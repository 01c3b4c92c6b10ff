//! The UARTs as QEMU emulates them, slowed to about 115,200 baud.

use core::convert::Infallible;
use core::ptr;

use embassy_time::Timer;
use embedded_io_async::{ErrorType, Read, Write};

const DATA: usize = 0x00;
const FLAGS: usize = 0x18;
const FLAG_NOTHING_RECEIVED: u32 = 1 << 4;
const LINE: usize = 0x2c;
const LINE_8_BITS_WITH_FIFO: u32 = 3 << 5 | 1 << 4;
const CONTROL: usize = 0x30;
const CONTROL_ENABLE_BOTH_WAYS: u32 = 1 << 9 | 1 << 8 | 1;

const BYTES_PER_MILLI: usize = 11;

pub struct Uart {
    base: usize,
}

impl Uart {
    /// `number` is 0, 1 or 2.
    pub(super) fn open(number: usize) -> Self {
        let uart = Self { base: 0x4000_c000 + number * 0x1000 };
        uart.set(LINE, LINE_8_BITS_WITH_FIFO);
        uart.set(CONTROL, CONTROL_ENABLE_BOTH_WAYS);
        uart
    }

    fn get(&self, register: usize) -> u32 {
        // SAFETY: it is a register of the UART, which does not touch memory.
        unsafe { ptr::without_provenance::<u32>(self.base + register).read_volatile() }
    }

    fn set(&self, register: usize, bits: u32) {
        // SAFETY: as for reading.
        unsafe { ptr::without_provenance_mut::<u32>(self.base + register).write_volatile(bits) }
    }

    fn receive(&self) -> Option<u8> {
        (self.get(FLAGS) & FLAG_NOTHING_RECEIVED == 0).then(|| self.get(DATA) as u8)
    }
}

impl ErrorType for Uart {
    type Error = Infallible;
}

impl Read for Uart {
    async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        loop {
            Timer::after_millis(1).await;
            let slots = buffer.iter_mut().take(BYTES_PER_MILLI);
            let len = slots.map_while(|slot| self.receive().map(|byte| *slot = byte)).count();
            if len > 0 || buffer.is_empty() {
                return Ok(len);
            }
        }
    }
}

impl Write for Uart {
    async fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        Timer::after_millis(1).await;
        Ok(bytes.iter().take(BYTES_PER_MILLI).map(|&byte| self.set(DATA, byte.into())).count())
    }

    async fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}
