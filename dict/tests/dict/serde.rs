use std::fmt::Debug;

use redlet_dict::{BytesDict, Dict, DictSet, KeyDict};
use redlet_testkit::heap;
use serde::de::value::{Error, MapDeserializer};
use serde::de::{DeserializeOwned, IntoDeserializer};
use serde::{Deserialize, Serialize};

use crate::squares;

/// Reads `bytes`, which hold one entry, and writes them again.
fn from_format<T: Serialize + DeserializeOwned>(bytes: &[u8]) -> T {
    let value = postcard::from_bytes(bytes).unwrap();
    assert_eq!(postcard::to_slice(&value, &mut [0; 16]).unwrap(), bytes);
    value
}

#[test]
fn the_bytes_are_those_of_a_map_or_a_sequence() {
    assert_eq!(from_format::<BytesDict>(b"\x01\x02id\x0242").get("id"), Some(&b"42"[..]));
    assert_eq!(from_format::<KeyDict<u8>>(b"\x01\x02id\x07").get("id"), Some(&7));
    assert_eq!(from_format::<Dict<u8, bool>>(&[1, 9, 1]).get(&9), Some(&true));
    assert!(from_format::<DictSet<u8>>(&[1, 9]).contains(&9));
}

fn survives_refusals<T: Serialize + DeserializeOwned + PartialEq + Debug>(original: T) {
    let mut buffer = [0; 1024];
    let bytes = &*postcard::to_slice(&original, &mut buffer).unwrap();
    let failures = heap::fail_each_allocation(
        || (),
        |()| postcard::from_bytes::<T>(bytes),
        |(), result| match result {
            Ok(copy) => assert_eq!(copy, original),
            Err(error) => assert_eq!(error, postcard::Error::SerdeDeCustom),
        },
    );
    assert!(failures > 0);
    assert!(postcard::from_bytes::<T>(&bytes[..bytes.len() - 1]).is_err());
}

#[test]
fn a_round_trip_gives_an_equal_container_or_an_error() {
    let (mut bytes, mut keyed, mut set) = (BytesDict::new(), KeyDict::new(), DictSet::new());
    bytes.try_extend(squares(0..50)).unwrap();
    keyed.try_extend(squares(0..50)).unwrap();
    set.try_extend(0..50_u32).unwrap();
    survives_refusals(bytes);
    survives_refusals(keyed);
    survives_refusals(set);
    survives_refusals(squares(0..50));
}

#[test]
fn a_huge_declared_count_reserves_nothing() {
    let (result, usage) = heap::measure(|| postcard::from_bytes::<BytesDict>(b"\xff\xff\xff\x7f"));
    assert_eq!((result.is_err(), usage.requests), (true, 0));
}

#[test]
fn text_and_lists_of_bytes_need_not_outlive_the_call() {
    let value = serde::de::value::SeqDeserializer::<_, Error>::new([0xff_u8, 0].into_iter());
    let entries = [(IntoDeserializer::<Error>::into_deserializer("key"), value)];
    let dict: BytesDict =
        Deserialize::deserialize(MapDeserializer::new(entries.into_iter())).unwrap();
    assert_eq!(dict.get("key"), Some(&[0xff, 0][..]));
}
