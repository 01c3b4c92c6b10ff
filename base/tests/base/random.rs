use redlet_base::{Prng, Random, random_below};

/// Fails if 64 equally likely outcomes are as uneven as chance makes them once in a million runs.
#[track_caller]
fn assert_uniform(mut outcome: impl FnMut() -> usize) {
    let mut counts = [0i32; 64];
    (0..64_000).for_each(|_| counts[outcome()] += 1);
    let chi_squared = counts.iter().map(|count| (count - 1000).pow(2)).sum::<i32>() / 1000;
    assert!(chi_squared < 132, "{counts:?}");
}

#[test]
fn a_seed_decides_the_sequence() {
    let sequence = |mut prng: Prng| [(); 8].map(|()| prng.next_u32());
    assert_eq!(sequence(Prng::default()), sequence(Prng::new(0)));
    assert_ne!(sequence(Prng::new(0)), sequence(Prng::new(1)));
}

#[test]
fn high_bits_low_bits_and_pairs_are_uniform_from_any_seed() {
    for seed in [0, 1, u32::MAX] {
        let prng = &mut Prng::new(seed);
        assert_uniform(|| random_below(prng, 64));
        assert_uniform(|| prng.next_u32() as usize % 64);
        assert_uniform(|| random_below(prng, 8) * 8 + random_below(prng, 8));
    }
}

#[test]
fn consecutive_seeds_start_independently() {
    let mut seeds = 0..;
    assert_uniform(|| random_below(&mut Prng::new(seeds.next().unwrap()), 64));
}

#[test]
fn the_extremes_of_a_source_stay_below_the_bound() {
    for bound in [1, 2, 1000, u32::MAX as usize] {
        assert_eq!(random_below(&mut || 0, bound), 0);
        assert_eq!(random_below(&mut || u32::MAX, bound), bound - 1);
    }
    assert_eq!(random_below(&mut || u32::MAX, 0), 0);
}
