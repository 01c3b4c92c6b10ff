use redlet_base::score::{decode, encode, is_nan, order_key};
use redlet_testkit::{Rng, for_seeds, inputs};

fn any_double(rng: &mut Rng) -> f64 {
    if rng.bool() { inputs::score(rng) } else { f64::from_bits(rng.u64(..)) }
}

#[test]
fn keys_order_as_doubles_do() {
    assert_eq!(order_key(-0.0), order_key(0.0));
    for_seeds(5000, |rng| {
        let (left, right) = (any_double(rng), any_double(rng));
        if let Some(order) = left.partial_cmp(&right) {
            assert_eq!(order_key(left).cmp(&order_key(right)), order, "{left} and {right}");
        }
        assert_eq!(encode(left).cmp(&encode(right)), left.total_cmp(&right));
        assert_eq!(decode(encode(left)).to_bits(), left.to_bits());
    });
}

#[test]
fn nan_is_told_from_its_neighbours() {
    let infinity = f64::INFINITY.to_bits();
    for bits in [0, infinity - 1, infinity, infinity + 1, f64::NAN.to_bits(), u64::MAX >> 1] {
        for score in [f64::from_bits(bits), -f64::from_bits(bits)] {
            assert_eq!(is_nan(score), score.is_nan(), "{bits:x}");
        }
    }
}
