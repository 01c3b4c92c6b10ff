//! Fails an assertion, to show that a firmware's failure reaches the host.

#![no_std]
#![no_main]

board::entry!(main);

fn main() -> Result<(), ()> {
    assert!(core::hint::black_box(false), "failing on {}", board::NAME);
    Ok(())
}
