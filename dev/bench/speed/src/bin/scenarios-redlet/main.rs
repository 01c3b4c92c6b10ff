//! Redlet in every scenario. They share one firmware, so little is inlined into its only caller.

#![no_std]
#![no_main]

mod contenders;
mod full;
mod growth;
mod snapshot;

use bench_speed::scenario::{addresses, cache, log, queue, ranking, registry, sessions, topics};
use contenders::{Expiring, Ours};
use redlet_dict::Dict;
use redlet_keyspace::{Expiry, Hash, Keyspace, List, SortedSet, Str};

#[cortex_m_rt::entry]
fn main() -> ! {
    bench_speed::run(|| {
        registry::measure::<Ours<Keyspace>>("redlet");
        topics::measure::<Ours<Hash>>("redlet", &[topics::ALIKE]);
        topics::measure::<Ours<Keyspace>>("redlet", &[topics::MANY, topics::BLOBS]);
        addresses::measure::<Ours<Dict<_, _>>>("redlet");
        queue::measure::<Ours<List>>("redlet", &[queue::SHORT, queue::LONG]);
        queue::measure::<Ours<Keyspace>>("redlet, by key", &[queue::LONG]);
        log::measure::<Ours<Str>>("redlet");
        ranking::measure_windows::<Ours<SortedSet>>("redlet");
        ranking::measure_boards::<Ours<SortedSet>>("redlet");
        cache::measure("redlet", |size| Expiring(full::cache(size.bytes), Expiry::Never));
        cache::measure("redlet, expiring", |size| {
            Expiring(full::cache(size.bytes), Expiry::After(3_600_000))
        });
        sessions::measure::<Ours<Keyspace>>("redlet");
        full::measure();
        snapshot::measure();
        growth::measure();
    })
}
