use std::collections::HashSet;
use std::hash::{BuildHasher, Hasher};

use redlet_base::DefaultHashBuilder;
use redlet_testkit::Rng;

const HASHER: DefaultHashBuilder = DefaultHashBuilder::new();
const KEYS: u32 = 8192;

fn hash_bytes(bytes: &[u8]) -> u64 {
    let mut hasher = HASHER.build_hasher();
    hasher.write(bytes);
    hasher.finish()
}

/// Each byte of the hashes must be no lumpier than random bytes would be.
#[track_caller]
fn assert_spread(hash: impl Fn(u32) -> u64) {
    let hashes: Vec<_> = (0..KEYS).map(hash).collect();
    let expected = f64::from(KEYS) / 256.0;
    for shift in (0..64).step_by(8) {
        let mut counts = [0.0; 256];
        hashes.iter().for_each(|hash| counts[usize::from((hash >> shift) as u8)] += 1.0);
        let chi_squared: f64 =
            counts.iter().map(|count| (count - expected).powi(2) / expected).sum();
        // The mean is 255, and this is five standard deviations more.
        assert!(chi_squared < 368.0, "{chi_squared} at bit {shift}");
    }
}

#[test]
fn regular_keys_spread_evenly() {
    assert_spread(|n| hash_bytes(n.to_string().as_bytes()));
    assert_spread(|n| hash_bytes(format!("dev:{n:05}").as_bytes()));
    assert_spread(|n| hash_bytes(format!("{n:04x}/sensor/temperature").as_bytes()));
    assert_spread(|n| HASHER.hash_one(n as u16));
    assert_spread(|n| HASHER.hash_one((n as u8, (n >> 8) as u8)));
    for shift in [0, 4, 12, 19] {
        assert_spread(|n| HASHER.hash_one(n << shift));
        assert_spread(|n| HASHER.hash_one(u64::from(n) << (32 + shift)));
    }
}

#[test]
fn both_halves_of_the_seed_count() {
    for shift in [0, 32] {
        assert_spread(|n| DefaultHashBuilder::with_seed(u64::from(n) << shift).hash_one("key"));
    }
}

#[test]
fn the_length_counts() {
    let runs =
        [0, 1, b'a', 0xff].into_iter().flat_map(|byte| (1..=64).map(move |len| vec![byte; len]));
    let hashes: HashSet<_> = runs.chain([vec![]]).map(|run| hash_bytes(&run)).collect();
    assert_eq!(hashes.len(), 4 * 64 + 1);
}

#[test]
fn each_bit_of_a_key_flips_each_bit_of_its_hash_about_half_the_time() {
    const TRIALS: usize = 200;
    let mut rng = Rng::with_seed(1);
    for len in [3, 4, 9] {
        for bit in 0..len * 8 {
            let mut flip = || {
                let mut key: Vec<_> = (0..len).map(|_| rng.u8(..)).collect();
                let before = hash_bytes(&key);
                key[bit / 8] ^= 1 << (bit % 8);
                before ^ hash_bytes(&key)
            };
            let changes: Vec<_> = (0..TRIALS).map(|_| flip()).collect();
            for output in 0..32 {
                let flips = changes.iter().filter(|&change| change >> output & 1 == 1).count();
                assert!((60..=140).contains(&flips), "bit {bit} of {len} bytes: {flips}");
            }
        }
    }
}
