//! The text functions and the standard traits.

use std::collections::HashSet;

use redlet_sds::{Sds, Value};
use redlet_testkit::unwind::{explode, panics};
use redlet_testkit::{for_seeds, inputs};

use crate::sds;

#[test]
fn integers_are_written_in_decimal() {
    assert_eq!(Sds::try_from_value(i64::MIN).unwrap(), "-9223372036854775808");
    assert_eq!(Sds::try_join([1, -2, 0], ", ").unwrap(), "1, -2, 0");
    assert_eq!(Sds::try_join([Value::from("id"), Value::from(7)], ":").unwrap(), "id:7");
}

#[test]
fn splitting_agrees_with_str_and_joining_undoes_it() {
    for_seeds(2000, |rng| {
        let mut word = |max_len: u8| -> String {
            (0..rng.u8(1..=max_len)).map(|_| inputs::pick(rng, &['a', 'b', '\0'])).collect()
        };
        let (text, separator) = (word(12), word(3));
        let string = sds(&text);
        assert!(string.split_on(&separator).eq(text.split(&separator).map(str::as_bytes)));
        assert_eq!(Sds::try_join(string.split_on(&separator), &separator).unwrap(), text);
    });
}

#[test]
fn splitting_on_nothing_or_splitting_nothing() {
    assert_eq!(Sds::new().split_on(",").next(), None);
    assert!(sds("a,b").split_on("").eq([b"a,b"]));
}

#[test]
fn translating_maps_each_byte_once() {
    for (from, to, expected) in
        [("ab", "ba", "bac\0"), ("aa", "xy", "xbc\0"), ("abc", "1", "1bc\0"), ("\0", "01", "abc0")]
    {
        let mut string = sds("abc\0");
        string.translate(from, to);
        assert_eq!(string, expected);
    }
}

#[test]
fn quoting_escapes_all_but_printable_ascii() {
    let mut string = sds("> ");
    string.append_quoted(b"a '~\\\"\n\r\t\x07\x08\0\x1b\x7f\xab").unwrap();
    string.append_quoted(-5).unwrap();
    string.append_quoted("").unwrap();
    assert_eq!(string, r#"> "a '~\\\"\n\r\t\a\b\x00\x1b\x7f\xab""-5""""#);
}

#[test]
fn strings_order_and_hash_as_their_bytes() {
    let ascending = [&b""[..], b"10", b"9", b"a", b"a\0", b"a\0b", b"\xff"].map(sds);
    assert!(ascending.is_sorted_by(|left, right| left < right && left != right));
    let set = HashSet::from(ascending);
    assert!(set.contains(&b"a\0"[..]) && !set.contains(&b"b"[..]));
}

#[test]
fn printing_cannot_drive_a_terminal() {
    let string = sds(b"caf\xc3\xa9\n\x1b[2J\xff");
    assert_eq!(format!("{string}"), r"café\n\u{1b}[2J\xff");
    assert_eq!(format!("{string:?}"), r#""caf\xc3\xa9\n\x1b[2J\xff""#);
}

#[test]
fn a_display_that_panics_appends_nothing() {
    let mut string = sds("kept");
    let failing = std::fmt::from_fn(|f| f.write_str("half").map(|()| explode()));
    let append = || string.append_fmt(format_args!("-{failing}"));
    assert!(panics(append));
    crate::assert_holds(&string, b"kept");
}
