use redlet_testkit::for_seeds;

fn sum(stored: &str, by: f64) -> String {
    let (_, text) = redlet_float::add(stored.into(), by).unwrap();
    String::from_utf8(text.to_vec()).unwrap()
}

/// The text of so many units of the 17th decimal.
fn text_of(units: i64) -> String {
    const ONE: u64 = 10u64.pow(17);
    let (sign, size) = (if units < 0 { "-" } else { "" }, units.unsigned_abs());
    let text = format!("{sign}{}.{:017}", size / ONE, size % ONE);
    text.trim_end_matches('0').trim_end_matches('.').into()
}

/// The sums are Valkey 9.1's and Redis 8.2's, and both came back to the stored text.
#[test]
fn an_increment_past_the_17th_decimal_gives_a_servers_answers() {
    for (stored, by, answer) in [
        ("0", 0.012345678901234565, "0.01234567890123457"),
        ("0", -0.012345678901234565, "-0.01234567890123457"),
        ("0", 0.023456789012345675, "0.02345678901234568"),
        ("0", 1.5e-17, "0.00000000000000002"),
        ("0", 0.0012345678901234567, "0.00123456789012346"),
        ("0", 1.234567890123456e-6, "0.00000123456789012"),
        ("1", -0.012345678901234565, "0.98765432109876543"),
        ("1", 1.23456785e-10, "1.00000000012345679"),
        ("1", 0.0012345678901234567, "1.00123456789012346"),
        ("-0.25", 0.0012345678901234567, "-0.24876543210987654"),
    ] {
        assert_eq!(sum(stored, by), answer);
        assert_eq!(sum(answer, -by), stored);
    }
}

/// A server breaks an exact tie by the error of its binary floats. In these cases it went the other
/// way, and still came back to 0.
#[test]
fn a_tie_is_within_one_unit_of_a_servers_sum() {
    for (by, servers_units) in
        [(5e-18, 0), (0.001234567890123455, 123456789012345), (1.23456785e-10, 12345678)]
    {
        assert_eq!(sum("0", by), text_of(servers_units + 1));
        assert_eq!(sum(&sum("0", by), -by), "0");
    }
}

#[test]
fn the_negative_of_an_increment_undoes_it() {
    for_seeds(3000, |rng| {
        let stored = text_of(rng.i64(..) >> rng.u8(..64));
        let by = (rng.f64() - 0.5) * 10f64.powi(rng.i32(-18..2));
        assert_eq!(sum(&sum(&stored, by), -by), stored, "by {by}");
    });
}

#[test]
fn a_sum_rounds_to_the_nearest_17th_decimal() {
    for_seeds(1000, |rng| {
        let (units, hundredths) = (rng.i64(-999..999), rng.i64(-999..999));
        if hundredths.abs() % 100 != 50 {
            let nearest = (100 * units + hundredths + 50).div_euclid(100);
            let by = format!("{hundredths}e-19").parse().unwrap();
            assert_eq!(sum(&text_of(units), by), text_of(nearest));
        }
    });
}

#[test]
fn a_sum_keeps_20_digits() {
    assert_eq!(sum("1000", 6e-17), "1000.0000000000000001");
    assert_eq!(sum("1000", 4e-17), "1000");
    assert_eq!(sum("99999999999999999999", 0.6), "100000000000000000000");
}
