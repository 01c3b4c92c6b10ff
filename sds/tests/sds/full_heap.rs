//! Running out of memory changes nothing, and needs none to recover from.

use std::fmt::Write;

use redlet_sds::{Error, Sds};
use redlet_testkit::heap;

use crate::{assert_holds, sds};

const LONG: &str = "a text that is longer than any spare buffer that these tests start with";

/// One string for each state that a block can be in.
const STARTS: [fn() -> Sds; 5] = [
    Sds::new,
    || sds("tiny"),
    || shortened("shortened", 3),
    || shortened(LONG, 40),
    || sds([b'x'; 250]),
];

fn shortened(text: &str, len: usize) -> Sds {
    let mut string = sds(text);
    string.truncate(len);
    string
}

/// Fails every allocation of `operation`, whose success should do what `on_model` does.
#[track_caller]
fn assert_atomic(operation: fn(&mut Sds) -> Result<(), Error>, on_model: fn(&mut Vec<u8>)) {
    for start in STARTS {
        let failures = heap::fail_each_allocation(start, operation, |string, result| {
            let mut model = start().to_vec();
            match result {
                Ok(()) => on_model(&mut model),
                Err(error) => assert_eq!(error, Error::OutOfMemory),
            }
            assert_holds(string, &model);
            string.append("!").unwrap();
            model.push(b'!');
            assert_holds(string, &model);
        });
        assert!(failures > 0);
    }
}

#[test]
fn growing_is_all_or_nothing() {
    assert_atomic(|string| string.append(LONG), |model| model.extend(LONG.bytes()));
    assert_atomic(|string| string.assign(&[7; 300]), |model| *model = vec![7; 300]);
    assert_atomic(|string| string.grow_zeroed(300), |model| model.resize(300, 0));
    assert_atomic(|string| string.try_reserve(50), |_| {});
    assert_atomic(|string| string.try_reserve_exact(50), |_| {});
    assert_atomic(
        |string| string.append_quoted(LONG),
        |model| model.extend(format!("{LONG:?}").bytes()),
    );
}

#[test]
fn formatting_is_all_or_nothing() {
    let on_model = |model: &mut Vec<u8>| model.extend(format!("<{LONG:>90}|{LONG}>").bytes());
    assert_atomic(|string| string.append_fmt(format_args!("<{LONG:>90}|{LONG}>")), on_model);
    assert_atomic(
        |string| write!(string, "<{LONG:>90}|{LONG}>").map_err(|_| Error::OutOfMemory),
        on_model,
    );
}

#[test]
fn making_a_string_fails_cleanly() {
    type Make = fn(&mut Sds) -> Result<Sds, Error>;
    let makers: [Make; 3] = [
        |source| source.try_clone(),
        |source| Sds::try_from_value(&*source),
        |source| Sds::try_join(source.split_on(" "), " "),
    ];
    for make in makers {
        let check = |source: &mut Sds, result| match result {
            Ok(copy) => assert_holds(&copy, source),
            Err(error) => assert_eq!(error, Error::OutOfMemory),
        };
        assert!(heap::fail_each_allocation(|| sds(LONG), make, check) > 0);
    }
}

#[test]
fn extending_says_how_far_it_got() {
    let parts = ["a", "bcd", "efghijkl"];
    let failures = heap::fail_each_allocation(
        Sds::new,
        |string| string.try_extend(parts),
        |string, result| {
            let completed = result.map_or_else(|partial| partial.completed(), |()| parts.len());
            assert_holds(string, parts[..completed].concat().as_bytes());
        },
    );
    assert_eq!(failures, parts.len());
}

#[test]
fn reading_and_shortening_need_no_memory() {
    let mut string = sds("  a-b, c-d, e-f, and the rest of it  ");
    let held = string.heap_bytes();
    heap::full(|| {
        string.trim(" ");
        string.keep_range(0, 12);
        string.keep_substring(5, 100);
        string.translate("-", "+");
        string.shrink_to_fit();
        assert_eq!(string.split_on(", ").count(), 2);
        assert_holds(&string, b"c+d, e+f");
        string.clear();
        string.assign("reused").unwrap();
    });
    assert_eq!((string.as_bytes(), string.heap_bytes()), (&b"reused"[..], held));
}
