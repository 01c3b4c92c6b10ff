//! Links only if no operation can panic, since the panic handler calls what does not exist.

#![no_std]
#![no_main]

#[unsafe(no_mangle)]
extern "C" fn _start() {
    linked::sds::all();
    linked::packed::all();
    linked::intset::all();
    linked::linkedlist::all();
    linked::dict::all();
    linked::skiplist::all();
    linked::object::all();
    linked::rdb::all();
    linked::keyspace::all();
    linked::console::all();
    #[cfg(feature = "flash")]
    linked::flash::all();
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    unsafe extern "C" {
        safe fn a_panic_is_reachable() -> !;
    }
    a_panic_is_reachable()
}
