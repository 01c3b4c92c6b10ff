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

#[test]
fn the_negative_of_an_increment_undoes_it() {
    let by = 0.012345678901234565;
    assert_eq!(sum(&sum("0", by), -by), "0");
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
