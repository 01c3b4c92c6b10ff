use redlet_float::{seventeen_digits, shortest, whole};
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

#[test]
fn a_score_is_whole_if_it_survives_a_cast_and_is_within_two_to_the_62() {
    let powers = (-2..66).map(|power| 2f64.powi(power));
    let near = powers.flat_map(|x| [x, x.next_up(), x.next_down(), x + 1.0, x + 0.5, x * 1.5]);
    for score in near.chain([0.0, 5e-324, f64::INFINITY, f64::NAN]).flat_map(|x| [x, -x]) {
        let cast = score as i64;
        let expected = (cast.unsigned_abs() <= 1 << 62 && cast as f64 == score).then_some(cast);
        assert_eq!(whole(score), expected, "{score}");
    }
}
