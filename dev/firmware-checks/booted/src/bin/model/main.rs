//! Runs seeded random operations on every structure and type, beside a plain model.
//!
//! It fits the 16 KiB of the smallest board. To cover a new crate, add a module and a line to `main`.

#![no_std]
#![no_main]

mod inputs;
mod keyspace;
mod rdb;
mod sequences;
mod strings;
mod tables;

use core::marker::PhantomData;

use booted::heap;
use fastrand::Rng;
use redlet_dict::{BytesDict, Dict, DictSet, KeyDict};
use redlet_intset::Intset;
use redlet_linkedlist::LinkedList;
use redlet_listpack::Listpack;
use redlet_object::{
    BaseProfile, Classic, DefaultHashBuilder, Embedded, Encoding, Error, Hash, Limits, List,
    Modern, Profile, Set, SortedSet, Str, Value,
};
use redlet_sds::Sds;
use redlet_skiplist::SkipList;
use redlet_ziplist::Ziplist;

const ROUNDS: usize = 40;
const STEPS_PER_ROUND: usize = 120;

/// One round, on a fresh value. It returns the encoding that the value ended in, if it has any.
type Round = fn(&mut Rng) -> Result<Option<Encoding>, Error>;

board::entry!(main);

fn main() -> Result<(), Error> {
    booted::init_heap!(8 * 1024);
    test("sds", strings::round::<Sds>, &[])?;
    test("ziplist", sequences::round::<Ziplist>, &[])?;
    test("listpack", sequences::round::<Listpack>, &[])?;
    test("linkedlist", sequences::round::<LinkedList<Value>>, &[])?;
    test("intset", tables::round::<Intset>, &[])?;
    test("dict", tables::round::<Dict<Value, i64>>, &[])?;
    test("dict set", tables::round::<DictSet<Value>>, &[])?;
    test("bytes dict", tables::round::<BytesDict>, &[])?;
    test("key dict", tables::round::<KeyDict<i64>>, &[])?;
    test("skiplist", tables::round::<SkipList>, &[])?;
    test_types::<Embedded>("Embedded", Encoding::Listpack, Encoding::Quicklist)?;
    test_types::<Modern>("Modern", Encoding::Listpack, Encoding::Quicklist)?;
    test_types::<Classic>("Classic", Encoding::Ziplist, Encoding::Linkedlist)?;
    test("rdb", rdb::round, &[Encoding::Listpack, Encoding::Hashtable, Encoding::Skiplist])?;
    test("keyspace", keyspace::round, &[])?;
    [2048, 5120].into_iter().try_for_each(keyspace::reload_when_full)?;
    defmt::println!("the model test passed on {}", board::NAME);
    Ok(())
}

fn test_types<B: BaseProfile>(name: &str, packed: Encoding, long: Encoding) -> Result<(), Error> {
    use Encoding::{Embstr, Hashtable, Int, Intset, Raw, Skiplist};
    defmt::println!("the {} profile:", name);
    test("  string", strings::round::<Str<Small<B>>>, &[Int, Embstr, Raw])?;
    test("  list", sequences::round::<List<Small<B>>>, &[packed, long])?;
    test("  hash", tables::round::<Hash<Small<B>>>, &[packed, Hashtable])?;
    test("  set", tables::round::<Set<Small<B>>>, &[Intset, Hashtable])?;
    test("  sorted set", tables::round::<SortedSet<Small<B>>>, &[packed, Skiplist])
}

/// Runs `round` with each seed. Nothing may leak, and each of `encodings` must have been reached.
fn test(name: &str, round: Round, encodings: &[Encoding]) -> Result<(), Error> {
    defmt::println!("{}", name);
    let mut reached = [None; ROUNDS];
    for (seed, encoding) in (1..).zip(&mut reached) {
        *encoding = round(&mut Rng::with_seed(seed))?;
        assert_eq!(heap::used(), 0, "seed {seed} leaked");
    }
    for &encoding in encodings {
        assert!(reached.contains(&Some(encoding)), "no round ended in {encoding}");
    }
    Ok(())
}

/// The profile `B`, with limits that a few elements cross.
struct Small<B>(PhantomData<B>);

impl<B: BaseProfile> Profile for Small<B> {
    type Base = B;
    type Hasher = DefaultHashBuilder;

    fn limits() -> Limits {
        let mut limits = B::limits();
        limits.list_entries = 8;
        limits.hash_entries = 8;
        limits.intset_entries = 8;
        limits.set_entries = limits.set_entries.min(10);
        limits.sorted_set_entries = 8;
        limits
    }

    fn hasher() -> DefaultHashBuilder {
        DefaultHashBuilder::new()
    }
}
