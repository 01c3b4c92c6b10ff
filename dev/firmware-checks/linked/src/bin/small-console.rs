//! A console for strings and hashes, which must link nothing of the groups that it leaves out.

#![no_std]
#![no_main]

linked::halt_on_panic!();

#[unsafe(no_mangle)]
extern "C" fn _start() {
    linked::console::strings_and_hashes();
}
