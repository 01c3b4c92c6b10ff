//! Setting up a static container takes no more stack when its buffer is larger.
//!
//! The host also checks that each of these statics is in `.bss`.

#![no_std]
#![no_main]

use core::cell::RefCell;
use core::hint::black_box;

use booted::stack;
use critical_section::Mutex;
use redlet_intset::Intset;
use redlet_listpack::{Error, Listpack};
use redlet_ziplist::Ziplist;

/// Bytes of stack that the first use of a static `$container` takes.
macro_rules! first_use {
    ($container:ty, $add:ident) => {{
        static CONTAINER: Mutex<RefCell<$container>> =
            Mutex::new(RefCell::new(<$container>::fixed()));
        let add_one = || {
            critical_section::with(|cs| {
                let mut container = black_box(&CONTAINER).borrow_ref_mut(cs);
                assert_eq!(container.$add(black_box(7)).map(|_| container.len()), Ok(1));
            });
        };
        // SAFETY: this firmware enables no interrupt, and its statics leave over 8 KiB of stack.
        unsafe { stack::depth(add_one) }
    }};
}

board::entry!(main);

fn main() -> Result<(), Error> {
    let depths = [
        (
            "listpack in an array",
            first_use!(Listpack<[u8; 256]>, push_back),
            first_use!(Listpack<[u8; 4096]>, push_back),
        ),
        (
            "listpack in a heapless::Vec",
            first_use!(Listpack<heapless::Vec<u8, 256>>, push_back),
            first_use!(Listpack<heapless::Vec<u8, 4096>>, push_back),
        ),
        (
            "ziplist in an array",
            first_use!(Ziplist<[u8; 256]>, push_back),
            first_use!(Ziplist<[u8; 4096]>, push_back),
        ),
        (
            "intset in an array",
            first_use!(Intset<[u8; 256]>, insert),
            first_use!(Intset<[u8; 4096]>, insert),
        ),
    ];
    for (name, small, large) in depths {
        defmt::println!("{}: {} B of stack for 256 B, {} B for 4 KiB", name, small, large);
        assert!(0 < large && large <= small);
    }
    Ok(())
}
