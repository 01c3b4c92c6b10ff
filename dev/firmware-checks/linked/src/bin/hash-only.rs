//! Every operation on a hash that takes no float, and nothing else.

#![no_std]
#![no_main]

#[unsafe(no_mangle)]
extern "C" fn _start() {
    linked::object::hash::<redlet_object::Embedded>();
}

linked::halt_on_panic!();
