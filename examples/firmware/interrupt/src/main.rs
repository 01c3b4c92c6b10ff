//! A timer interrupt queues samples in a `static` list, and the main loop takes them out.
//!
//! The handler allocates, so the heap is a `TlsfHeap`, whose calls take constant time.

#![no_std]
#![no_main]

use core::cell::RefCell;
use core::mem::MaybeUninit;

use critical_section::Mutex;
use defmt::info;
use embedded_alloc::TlsfHeap;
use redlet_object::{Error, List};

const HEAP_BYTES: usize = 6 * 1024;
const SAMPLES: i64 = 500;
/// The main loop lets this many pile up before it starts, as if it were busy.
const BACKLOG: usize = 300;

#[global_allocator]
static HEAP: TlsfHeap = TlsfHeap::empty();

/// `TlsfHeap::free` can hang unless the heap's address and size are multiples of 16, which
/// `embedded_alloc::init!` does not ensure.
#[repr(align(16))]
struct Memory {
    _bytes: MaybeUninit<[u8; HEAP_BYTES]>,
}

static mut MEMORY: Memory = Memory { _bytes: MaybeUninit::uninit() };

struct Sampler {
    queue: List,
    taken: i64,
}

// `List::new` is `const` and allocates nothing, so this is ready before the heap is.
static SAMPLER: Mutex<RefCell<Sampler>> =
    Mutex::new(RefCell::new(Sampler { queue: List::new(), taken: 0 }));

fn with_sampler<R>(work: impl FnOnce(&mut Sampler) -> R) -> R {
    critical_section::with(|cs| work(&mut SAMPLER.borrow_ref_mut(cs)))
}

/// Runs in the interrupt. A sample that finds the heap full is taken again at the next tick.
fn on_tick() {
    with_sampler(|sampler| {
        if sampler.taken < SAMPLES && sampler.queue.push_back(sampler.taken).is_ok() {
            sampler.taken += 1;
        }
    });
}

board::entry!(main);

fn main() -> Result<(), Error> {
    // SAFETY: this runs once, before anything allocates, and nothing else uses `MEMORY`.
    unsafe { HEAP.init(&raw mut MEMORY as usize, size_of::<Memory>()) };
    let free_at_start = HEAP.free();
    board::start_timer(on_tick);

    while with_sampler(|sampler| sampler.queue.len()) < BACKLOG {}
    let encoding = with_sampler(|sampler| sampler.queue.encoding());
    info!("the interrupt has queued {} samples in a {}", BACKLOG, encoding);

    // One pop per critical section keeps the interrupt from waiting long.
    let mut received = 0;
    while received < SAMPLES {
        let popped = with_sampler(|sampler| sampler.queue.pop_front_with(|sample| sample.to_int()));
        if let Some(sample) = popped {
            defmt::assert_eq!(sample, Some(received));
            received += 1;
        }
    }
    info!("the main loop received all {}, in order", received);

    with_sampler(|sampler| sampler.queue.clear());
    defmt::assert_eq!(HEAP.free(), free_at_start, "the queue should have freed all its memory");
    Ok(())
}
