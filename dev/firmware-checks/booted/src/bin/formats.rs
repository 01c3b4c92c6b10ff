//! Logs a value of each type whose `defmt::Format` is not derived.
//!
//! Only the host can decode a log, so each value follows the text that it should decode to, and the
//! host compares the two lines.

#![no_std]
#![no_main]

use redlet_dict::{BytesDict, Dict, DictSet, KeyDict};
use redlet_intset::Intset;
use redlet_keyspace::Keyspace;
use redlet_linkedlist::LinkedList;
use redlet_listpack::Listpack;
use redlet_object::{
    Encoding, Error, Formatted, Hash, List, Modern, Object, Rejected, ScoreText, Set, Shared,
    SortedSet, Str, Value,
};
use redlet_sds::Sds;
use redlet_skiplist::{SkipList, SkipMap};
use redlet_ziplist::Ziplist;

board::entry!(main);

fn main() -> Result<(), Error> {
    booted::init_heap!(8 * 1024);
    values()?;
    structures()?;
    objects()
}

fn log(expected: &str, value: impl defmt::Format) {
    defmt::println!("{=str}", expected);
    defmt::println!("{}", value);
}

fn values() -> Result<(), Error> {
    log("-7", Value::Int(-7));
    log(r#"b"a\n\xff""#, Value::Bytes(b"a\n\xff"));
    log(r#"b"-7""#, Value::Int(-7).text());
    log(r#"b"21.5""#, Formatted::new("21.5")?);
    log("TooLarge", Rejected::new(Error::TooLarge, 1));
    log("0.25", ScoreText::new::<Modern>(0.25));
    log("listpack", Encoding::Listpack);
    Ok(())
}

/// The types that have no order hold one entry each.
fn structures() -> Result<(), Error> {
    log(r#"b"pump""#, Sds::try_from("pump")?);
    let (mut listpack, mut ziplist, mut intset) = (Listpack::new(), Ziplist::new(), Intset::new());
    log("[]", &listpack);
    listpack.try_extend(["a", "2", "c"])?;
    ziplist.try_extend(["a", "2"])?;
    intset.try_extend([5, 70_000, -1])?;
    log(r#"[b"a", 2, b"c"]"#, listpack);
    log(r#"[b"a", 2]"#, ziplist);
    log("{-1, 5, 70000}", intset);
    log("[3, 1, 2]", LinkedList::try_from_iter([3, 1, 2])?);
    log(r#"{b"k": b"v"}"#, BytesDict::try_from_iter([("k", "v")])?);
    log(r#"{b"k": 1}"#, KeyDict::try_from_iter([("k", 1)])?);
    log("{1: true}", Dict::try_from_iter([(1, true)])?);
    log("{1}", DictSet::try_from_iter([1])?);
    log(r#"{b"b": 0.5, b"a": 1.5}"#, SkipList::try_from_iter([("a", 1.5), ("b", 0.5)])?);
    log(r#"{b"a": (4, true)}"#, SkipMap::try_from_iter([("a", 4_u64, true)])?);
    Ok(())
}

fn objects() -> Result<(), Error> {
    let (mut list, mut hash, mut set, mut sorted) =
        (List::new(), Hash::new(), Set::new(), SortedSet::new());
    list.try_extend(["a", "2"])?;
    hash.try_extend([("f", "1"), ("g", "v")])?;
    set.try_extend([2, 1])?;
    sorted.try_extend([("a", 1.5), ("b", 0.5)])?;
    log(r#"b"on""#, Str::try_from_value("on")?);
    log(r#"[b"a", 2]"#, &list);
    log(r#"{b"f": 1, b"g": b"v"}"#, hash);
    log("{1, 2}", &set);
    log(r#"{b"b": 0.5, b"a": 1.5}"#, sorted);
    log("Set({1, 2})", Object::from(set));
    log(r#"List([b"a", 2])"#, Shared::new(list.into())?);

    let mut keys = Keyspace::new();
    log("{}", &keys);
    keys.set("pump", "on")?;
    log(r#"{b"pump": String(b"on")}"#, &keys);
    Ok(())
}
