use std::hash::{BuildHasher, RandomState};

use redlet_base::{Defect, Error, Formatted, Text, Value};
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

#[test]
fn any_u64_goes_in_and_comes_back() {
    let check = |integer: u64| {
        let digits = Text::from(integer);
        assert_eq!(digits.to_str(), Some(&*integer.to_string()));
        for value in [Value::from(&digits), Value::from(&digits).canonical()] {
            assert_eq!(u64::try_from(value), Ok(integer));
            let narrow = usize::try_from(integer).map_err(|_| Error::Overflow);
            assert_eq!(usize::try_from(value), narrow);
        }
    };
    [0, (1 << 63) - 1, 1 << 63, 10u64.pow(19) - 1, 10u64.pow(19), u64::MAX]
        .into_iter()
        .for_each(check);
    for_seeds(5000, |rng| check(rng.u64(..) >> rng.u8(..4).pow(3)));
}

#[test]
fn only_canonical_text_is_a_u64() {
    let too_large = ["18446744073709551616", "18446744073709551620", "99999999999999999999"];
    let not_canonical = ["", "00", "09223372036854775808", "+9223372036854775808", "9/", "9:"];
    for text in too_large.iter().chain(&not_canonical) {
        assert_eq!(u64::try_from(Value::from(text)), Err(Error::NotAnInteger), "{text:?}");
    }
}

#[test]
fn an_array_takes_text_of_its_own_length() {
    assert_eq!(<[u8; 2]>::try_from(Value::from(b"\0\xff")), Ok([0, 0xff]));
    assert_eq!(<[u8; 6]>::try_from(Value::from(123_456)), Ok(*b"123456"));
    for text in ["a", "abc"] {
        assert_eq!(
            <[u8; 2]>::try_from(Value::from(text)),
            Err(Error::Malformed(Defect::WrongSize))
        );
    }
}

#[test]
fn slices_outlive_the_value_that_lends_them() {
    let mut buffer = *b"shed\xff";
    let lend = |bytes| (Value::Bytes(bytes).as_bytes(), Value::Bytes(bytes).as_str());
    assert_eq!(lend(&buffer[..4]), (Some(&b"shed"[..]), Some("shed")));
    assert_eq!(lend(&buffer[4..]), (Some(&b"\xff"[..]), None));
    assert_eq!((Value::from(7).as_bytes(), Value::from(7).as_str()), (None, None));
    assert_eq!(Value::from(&mut buffer[..2]), "sh");
}

#[test]
fn concatenated_bytes_are_whole_or_refused() {
    let key = heap::full(|| Formatted::concat(&Formatted::concat("a:", b"\0\xff")?, -7)).unwrap();
    assert_eq!(key.as_ref(), b"a:\0\xff-7");
    assert_eq!(Formatted::concat(&[1; 60], &[1; 4]).unwrap().as_ref(), [1; 64]);
    assert_eq!(Formatted::concat(&[1; 60], &[1; 5]).unwrap_err(), Error::TooLarge);
    assert_eq!(Formatted::concat(&[1; 65], "").unwrap_err(), Error::TooLarge);
}
