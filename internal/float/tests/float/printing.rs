use redlet_float::{seventeen_digits, shortest};
use redlet_testkit::Rng;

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
        assert_eq!(&*seventeen_digits(score), classic.as_bytes());
        assert_eq!(&*shortest(score), modern.as_bytes());
    }
}

#[test]
fn any_printed_score_reads_back_the_same() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..5000 {
        let any = f64::from_bits(rng.u64(..));
        let ordinary = rng.f64() * 10f64.powi(rng.i32(-12..30));
        for score in [any, ordinary].into_iter().filter(|score| !score.is_nan()) {
            assert_eq!(str::from_utf8(&seventeen_digits(score)).unwrap().parse(), Ok(score));
            assert_eq!(str::from_utf8(&shortest(score)).unwrap().parse(), Ok(score));
        }
    }
}
