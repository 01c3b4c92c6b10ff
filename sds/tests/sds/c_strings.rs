//! The string as C sees it.

use std::ffi::CStr;

use redlet_sds::{Error, Sds};
use redlet_testkit::heap;

use crate::{assert_holds, sds};

/// Strings under each header, both as they were made and shortened.
fn each_string(check: impl Fn(Sds, &[u8])) {
    for (len, kept) in [(0, 0), (5, 5), (5, 2), (5, 0), (40, 40), (40, 0), (300, 7), (70_000, 9)] {
        let text = vec![b'x'; len];
        heap::assert_no_leak(|| {
            let mut string = sds(&text);
            string.truncate(kept);
            check(string, &text[..kept]);
        });
    }
}

#[test]
fn the_pointer_is_always_a_c_string() {
    each_string(|mut string, text| {
        assert_eq!(string.as_mut_ptr().cast_const(), string.as_ptr());
        // SAFETY: this is the promise under test, and the string outlives the borrow.
        assert_eq!(unsafe { CStr::from_ptr(string.as_ptr().cast()) }.to_bytes(), text);
    });
}

#[test]
fn a_raw_pointer_comes_back_as_the_same_string() {
    each_string(|string, text| {
        let sizes = (string.capacity(), string.heap_bytes());
        let raw = heap::full(|| string.into_raw());
        // SAFETY: the pointer is a C string that came from `into_raw`, and is taken back once.
        let mut string = unsafe {
            assert_eq!(CStr::from_ptr(raw.cast()).to_bytes(), text);
            Sds::from_raw(raw)
        };
        assert_eq!((string.capacity(), string.heap_bytes()), sizes);
        string.append("!").unwrap();
        assert_holds(&string, &[text, b"!"].concat());
    });
}

#[test]
fn a_nul_written_by_c_does_not_change_the_length() {
    let raw = sds("a,b").into_raw();
    // SAFETY: the byte is within the length, and the pointer is taken back once.
    let string = unsafe {
        raw.add(1).write(0);
        Sds::from_raw(raw)
    };
    assert_holds(&string, b"a\0b");
}

#[test]
fn borrowed_text_converts_unless_the_heap_is_full() {
    let convert = || [Sds::try_from("hi"), Sds::try_from(c"hi"), Sds::try_from(&b"hi"[..])];
    convert().iter().for_each(|string| assert_holds(string.as_ref().unwrap(), b"hi"));
    assert_eq!(heap::full(convert).map(Result::err), [Some(Error::OutOfMemory); 3]);
}
