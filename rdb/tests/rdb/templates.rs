//! Hashes whose field names are stored apart from their values.

use redlet_rdb::object::Embedded;
use redlet_rdb::{Defect, ErrorKind, FileReader};
use redlet_testkit::{for_seeds, heap};

use crate::bytes::{Trickle, file, hex, restore};
use crate::model::{Bytes, Model, keys, load};

/// Template 5, which has the names `f` and `g`.
const TEMPLATE: &str = "f2 05 02 01 'f 01 'g";

/// A listpack as a string, given how many `entries` it has.
fn listpack(count: u8, entries: &str) -> String {
    let len = hex(entries).len() + 7;
    format!("{len:02x} {len:02x} 00 00 00 {count:02x} 00 {entries} ff")
}

fn long_number(number: u64) -> String {
    number.to_be_bytes().iter().fold("81".into(), |words, byte| format!("{words} {byte:02x}"))
}

/// A file of `count` templates, each with one name of 40 bytes.
fn many_templates(count: u64) -> Bytes {
    let records = (0..count).map(|id| format!("f2 {} 01 28 n*40 ", long_number(id)));
    file("REDIS0015", &records.collect::<String>())
}

#[test]
fn templates_have_any_ids_in_any_order_and_may_come_between_keys() {
    for_seeds(10, |rng| {
        // Shifted ids share their low bits, on which the table branches first.
        let mut ids: Vec<u64> = (0..40).map(|_| rng.u64(..) << rng.u8(..64)).collect();
        ids.extend([0, 1 << 60, u64::MAX]);
        ids.sort();
        ids.dedup();
        rng.shuffle(&mut ids);
        let (mut records, mut expected) = (String::new(), Vec::new());
        for (index, &id) in ids.iter().enumerate() {
            let used = rng.usize(..=index);
            let [id, used_id] = [id, ids[used]].map(long_number);
            records += &format!("f2 {id} 01 c0 {index:02x}  1f 01 'i 01 01 01 'x 01 'y ");
            records += &format!("fe {:02x} 20 01 'k {used_id} 01 'v ", index % 3);
            expected.push((b"i".into(), Model::parse("hash x y")));
            expected.push((b"k".into(), Model::parse(&format!("hash {used} v"))));
        }
        let bytes = file("REDIS0015", &records);
        assert_eq!(keys(&bytes[..]).unwrap().len(), expected.len());
        assert_eq!(load::<Embedded>(&bytes[..]), Ok(expected));
    });
}

#[test]
fn names_what_is_wrong_with_a_template_or_its_use() {
    use ErrorKind::{Duplicate, Malformed, Template};
    let packed = |count, entries| format!("1e 01 'k {}", listpack(count, entries));
    let cases = [
        ("20 01 'k 06 00 00".into(), Template),
        (packed(3, "06 01 01 01 02 01"), Template),
        (packed(3, "df ff 02 01 01 02 01"), Template),
        (packed(3, "81 '5 02 01 01 02 01"), Template),
        (packed(0, ""), Template),
        (packed(2, "05 01 01 01"), Malformed(Defect::WrongCount)),
        (packed(4, "05 01 01 01 02 01 03 01"), Malformed(Defect::WrongCount)),
        ("f2 05 01 01 'h".into(), Template),
        ("f2 06 00".into(), Template),
        ("f2 06 02 01 '7 c0 07".into(), Duplicate),
        ("f2 06 02 01 'b 01 'a".into(), Malformed(Defect::OutOfOrder)),
        ("f2 06 02 02 'aa 01 'b".into(), Malformed(Defect::OutOfOrder)),
    ];
    for (records, kind) in cases {
        // -1 must not find the template whose id has the same bits.
        let last = format!("f2 {} 02 01 'f 01 'g", long_number(u64::MAX));
        let bytes = file("REDIS0015", &format!("{TEMPLATE} {last} {records}"));
        assert_eq!(load::<Embedded>(&bytes[..]).unwrap_err().kind(), kind, "{records}");
    }
}

#[test]
fn a_payload_must_bring_its_own_names() {
    use ErrorKind::{Duplicate, Malformed, Template, UnknownType};
    let cases = [
        ("20 05 01 'a".into(), Template),
        (format!("1e {}", listpack(2, "05 01 01 01")), Template),
        (format!("{TEMPLATE} 20 05 00 00"), UnknownType(242)),
        ("1f 02 01 01 'f 00".into(), Malformed(Defect::UnknownEncoding)),
        ("1f 01 00".into(), Template),
        (format!("1f 00 {}", listpack(0, "")), Template),
        ("1f 01 02 01 'f 01 'f 00 00".into(), Duplicate),
        (format!("1f 00 {} 00 00", listpack(2, "02 01 01 01")), Malformed(Defect::OutOfOrder)),
        (format!("1d 01 01 01 'f {}", listpack(2, "81 'a 02 01 01")), Template),
        (format!("1d 01 01 01 'f {}", listpack(1, "00 01")), Malformed(Defect::WrongCount)),
    ];
    for (value, kind) in cases {
        assert_eq!(restore(&hex(&value)), Err(kind), "{value}");
    }
}

#[test]
fn the_table_is_bounded_by_the_readers_limit() {
    let read = |bytes: &[u8], max_len| {
        let mut file = FileReader::new(Trickle(bytes, 64)).max_len(max_len);
        let (result, usage) = heap::measure(|| file.next_record().map(|record| record.is_none()));
        assert!(usage.largest <= 2 * max_len.max(4096), "{usage:?}");
        result.map_err(|error| error.kind())
    };
    assert_eq!(read(&many_templates(60), 40), Ok(true));
    assert_eq!(read(&many_templates(1), 39), Err(ErrorKind::TooLarge));
    assert_eq!(read(&many_templates(500), 40), Err(ErrorKind::TooLarge));
    assert_eq!(read(&many_templates(500), 20_000), Err(ErrorKind::TooLarge));
    assert_eq!(read(&many_templates(500), 40_000), Ok(true));
    let huge_count = hex(&format!("'REDIS0015 f2 00 {} 01 'f", long_number(u64::MAX)));
    assert_eq!(read(&huge_count, 40), Err(ErrorKind::Truncated));
}

#[test]
fn the_table_is_freed_when_the_load_ends_and_before_the_reader_is_dropped() {
    let bytes = many_templates(20);
    for (bytes, is_whole) in [(&bytes[..], true), (&bytes[..bytes.len() / 2], false)] {
        let mut file = FileReader::new(bytes);
        heap::assert_no_leak(|| assert_eq!(file.next_record().is_ok(), is_whole));
    }
}
