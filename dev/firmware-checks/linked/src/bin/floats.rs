//! Sorted sets and floats as text: what the other firmware must lack shows up here.

#![no_std]
#![no_main]

use linked::object::{float_text, sorted_set};
use redlet_object::Embedded;

#[unsafe(no_mangle)]
extern "C" fn _start() {
    sorted_set::<Embedded>();
    float_text::<Embedded>();
}

linked::halt_on_panic!();
