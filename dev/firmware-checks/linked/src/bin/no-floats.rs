//! Every operation on strings, lists, hashes and sets that takes no float, in every profile.

#![no_std]
#![no_main]

use linked::object::without_floats;
use redlet_object::{Classic, Embedded, Modern};

#[unsafe(no_mangle)]
extern "C" fn _start() {
    without_floats::<Embedded>();
    without_floats::<Modern>();
    without_floats::<Classic>();
}

linked::halt_on_panic!();
