use redlet_listpack::{Defect, Listpack, ListpackFormat, ListpackView, Value};
use redlet_packed_suite::bytes::{assert_defect, hex};
use redlet_packed_suite::fixtures::replay;
use redlet_testkit::script::Script;

use crate::model::{PlainListpack, framed};

const HEADER: usize = 6;

/// The bytes of `value`'s entry, which must read back.
fn entry<'v>(value: impl Into<Value<'v>>) -> Vec<u8> {
    let (mut list, value) = (Listpack::new(), value.into());
    list.push_back(value).unwrap();
    let bytes = list.as_bytes();
    assert_eq!(ListpackView::new(bytes).unwrap().back(), Some(value));
    bytes[HEADER..bytes.len() - 1].into()
}

#[test]
fn writes_what_valkey_writes_and_reads_what_redis_writes() {
    let scripts = Script::all_in(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures")).unwrap();
    assert!(!scripts.is_empty());
    for script in scripts {
        let (list, name) = (replay::<PlainListpack>(&script), script.path.display());
        assert_eq!(list.as_bytes(), script.fixture("valkey.listpack").unwrap(), "{name}");

        let redis = Listpack::from_bytes(&script.fixture("redis.listpack").unwrap()).unwrap();
        assert!(redis == list && redis.iter().rev().eq(list.iter().rev()), "{name}");
        let disputed = script.path.ends_with("disputed-backlen.commands");
        assert_eq!(redis.as_bytes() != list.as_bytes(), disputed, "{name}");
    }
}

#[test]
fn negative_integers() {
    assert_eq!(entry(-1), hex("df ff 02"));
    assert_eq!(entry(-4096), hex("d0 00 02"));
    assert_eq!(entry(-4097), hex("f1 ff ef 03"));
    assert_eq!(entry(-32769), hex("f2 ff 7f ff 04"));

    let bytes = hex("13 00 00 00 03 00 df fd 02 f1 78 ec 03 f2 90 ee fe 04 ff");
    assert!(ListpackView::new(&bytes).unwrap().iter().eq([-3, -5000, -70000]));
}

#[test]
fn string_lengths_and_backlens() {
    for (len, head) in [(64, "e0 40"), (4095, "ef ff"), (4096, "f0 00 10 00 00")] {
        assert!(entry(&"a".repeat(len)).starts_with(&hex(head)), "{len}");
    }
    let backlens =
        [(125, "7f"), (126, "01 80"), (16377, "7f fe"), (16378, "7f ff"), (16379, "01 80 80")];
    for (len, backlen) in backlens {
        assert!(entry(&"a".repeat(len)).ends_with(&[vec![b'a'], hex(backlen)].concat()), "{len}");
    }
}

fn long_string(len: usize, backlen: &str) -> Vec<u8> {
    [&[0xf0], &(len as u32).to_le_bytes()[..], &vec![b'a'; len], &hex(backlen)].concat()
}

#[test]
fn both_spellings_of_a_disputed_backlen_can_be_edited_around() {
    let spellings = [
        (16_378, "7f ff"),
        (16_378, "00 ff ff"),
        (2_097_146, "7f ff ff"),
        (2_097_146, "00 ff ff ff"),
    ];
    for (len, backlen) in spellings {
        let bytes = framed(&[hex("01 01"), long_string(len, backlen), hex("02 01")]);
        let mut list = Listpack::from_bytes(&bytes).unwrap();
        assert_eq!(list.find(2, 2).unwrap().index(), 2);
        assert_eq!(list.iter().nth_back(2).unwrap(), 1);
        list.remove_range(1, 1);
        assert_eq!(list.as_bytes(), framed(&[hex("01 01"), hex("02 01")]));
    }
}

#[test]
fn wider_encodings_are_found_by_value() {
    let entries = ["f4 05 00 00 00 00 00 00 00 09", "82 31 32 03", "e0 01 78 03"];
    let bytes = framed(&entries.map(hex));
    let list = ListpackView::new(&bytes).unwrap();
    let found = ["5", "12", "x", "012"].map(|text| list.find(text, 1).map(|at| at.index()));
    assert_eq!(found, [Some(0), Some(1), Some(2), None]);
}

#[test]
fn damaged_entries_are_named() {
    let cases = [
        (hex("f5 01"), Defect::UnknownEncoding, 0),
        (hex("c0"), Defect::Truncated, 0),
        (hex("f0 01 00"), Defect::Truncated, 0),
        (hex("f0 ff ff ff ff 05"), Defect::Truncated, 0),
        (hex("83 61 61"), Defect::Truncated, 0),
        (hex("81 61"), Defect::Truncated, 2),
        (hex("81 61 03"), Defect::WrongBackLength, 2),
        (hex("81 61 82"), Defect::WrongBackLength, 2),
        (long_string(16_377, "00 ff fe"), Defect::WrongBackLength, 16_382),
    ];
    for (entry, defect, offset) in cases {
        assert_defect::<ListpackFormat>(&framed(&[entry]), defect, HEADER + offset);
    }
}
