use std::hash::{BuildHasher, RandomState};

use redlet_base::{Error, Formatted, Value};
use redlet_testkit::{for_seeds, heap, inputs};

/// The definition of a canonical integer, in terms of `std`.
fn canonical(text: &[u8]) -> Option<i64> {
    let integer: i64 = str::from_utf8(text).ok()?.parse().ok()?;
    (integer.to_string().as_bytes() == text).then_some(integer)
}

#[track_caller]
fn assert_prints_and_parses(integer: i64) {
    let text = integer.to_string();
    heap::full(|| {
        assert_eq!(Value::from(integer).text().to_str(), Some(&*text));
        assert_eq!(Value::from(integer).len(), text.len());
        assert_eq!(Value::from(&text).to_int(), Some(integer));
    });
}

#[test]
fn integers_print_and_parse_as_in_std() {
    let powers = (0..19).map(|n| 10i64.pow(n)).chain((0..64).map(|n| 1 << n));
    for integer in powers.flat_map(|power| [-1, 0, 1].map(|step| power.wrapping_add(step))) {
        assert_prints_and_parses(integer);
        assert_prints_and_parses(integer.wrapping_neg());
    }
    for_seeds(20_000, |rng| assert_prints_and_parses(rng.i64(..) >> rng.u8(..64)));
}

#[test]
fn only_canonical_text_is_an_integer() {
    let wrap_around = ["18446744073709551616", "18446744073709551617", "-18446744073709551615"];
    for text in inputs::NEAR_INTEGERS.iter().chain(&wrap_around).chain(&["9999999999999999999"]) {
        assert_eq!(Value::from(text).to_int(), None, "{text:?}");
    }
    for text in (0..=u16::MAX).map(u16::to_be_bytes) {
        assert_eq!(Value::from(&text).to_int(), canonical(&text));
    }
    for_seeds(20_000, |rng| {
        let mut text = inputs::integer(rng).to_string().into_bytes();
        let at = rng.u8(..=text.len() as u8).into();
        text.insert(at, inputs::pick(rng, b"0019-+ ./:\0\xff"));
        assert_eq!(Value::from(&text).to_int(), canonical(&text));
    });
}

#[test]
fn values_compare_and_hash_by_text_whatever_their_variant() {
    let hasher = RandomState::new();
    let variants = |text: &'_ [u8]| [None, canonical(text).map(Value::Int)];
    for_seeds(3000, |rng| {
        let (left, right) = (inputs::element(rng, 40), inputs::element(rng, 40));
        for one in variants(&left).map(|int| int.unwrap_or(Value::Bytes(&left))) {
            assert_eq!(one.is_empty(), left.is_empty());
            assert_eq!(hasher.hash_one(one), hasher.hash_one(&left));
            assert_eq!(matches!(one.canonical(), Value::Int(_)), canonical(&left).is_some());
            assert_eq!(one.canonical(), &left);
            for other in variants(&right).map(|int| int.unwrap_or(Value::Bytes(&right))) {
                assert_eq!((one == other, one.cmp(&other)), (left == right, left.cmp(&right)));
            }
        }
    });
}

#[test]
fn every_narrow_integer_and_kind_of_text_converts() {
    assert_eq!(Value::from(u32::MAX), "4294967295");
    assert_eq!(Value::from(i8::MIN), b"-128");
    assert_eq!(Value::from(u8::MAX), &String::from("255"));
    assert_eq!(Value::default(), "");
}

#[test]
fn display_keeps_plain_text_and_pads_it() {
    assert_eq!(format!("{:>8}|{:<4}|", Value::from("café \""), Value::from(-7)), "  café \"|-7  |");
}

#[test]
fn display_escapes_what_could_drive_a_terminal_or_forge_a_line() {
    let cases: [(&[u8], &str); 6] = [
        (b"a\r\nb\t", r"a\r\nb\t"),
        (b"\x1b[2J\0\x7f", r"\u{1b}[2J\u{0}\u{7f}"),
        ("é\u{85}\u{9b}".as_bytes(), r"é\u{85}\u{9b}"),
        (b"a\xff\xc3 \xe2\x82", r"a\xff\xc3 \xe2\x82"),
        ("a\u{2028}b\u{2029}".as_bytes(), r"a\u{2028}b\u{2029}"),
        ("\u{202e}gpj.\u{2066}".as_bytes(), r"\u{202e}gpj.\u{2066}"),
    ];
    for (bytes, expected) in cases {
        assert_eq!(Value::from(bytes).to_string(), expected);
    }
}

#[test]
fn debug_is_quoted_ascii() {
    assert_eq!(format!("{:?}", Value::from("é\"\\\n")), r#""\xc3\xa9\"\\\n""#);
    assert_eq!(format!("{:?} {:?}", Value::from(5), Value::from(5).text()), r#""5" "5""#);
}

#[test]
fn a_slice_of_text_is_the_same_for_digits_and_bytes() {
    let text = i64::MIN.to_string();
    for (start, end) in (0..22).flat_map(|start| (0..22).map(move |end| (start, end))) {
        for value in [Value::from(i64::MIN), Value::from(&text)] {
            let expected = text.get(start..end).unwrap_or_default();
            assert_eq!(value.text().slice(start..end).to_str(), Some(expected));
        }
    }
}

#[test]
fn integers_convert_only_if_they_fit() {
    assert_eq!(Value::try_from(7usize), Ok(Value::Int(7)));
    assert_eq!(Value::try_from(u64::MAX >> 1), Ok(Value::Int(i64::MAX)));
    assert_eq!(Value::try_from(1u64 << 63), Err(Error::Overflow));

    assert_eq!(u8::try_from(Value::from("255")), Ok(255));
    assert_eq!(u8::try_from(Value::from(256)), Err(Error::Overflow));
    assert_eq!(u64::try_from(Value::from(-1)), Err(Error::Overflow));
    assert_eq!(i64::try_from(Value::from("007")), Err(Error::NotAnInteger));
}

#[test]
fn formatted_text_is_whole_or_refused() {
    let padded = |width| Formatted::new(format_args!("é:{:0width$}", 7));
    let (longest, usage) = heap::measure(|| padded(61));
    assert_eq!(Value::from(&longest.unwrap()), &format!("é:{:061}", 7));
    assert_eq!(usage.growth, 0);
    assert_eq!(padded(62).unwrap_err(), Error::TooLarge);
    assert_eq!(Formatted::new("x".repeat(256)).unwrap_err(), Error::TooLarge);
}
