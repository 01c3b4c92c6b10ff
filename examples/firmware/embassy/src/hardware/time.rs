//! A driver for `embassy-time` that counts the board's ticks as milliseconds.

use core::cell::RefCell;
use core::task::Waker;

use critical_section::Mutex;
use embassy_time_driver::{Driver, time_driver_impl};
use embassy_time_queue_utils::Queue;

struct Clock(Mutex<RefCell<(u64, Queue)>>);

time_driver_impl!(static CLOCK: Clock = Clock(Mutex::new(RefCell::new((0, Queue::new())))));

impl Driver for Clock {
    fn now(&self) -> u64 {
        critical_section::with(|cs| self.0.borrow_ref(cs).0)
    }

    fn schedule_wake(&self, at: u64, waker: &Waker) {
        critical_section::with(|cs| {
            let (now, queue) = &mut *self.0.borrow_ref_mut(cs);
            queue.schedule_wake(at, waker);
            queue.next_expiration(*now);
        });
    }
}

pub(super) fn tick() {
    critical_section::with(|cs| {
        let (now, queue) = &mut *CLOCK.0.borrow_ref_mut(cs);
        *now += 1;
        queue.next_expiration(*now);
    });
}
