//! What a chip's Embassy HAL would supply. Nothing here is about Redlet.

mod radio;
mod time;
mod uart;

use embedded_alloc::LlffHeap;

pub use radio::{Packet, Radio};
pub use uart::Uart;

const HEAP_BYTES: usize = 40 * 1024;

#[global_allocator]
static HEAP: LlffHeap = LlffHeap::empty();

pub struct Peripherals {
    pub console: Uart,
    /// The link to a server.
    pub link: Uart,
}

/// Starts the heap, the clock and the UARTs. It panics if it is called twice.
pub fn init() -> Peripherals {
    // SAFETY: nothing has allocated yet, and the macro refuses a second call.
    unsafe {
        embedded_alloc::init!(HEAP, HEAP_BYTES);
    }
    board::start_timer(time::tick);
    Peripherals { console: Uart::open(0), link: Uart::open(1) }
}
