//! The workloads, and the means to measure them on `mps2-an385`.
//!
//! A [`workload`] fills one container, and a [`scenario`] does what a firmware would. A binary names
//! its contenders, and prints a row for each figure. A wrong answer is a panic. The first argument
//! of the firmware, if any, keeps only the workloads and scenarios whose name contains it.

#![no_std]

mod clock;
mod hasher;
mod heap;
mod measure;
pub mod scenario;
pub mod stack;
pub mod workload;

use core::fmt::Display;

use cortex_m as _;
use redlet_object::Value;
use semihosting::experimental::env;
use semihosting::{println, process};

pub use hasher::BytesState;
pub use measure::measure;
pub use workload::Element;

/// Whether this is built with `opt-level = "s"`. Only the scenarios' instructions are counted then.
const IS_SMALL: bool = matches!(env!("OPT_LEVEL").as_bytes(), b"s");

/// One type of container, as a workload sees it.
///
/// It is called through `dyn`, so the optimiser sees neither the elements nor their order.
pub trait Contender {
    /// Adds an element, and tells whether it was new and found room.
    fn add(&mut self, element: &Element) -> bool;

    /// An element's value, or its rank in a sorted set, or [`MEMBER`] in a set.
    fn get(&mut self, element: &Element) -> Option<Value<'_>>;

    /// Removes an element, which in a list is the first, and tells whether it was there.
    fn remove(&mut self, element: &Element) -> bool;

    /// Reads every element, and returns how many there are.
    fn iterate(&self) -> usize;

    /// The size of a container that does not use the heap.
    fn static_bytes(&self) -> usize {
        0
    }
}

/// What a set answers for a member.
pub const MEMBER: Value<'static> = Value::Int(1);

/// Counts `items`, and makes the optimiser produce each.
pub fn consume(items: impl Iterator) -> usize {
    items.map(core::hint::black_box).fold(0, |count, _| count + 1)
}

/// Prepares the board, calls `benchmarks`, and ends the emulation.
pub fn run(benchmarks: fn()) -> ! {
    heap::start();
    clock::start();
    benchmarks();
    process::exit(0)
}

/// Prints one figure.
pub fn report(workload: &str, contender: &str, metric: impl Display, value: usize) {
    println!("{workload}\t{contender}\t{metric}\t{value}");
}

fn is_wanted(workload: &str) -> bool {
    let arguments = env::args::<1024>().expect("the command line should fit");
    let filter = (&arguments).nth(1).and_then(Result::ok);
    filter.is_none_or(|filter| workload.contains(filter))
}

/// Declares a type that wraps a container, and implements [`Contender`] for it with a line for each
/// operation. The container must have `iter`.
#[macro_export]
macro_rules! contender {
    (
        $name:ident$(<$(const $size:ident),*>)?($container:ty), |$this:ident, $element:ident| {
            add: $add:expr,
            get: $get:expr,
            remove: $remove:expr,
            $(static_bytes: $static_bytes:expr,)?
        }
    ) => {
        #[derive(Default)]
        struct $name$(<$(const $size: usize),*>)?($container);

        impl$(<$(const $size: usize),*>)? $crate::Contender for $name$(<$($size),*>)? {
            fn add(&mut self, $element: &$crate::Element) -> bool {
                let $this = &mut self.0;
                $add
            }

            fn get(&mut self, $element: &$crate::Element) -> Option<redlet_object::Value<'_>> {
                let $this = &self.0;
                $get
            }

            #[allow(unused_variables, reason = "a list removes its first element")]
            fn remove(&mut self, $element: &$crate::Element) -> bool {
                let $this = &mut self.0;
                $remove
            }

            fn iterate(&self) -> usize {
                $crate::consume(self.0.iter())
            }

            $(fn static_bytes(&self) -> usize {
                $static_bytes
            })?
        }
    };
}
