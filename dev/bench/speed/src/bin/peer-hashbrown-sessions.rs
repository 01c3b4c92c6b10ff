//! hashbrown, with a deadline beside each value.

#![no_std]
#![no_main]

extern crate alloc;

use alloc::boxed::Box;

use bench_speed::BytesState;
use bench_speed::scenario::sessions::{self, SWEEPS_PER_ROUND, Sessions};
use hashbrown::HashMap;
use redlet_object::Value;

#[cortex_m_rt::entry]
fn main() -> ! {
    bench_speed::run(|| sessions::measure::<Logins>("hashbrown"))
}

struct Login {
    value: Box<[u8]>,
    deadline: u64,
}

#[derive(Default)]
struct Logins {
    map: HashMap<Box<[u8]>, Login, BytesState>,
    now: u64,
    sweeps: usize,
}

impl Sessions for Logins {
    fn set_time(&mut self, millis: u64) {
        self.now = millis;
    }

    fn insert(&mut self, key: &[u8], value: &[u8], lifetime: u64) {
        self.map.insert(key.into(), Login { value: value.into(), deadline: self.now + lifetime });
    }

    fn get(&mut self, key: &[u8]) -> Option<Value<'_>> {
        let login = self.map.get(key)?;
        (login.deadline >= self.now).then_some(Value::Bytes(&login.value))
    }

    // It has no cursor to resume from, so one call does the work of a whole round.
    fn sweep(&mut self) {
        self.sweeps += 1;
        if self.sweeps.is_multiple_of(SWEEPS_PER_ROUND) {
            self.map.retain(|_, login| login.deadline >= self.now);
        }
    }
}
