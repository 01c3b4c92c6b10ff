//! Calls to every operation of the libraries, on values that the optimiser cannot see.
//!
//! None of it runs. To cover a new operation, add a line to a `calls!` block. To cover a new
//! crate, add a module here and a line to `bin/no-panic.rs`.

#![no_std]

/// Makes the linker keep each of the calls, in a function of its own that takes the parameters.
///
/// The functions escape as pointers, so the optimiser knows nothing of an argument but its type.
macro_rules! calls {
    ($parameters:tt { $($call:expr;)+ }) => { $(calls!(@one $parameters $call);)+ };
    (@one ($($name:ident: $type:ty),*) $call:expr) => {
        #[allow(unused_variables, clippy::unit_arg)]
        core::hint::black_box::<fn($($type),*)>(|$($name: $type),*| {
            core::hint::black_box(&$call);
        });
    };
}

/// Defines a panic handler that links.
#[macro_export]
macro_rules! halt_on_panic {
    () => {
        #[panic_handler]
        fn panic(_: &core::panic::PanicInfo) -> ! {
            loop {}
        }
    };
}

mod opaque;

pub mod console;
pub mod dict;
#[cfg(feature = "flash")]
pub mod flash;
pub mod intset;
pub mod keyspace;
pub mod linkedlist;
pub mod object;
pub mod packed;
pub mod rdb;
pub mod sds;
pub mod skiplist;
