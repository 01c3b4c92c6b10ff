//! The parser against the standard library's parser.

use redlet_base::{Error, Value};
use redlet_float::{parse, parse_saturating, parse_value};
use redlet_testkit::for_seeds;
use redlet_testkit::inputs::{integer, pick};

#[track_caller]
fn check(text: &str) {
    let significand = text.split(['e', 'E']).next().unwrap();
    let is_nonzero = significand.contains(|digit| ('1'..='9').contains(&digit));
    let expected = text
        .parse::<f64>()
        .ok()
        .filter(|float| !float.is_nan() && !(is_nonzero && (float.is_infinite() || *float == 0.0)));
    assert_eq!(parse(text.as_bytes()).map(f64::to_bits), expected.map(f64::to_bits), "{text:?}");
    let from_value = parse_value(Value::Bytes(text.as_bytes())).map(f64::to_bits);
    assert_eq!(from_value, expected.map(f64::to_bits).ok_or(Error::NotAFloat), "{text:?}");
    let rounded = text.parse::<f64>().ok().filter(|float| !float.is_nan()).map(f64::to_bits);
    assert_eq!(parse_saturating(text.as_bytes()).map(f64::to_bits), rounded, "{text:?}");
}

/// The decimal digits of `integer` × `base`^`power`.
fn digits_of(integer: u64, base: u64, power: u32) -> String {
    const GROUP: u64 = 1_000_000_000_000_000_000;
    let mut groups = vec![integer];
    for _ in 0..power {
        let mut carry = 0;
        for group in &mut groups {
            let product = *group * base + carry;
            (*group, carry) = (product % GROUP, product / GROUP);
        }
        groups.extend((carry > 0).then_some(carry));
    }
    groups.iter().rev().map(|group| format!("{group:018}")).collect()
}

#[test]
fn takes_the_same_spellings() {
    let parts =
        ["", "+", "-", ".", "0", "00", "1", "25", "e", "E", "400", " ", "inf", "inity", "NaN"];
    for_seeds(5000, |rng| check(&(0..rng.u8(..6)).map(|_| pick(rng, &parts)).collect::<String>()));
    for text in ["INFINITY", "0e99999999999999999999", "1e-99999999999999999999", "1_0", "0x10"] {
        check(text);
    }
}

#[test]
fn an_integer_rounds_as_its_text_does() {
    for_seeds(300, |rng| {
        let integer = if rng.bool() { integer(rng) } else { rng.i64(..) };
        assert_eq!(parse_value(Value::Int(integer)).ok(), integer.to_string().parse().ok());
    });
}

#[test]
fn rounds_any_digits_at_any_exponent() {
    for_seeds(3000, |rng| {
        let digits: String = (0..rng.u8(1..25)).map(|_| rng.digit(10)).collect();
        let (whole, fraction) = digits.split_at(rng.u32(..=digits.len() as u32) as usize);
        let exponent = if rng.bool() { rng.i32(-25..25) } else { rng.i32(-345..315) };
        check(&format!("{whole}.{fraction}e{exponent}"));
    });
}

#[test]
fn breaks_ties_to_even_however_late_the_deciding_digit() {
    let check_halfway_above = |bits: u64| {
        let (biased, fraction) = ((bits >> 52) as i32, bits & ((1 << 52) - 1));
        let odd = 2 * (fraction | u64::from(biased > 0) << 52) + 1;
        let power = biased.max(1) - 1076;
        let digits = digits_of(odd, if power < 0 { 5 } else { 2 }, power.unsigned_abs());
        let exponent = power.min(0);
        check(&format!("{digits}e{exponent}"));
        check(&format!("{digits}.{:0900}e{exponent}", 0));
        check(&format!("{digits}.{:0900}e{exponent}", 1));
        check(&format!("{}e{}", &digits[..digits.len() - 1], exponent + 1));
    };
    let (normal, largest) = (f64::MIN_POSITIVE.to_bits(), f64::MAX.to_bits());
    for bits in [0, 1, 2, normal - 1, normal, 2 * normal - 1, largest - 1, largest] {
        check_halfway_above(bits);
    }
    for_seeds(60, |rng| check_halfway_above(rng.u64(..largest)));
}
