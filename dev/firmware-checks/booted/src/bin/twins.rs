//! Runs a keyspace under a budget beside a twin with none, where pointers have 32 bits.

#![no_std]
#![no_main]

use booted::heap;
use fastrand::Rng;
use redlet_keyspace::Error;
use redlet_twins::Tally;

const SEEDS: u64 = 400;
/// Few enough that both keyspaces, their copies and a snapshot fit the heap.
const STEPS: usize = 110;

board::entry!(main);

fn main() -> Result<(), Error> {
    booted::init_heap!(116 * 1024);
    let mut tally = Tally::default();
    for seed in 1..=SEEDS {
        redlet_twins::round(&mut Rng::with_seed(seed), STEPS, &mut tally);
        assert_eq!((heap::used(), heap::refusals()), (0, 0), "seed {seed}");
    }
    tally.assert_all_were_seen();
    defmt::println!("{} writes fitted to the byte on {}", tally.exact_fits, board::NAME);
    Ok(())
}
