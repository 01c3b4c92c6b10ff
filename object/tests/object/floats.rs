use redlet_object::{Classic, Error, Hash, Modern, ScoreText, Str, parse_float};
use redlet_testkit::{Rng, heap};

#[test]
fn scores_print_as_the_servers_print_them() {
    for (score, classic, modern) in [
        (1e17, "1e+17", "100000000000000000"),
        (1e19, "1e+19", "1e+19"),
        (1.5e-7, "1.4999999999999999e-07", "1.5e-7"),
        (1e-5, "1.0000000000000001e-05", "0.00001"),
        (1.234e-4, "0.00012339999999999999", "1.234e-4"),
        (0.001234567, "0.001234567", "0.001234567"),
        (1234567.1234567, "1234567.1234567", "1.2345671234567e+6"),
        (-2.5, "-2.5", "-2.5"),
        (-0.0, "-0", "-0"),
        (f64::NEG_INFINITY, "-inf", "-inf"),
        (f64::MIN, "-1.7976931348623157e+308", "-1.7976931348623157e+308"),
        (5e-324, "4.9406564584124654e-324", "5e-324"),
    ] {
        assert_eq!(&*ScoreText::new::<Classic>(score), classic);
        assert_eq!(&*ScoreText::new::<Modern>(score), modern);
    }
}

#[test]
fn any_printed_score_reads_back_the_same() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..5000 {
        let any = f64::from_bits(rng.u64(..));
        let ordinary = rng.f64() * 10f64.powi(rng.i32(-12..30));
        for score in [any, ordinary].into_iter().filter(|score| !score.is_nan()) {
            assert_eq!(ScoreText::new::<Classic>(score).parse(), Ok(score));
            assert_eq!(ScoreText::new::<Modern>(score).parse(), Ok(score));
        }
    }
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
        let bound = redlet_object::parse_saturating(text.as_bytes());
        assert_eq!(bound.map(f64::to_bits), text.parse().ok().map(f64::to_bits), "{text}");
    }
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
