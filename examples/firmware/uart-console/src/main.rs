//! Serves a keyspace to Redis clients over a UART. `cargo xtask console` boots it.
//!
//! The 64 KiB of RAM are the heap, the buffer of one request, and the stack. Requests and replies
//! take nothing from the heap, so reads and removals still work when it is full.

#![no_std]
#![no_main]

mod host;
mod stack;
mod uart;

use core::cell::Cell;
use core::convert::Infallible;

use critical_section::Mutex;
use embedded_alloc::LlffHeap;
use redlet_console::{Closed, Console, Flow, Parser, RequestLimits, Sink, Tunable};
use redlet_keyspace::{DefaultHashBuilder, Embedded, Keyspace, Limits, Profile};

use host::Debugger;
use uart::{Event, Uart};

const HEAP_BYTES: usize = 40 * 1024;
const REQUEST_BYTES: usize = 14 * 1024;
/// A transaction waits on the heap, and may take this much of it.
const TRANSACTION_BYTES: usize = 16 * 1024;
/// A reply is cut off here. A client could otherwise request an endless reply and disconnect.
const REPLY_BYTES: usize = 1024 * 1024;
/// How many steps of the sweep for expired keys run at each tick.
const SWEEP_STEPS: usize = 16;

#[global_allocator]
static HEAP: LlffHeap = LlffHeap::empty();

board::entry!(main);

fn main() -> Result<(), Infallible> {
    // SAFETY: this runs once, before anything allocates.
    unsafe {
        embedded_alloc::init!(HEAP, HEAP_BYTES);
    }
    // SAFETY: the stack holds only this frame so far.
    let guard = unsafe { stack::Guard::paint() };
    let buffer = cortex_m::singleton!(: [u8; REQUEST_BYTES] = [0; REQUEST_BYTES]).unwrap();
    let mut parser = Parser::new(buffer.as_mut_slice(), RequestLimits::REDIS)
        .with_transaction_bytes(TRANSACTION_BYTES);
    let mut console = Console::new(Keyspace::with_profile(Adjustable), Debugger::new());
    let mut uart = Uart::new(cortex_m::Peripherals::take().unwrap());
    let mut has_quit = false;
    loop {
        match uart.wait() {
            // A UART cannot hang up, so it stops listening until the next client.
            Event::Byte(_) if has_quit => {}
            Event::Byte(byte) => {
                let mut reply = Reply { uart: &mut uart, bytes_left: REPLY_BYTES };
                let flow = console.serve_next(&mut parser, &mut &[byte][..], &mut reply);
                has_quit = flow == Flow::Quit;
                if reply.bytes_left < REPLY_BYTES {
                    guard.check();
                }
            }
            Event::Break => {
                parser.reset();
                has_quit = false;
            }
            Event::Tick => _ = console.sweep(SWEEP_STEPS),
        }
    }
}

struct Reply<'a> {
    uart: &'a mut Uart,
    bytes_left: usize,
}

impl Sink for Reply<'_> {
    fn write(&mut self, bytes: &[u8]) -> Result<(), Closed> {
        self.bytes_left = self.bytes_left.checked_sub(bytes.len()).ok_or(Closed)?;
        self.uart.send(bytes);
        Ok(())
    }
}

/// `Embedded`, with limits that `CONFIG SET` can change.
struct Adjustable;

static LIMITS: Mutex<Cell<Option<Limits>>> = Mutex::new(Cell::new(None));

impl Profile for Adjustable {
    type Base = Embedded;
    type Hasher = DefaultHashBuilder;

    fn limits() -> Limits {
        critical_section::with(|cs| LIMITS.borrow(cs).get()).unwrap_or_else(Embedded::limits)
    }

    fn hasher() -> DefaultHashBuilder {
        DefaultHashBuilder::new()
    }
}

impl Tunable for Adjustable {
    fn set_limits(limits: Limits) {
        critical_section::with(|cs| LIMITS.borrow(cs).set(Some(limits)));
    }
}
