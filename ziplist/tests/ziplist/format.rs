use redlet_packed_suite::bytes::{assert_defect, hex};
use redlet_packed_suite::fixtures::replay;
use redlet_testkit::script::Script;
use redlet_ziplist::{Defect, Ziplist, ZiplistFormat, ZiplistView};

use crate::model::{PlainZiplist, framed};

const HEADER: usize = 10;

#[test]
fn writes_and_reads_what_redis_writes() {
    let scripts = Script::all_in(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures")).unwrap();
    assert!(!scripts.is_empty());
    for script in scripts {
        let (list, bytes) = (replay::<PlainZiplist>(&script), script.fixture("ziplist").unwrap());
        assert_eq!(list.as_bytes(), bytes, "{}", script.path.display());
        assert_eq!(ZiplistView::new(&bytes), Ok(list.view()));
    }
}

#[test]
fn integers_are_little_endian_and_lengths_big_endian() {
    let mut list = Ziplist::new();
    list.push_back(-32769).unwrap();
    assert_eq!(list.as_bytes(), framed(&[hex("00 f0 ff 7f ff")]));
    list.replace(0, &"a".repeat(16_384)).unwrap();
    assert_eq!(list.as_bytes()[HEADER..][..6], hex("00 80 00 00 40 00"));
}

#[test]
fn wider_encodings_are_found_by_value() {
    let bytes = hex("13 00 00 00 0e 00 00 00 02 00 00 c0 01 00 04 c0 02 00 ff");
    assert_eq!(ZiplistView::new(&bytes).unwrap().find("1", 2).unwrap().peek_next().unwrap(), 2);

    let entries = ["00 02 31 32", "fe 04 00 00 00 01 78", "07 40 01 79", "04 bf 00 00 00 01 7a"];
    let bytes = framed(&entries.map(hex));
    let list = ZiplistView::new(&bytes).unwrap();
    let found = ["12", "x", "y", "z"].map(|text| list.find(text, 1).unwrap().index());
    assert_eq!(found, [0, 1, 2, 3]);
}

#[test]
fn damaged_entries_are_named() {
    let cases = [
        ("00 c1 00 00", Defect::UnknownEncoding, 1),
        ("00 ff", Defect::UnknownEncoding, 1),
        ("fe 00 00", Defect::Truncated, 0),
        ("00", Defect::Truncated, 1),
        ("00 40", Defect::Truncated, 1),
        ("00 80 ff ff ff ff", Defect::Truncated, 1),
        ("00 d0 01 02 03", Defect::Truncated, 1),
        ("01 f1", Defect::WrongBackLength, 0),
        ("00 f1 03 f1", Defect::WrongBackLength, 2),
    ];
    for (entry, defect, offset) in cases {
        assert_defect::<ZiplistFormat>(&framed(&[hex(entry)]), defect, HEADER + offset);
    }
}

#[test]
fn the_tail_offset_is_checked() {
    for entries in [vec![], vec![hex("00 f1"), hex("02 f2")]] {
        let mut bytes = framed(&entries);
        bytes[4] -= 2;
        assert_defect::<ZiplistFormat>(&bytes, Defect::WrongTail, 4);
    }
}
