//! What Redlet's host tests share. Linking this crate installs its allocator.

#[allow(unsafe_code)]
mod allocator;
pub mod heap;
pub mod inputs;
pub mod script;
pub mod unwind;

pub use fastrand::Rng;

/// Runs `test` once for each of `count` seeds, and names the seed if it panics.
///
/// `REDLET_SEED=N` runs that seed alone.
pub fn for_seeds(count: u64, mut test: impl FnMut(&mut Rng)) {
    struct NameOnPanic(u64);

    impl Drop for NameOnPanic {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("repeat this with REDLET_SEED={}", self.0);
            }
        }
    }

    let seeds = match std::env::var("REDLET_SEED") {
        Ok(seed) => {
            let seed = seed.parse().expect("REDLET_SEED must be a whole number");
            seed..=seed
        }
        Err(_) => 1..=count,
    };
    for seed in seeds {
        let _guard = NameOnPanic(seed);
        test(&mut Rng::with_seed(seed));
    }
}
