//! The stack that Redlet's operations take, in every encoding and across every conversion.

#![no_std]
#![no_main]

extern crate alloc;

/// Notes the depth of each expression, which must be true, on a fresh copy of `$original`.
macro_rules! operations {
    ($deepest:ident, $copy:ident = $original:expr; $($operation:expr;)+) => {$(
        let $copy = &mut $original.try_clone().unwrap();
        $deepest.note(stringify!($operation), &mut || $operation);
    )+};
}

mod keyspace;
mod types;

use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};
use core::hint::black_box;

use bench_speed::stack::Deepest;
use redlet_object::Value;

/// Values of these lengths are packed, or about to convert, or large.
const LENGTHS: [usize; 5] = [3, 32, 60, 128, 200];

/// What a value holds, and an element that it lacks.
struct Case<'a> {
    elements: &'a [Value<'a>],
    old: Value<'a>,
    new: Value<'a>,
}

#[cortex_m_rt::entry]
fn main() -> ! {
    bench_speed::run(|| {
        deepest(types::string).report("stack-string");
        deepest(types::list).report("stack-list");
        deepest(types::hash).report("stack-hash");
        deepest(types::set).report("stack-set");
        deepest(types::sorted_set).report("stack-zset");
        deepest(keyspace::keys).report("stack-keyspace");
        deepest(keyspace::snapshots).report("stack-snapshot");
    })
}

fn deepest(operations: fn(&mut Deepest, &Case<'_>)) -> Deepest {
    let texts: Vec<String> = (0..200).map(|index| format!("dev:{index:05}")).collect();
    let texts: Vec<_> = texts.iter().map(Value::from).collect();
    let integers: Vec<_> = (0..200).map(Value::Int).collect();
    let long = vec![b'x'; 600];

    let mut deepest = Deepest::default();
    for len in LENGTHS {
        for elements in [&texts[..len], &integers[..len]] {
            for new in ["new".into(), Value::Int(1 << 40), Value::from(&long)] {
                operations(
                    &mut deepest,
                    black_box(&Case { elements, old: elements[len / 2], new }),
                );
            }
        }
    }
    deepest
}

/// Makes the optimiser produce what a callback is given.
fn see(item: impl Sized) {
    black_box(item);
}
