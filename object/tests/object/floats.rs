use redlet_object::{Classic, Embedded, Error, Hash, Modern, ScoreText, Str};
use redlet_object::{parse_float, parse_float_saturating};
use redlet_testkit::heap;

#[test]
fn each_profile_prints_scores_as_its_server_does() {
    assert_eq!(&*ScoreText::new::<Classic>(1.5e-7), "1.4999999999999999e-07");
    assert_eq!(&*ScoreText::new::<Modern>(1.5e-7), "1.5e-7");
    assert_eq!(&*ScoreText::new::<Embedded>(1.5e-7), "1.5e-7");
}

#[test]
fn parsing_takes_and_refuses_what_redis_does() {
    let numbers = [("infinity", f64::INFINITY), ("+INF", f64::INFINITY), (".5", 0.5), ("5.", 5.0)];
    for (text, number) in numbers.into_iter().chain([("0e999", 0.0), ("5e-324", 5e-324)]) {
        assert_eq!(parse_float(text), Ok(number));
    }
    for text in ["", "nan", "1e400", "1e-400", " 1", "1 ", "1,5", "e5", ".", "1\0"] {
        assert_eq!(parse_float(text), Err(Error::NotAFloat), "{text:?}");
    }
}

#[test]
fn a_bound_may_round_to_zero_or_infinity() {
    for text in ["1e400", "-1.8e308", "1e-400", "-2e-324", "3e-324", "1.5", "-inf", "1e"] {
        let bound = parse_float_saturating(text).ok();
        assert_eq!(bound.map(f64::to_bits), text.parse().ok().map(f64::to_bits), "{text}");
    }
    assert_eq!(parse_float_saturating(i64::MIN), Ok(i64::MIN as f64));
    assert_eq!(parse_float_saturating("nan"), Err(Error::NotAFloat));
}

#[test]
fn adding_floats_gives_the_text_that_people_expect() {
    let largest = format!("-17976931348623157{}", "0".repeat(292));
    for (stored, by, sum) in [
        ("0.1", 0.2, "0.3"),
        ("10.5", 0.1, "10.6"),
        ("5.0e3", 2.0e2, "5200"),
        ("1", -1.0, "0"),
        ("-0.5", 0.25, "-0.25"),
        ("9007199254740993", 2.0, "9007199254740995"),
        ("0", 1e-17, "0.00000000000000001"),
        ("0", -6e-18, "-0.00000000000000001"),
        ("0", -1e-300, "0"),
        ("1e-300", f64::MIN, &largest),
    ] {
        let (mut string, mut hash) = (Str::try_from_value(stored).unwrap(), Hash::new());
        hash.insert("field", stored).unwrap();
        assert_eq!(string.increment_float(by), Ok(sum.parse().unwrap()));
        assert_eq!(hash.increment_float("field", by), Ok(sum.parse().unwrap()));
        assert_eq!((string.get(), hash.get("field")), (sum.into(), Some(sum.into())));
    }
}

#[test]
fn an_increment_and_its_negative_leave_what_a_server_does() {
    let (mut string, mut hash) = (Str::try_from_value(0).unwrap(), Hash::new());
    for (by, sum) in [(0.012345678901234565, "0.01234567890123457"), (-0.012345678901234565, "0")] {
        string.increment_float(by).unwrap();
        hash.increment_float("field", by).unwrap();
        assert_eq!((string.get(), hash.get("field")), (sum.into(), Some(sum.into())));
    }
}

#[test]
fn a_refused_addition_changes_nothing() {
    for (stored, by, error) in [
        ("abc", 1.0, Error::NotAFloat),
        ("1e308", 1e308, Error::Overflow),
        ("1", f64::INFINITY, Error::Overflow),
        ("1", f64::NAN, Error::NotANumber),
        ("1", 1e-15, Error::OutOfMemory),
    ] {
        let mut string = Str::try_from_value(stored).unwrap();
        assert_eq!(heap::full(|| string.increment_float(by)), Err(error));
        assert_eq!(string.get(), stored);
    }
}
