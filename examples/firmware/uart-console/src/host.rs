//! The clock and the storage. The board has neither, so it borrows the debugger's by semihosting.

use core::ffi::CStr;
use core::fmt::Display;

use redlet_console::Host;
use semihosting::fs::{self, File};
use semihosting::io::{self, Write};
use semihosting::sys::arm_compat::{sys_elapsed, sys_tickfreq, sys_time};

const SNAPSHOT: &CStr = c"dump.rdb";
const DRAFT: &CStr = c"dump.rdb.part";

pub struct Debugger {
    ticks_per_milli: u64,
    /// The Unix time in milliseconds at which the ticks began.
    origin: u64,
}

impl Debugger {
    /// Waits for the next second to begin, since the date comes in whole seconds.
    pub fn new() -> Self {
        let second = || sys_time().expect("the debugger has a calendar") as u64;
        let ticks_per_second = sys_tickfreq().expect("the debugger has a clock") as u64;
        let mut debugger = Self { ticks_per_milli: ticks_per_second / 1000, origin: 0 };
        let first = second();
        while second() == first {}
        debugger.origin = second() * 1000 - debugger.now();
        debugger
    }
}

impl Host for Debugger {
    fn now(&mut self) -> u64 {
        self.origin + sys_elapsed().expect("the debugger has a clock") / self.ticks_per_milli
    }

    fn save(&mut self, read: &mut dyn FnMut(&mut [u8]) -> usize) -> Result<(), &dyn Display> {
        // The last snapshot stays until the new one is complete.
        match write_draft(read).and_then(|()| fs::rename(DRAFT, SNAPSHOT)) {
            Ok(()) => Ok(()),
            Err(_) => Err(&"the debugger could not write dump.rdb"),
        }
    }
}

fn write_draft(read: &mut dyn FnMut(&mut [u8]) -> usize) -> io::Result<()> {
    let (mut file, mut page) = (File::create(DRAFT)?, [0; 256]);
    while let len @ 1.. = read(&mut page) {
        file.write_all(&page[..len])?;
    }
    Ok(())
}
