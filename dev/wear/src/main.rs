//! The wear figures of `cargo xtask bench`. Pass a part of the workloads' names to run only those,
//! and `--alone` to leave the peer out.

mod loads;
mod peer;
mod redlet;

use std::env;

use crate::loads::{Contender, LOADS};
use crate::peer::SequentialStorage;
use crate::redlet::Redlet;

fn main() {
    let (flags, filters): (Vec<_>, Vec<_>) = env::args().skip(1).partition(|it| it == "--alone");
    let filter = filters.concat();
    report::<4, Redlet<4>>(&filter);
    report::<16, Redlet<16>>(&filter);
    if "wear-state".contains(&filter) {
        println!("wear-state\tredlet\tbytes\t{}", size_of::<redlet_flash::Store<()>>());
    }
    if flags.is_empty() {
        report::<4, SequentialStorage<4>>(&filter);
        report::<16, SequentialStorage<16>>(&filter);
    }
}

fn report<const WRITE: usize, C: Contender<WRITE>>(filter: &str) {
    for load in LOADS {
        let workload = format!("wear-{}-{WRITE}", load.name);
        if !workload.contains(filter) {
            continue;
        }
        for (metric, value) in load.measure::<WRITE, C>() {
            println!("{workload}\t{}\t{metric}\t{value}", C::NAME);
        }
    }
}
