//! Never ends, to show that a firmware that hangs is stopped and counts as a failure.

#![no_std]
#![no_main]

board::entry!(main);

fn main() -> Result<(), ()> {
    defmt::println!("spinning");
    loop {
        core::hint::spin_loop();
    }
}
