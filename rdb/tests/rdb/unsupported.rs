//! What Redlet does not store is named, and can be skipped.

use redlet_rdb::Unsupported::{self, Array, FieldExpiry, Function, Module, ModuleData, Stream};
use redlet_rdb::object::kinds::{Hashes, Kinds, Lists, Sets, SortedSets, Strings};
use redlet_rdb::object::{Embedded, Kind};
use redlet_rdb::{Defect, ErrorKind, FileReader, PayloadReader};

use crate::bytes::{file, hex, payload, restore};
use crate::damage::small_files;
use crate::encodings::VALUES;
use crate::model::{Model, keys};

/// A header, a record and its kind. `t*8` is a time, and `i*16` a stream id.
pub(crate) const RECORDS: &[(&str, &str, Unsupported)] = &[
    (
        "REDIS0009",
        "0f 01 'k 01 10 i*16 02 'lp 01 05 00  01 01 'g 05 00 01 i*16 t*8 01  01 01 'c t*8 01 i*16",
        Stream,
    ),
    (
        "REDIS0010",
        "13 01 'k 00 00 05 00 05 00 05 00 01  01 01 'g 05 00 01 00  01 01 'c t*8 00",
        Stream,
    ),
    (
        "REDIS0011",
        "15 01 'k 00 00 05 00 05 00 05 00 01  01 01 'g 05 00 01 00  01 01 'c t*8 t*8 00",
        Stream,
    ),
    (
        "REDIS0013",
        "1a 01 'k 00 00 00 00 00 00 00 00 00 00  40 64 40 64 02 01 'p 01 01 't 05 00  01 'q 00 01 00",
        Stream,
    ),
    (
        "REDIS0015",
        "1b 01 'k 00 00 00 00 00 00 00 00 00  01 01 'g 05 00 01 00  01 01 'c t*16 01 i*16  02 i*32  01 01 00 00 00",
        Stream,
    ),
    ("REDIS0014", "1c 01 'k 02 00  00 00 01 'a  81 i*8 01 n*8", Array),
    ("REDIS0014", "1c 01 'k 02 01 40 64  00 02 d*8  01 03 c0 07", Array),
    ("REDIS0012", "16 01 'k 01 40 64 01 'f 01 'v", FieldExpiry),
    ("REDIS0012", "17 01 'k 02 'lp", FieldExpiry),
    ("REDIS0012", "18 01 'k t*8 01 01 01 'f 01 'v", FieldExpiry),
    ("REDIS0012", "19 01 'k t*8 02 'lp", FieldExpiry),
    ("VALKEY080", "16 01 'k 01 01 'f 01 'v t*8", FieldExpiry),
    ("VALKEY081", "16 01 'k 01 01 'f 01 'v t*8", FieldExpiry),
    ("REDIS0009", "07 01 'k 81 m*8 01 05 02 06 03 f*4 04 d*8 05 02 'ab 00", Module),
    ("REDIS0009", "f7 81 m*8 02 01 05 01 'a 00", ModuleData),
    ("REDIS0010", "f5 04 'code", Function),
    ("REDIS0010", "f6 01 'n 03 'LUA 00 04 'code", Function),
    ("REDIS0010", "f6 01 'n 03 'LUA 01 01 'd 04 'code", Function),
];

#[test]
fn is_reported_by_kind_and_key_and_the_next_key_still_loads() {
    for &(header, record, what) in RECORDS {
        let bytes = file(header, &format!("00 06 'before 00 {record} 00 05 'after c0 01"));
        let mut reader = FileReader::new(&bytes[..]);
        assert_eq!(reader.next_record().unwrap().unwrap().unsupported(), None);

        let found = reader.next_record().unwrap().unwrap();
        assert_eq!(found.unsupported(), Some(what));
        assert_eq!(found.key(), if what.has_key() { "k" } else { "" });
        assert_eq!(found.load().unwrap_err().kind(), ErrorKind::Unsupported(what));

        let after = reader.next_record().unwrap().expect(record);
        assert_eq!(after.key(), "after", "{record}");
        assert_eq!(after.load().unwrap().unwrap().as_string().unwrap().get(), 1);
        assert!(reader.next_record().unwrap().is_none());
    }
}

#[test]
fn the_oldest_module_values_cannot_be_skipped() {
    let error = keys(&file("REDIS0008", "06 01 'k 81 m*8 00")[..]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported(Module));
}

#[test]
fn a_payload_names_its_kind() {
    assert_eq!(restore(&hex("15 00")), Err(ErrorKind::Unsupported(Stream)));
    assert_eq!(restore(&hex("16 00")), Err(ErrorKind::Unsupported(FieldExpiry)));
}

#[test]
fn a_damaged_array_is_refused() {
    let unknown = ErrorKind::Malformed(Defect::UnknownEncoding);
    for (array, kind) in [
        ("00 00", ErrorKind::Empty),
        ("01 02 00 00 01 'a", unknown),
        ("01 00 00 04 01 'a", unknown),
    ] {
        let error = keys(&file("REDIS0014", &format!("1c 01 'k {array}"))[..]).unwrap_err();
        assert_eq!(error.kind(), kind, "{array}");
    }
}

#[test]
fn valkeys_numbers_do_not_have_redis_meanings() {
    for (header, version) in [("VALKEY080", 80), ("VALKEY081", 81), ("VALKEY999", 999)] {
        assert_eq!(keys(&file(header, "00 01 'k 00")[..]).unwrap(), [b"k"]);
        for byte in (23..=32).chain([107, 121, 242]) {
            let (unknown, rest) = (ErrorKind::UnknownType(byte), "01 'k 00");
            let error = keys(&file(header, &format!("{byte:02x} {rest}"))[..]).unwrap_err();
            assert_eq!(error.kind(), unknown, "{header}");
            let bytes = payload(&[byte, 0], version);
            assert_eq!(PayloadReader::new(&bytes).unwrap().load().unwrap_err().kind(), unknown);
        }
    }
    let noted = payload(&hex("f3 00 00 01 'v"), 81);
    let error = PayloadReader::new(&noted).unwrap().load().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnknownType(243));
}

#[test]
fn a_type_that_was_not_asked_for_is_unsupported_and_can_be_skipped() {
    fn check(kinds: impl Kinds, asked_for: &[Kind]) {
        for (bytes, (value, contents)) in small_files().zip(VALUES) {
            let model = Model::parse(contents);
            let what = match model {
                Model::String(_) => Unsupported::String,
                Model::List(_) => Unsupported::List,
                Model::Hash(_) => Unsupported::Hash,
                Model::Set(_) => Unsupported::Set,
                Model::SortedSet(_) => Unsupported::SortedSet,
            };
            let object = model.build::<Embedded>();
            let is_asked_for = asked_for.contains(&object.kind());
            let expected = is_asked_for.then_some(object).ok_or(ErrorKind::Unsupported(what));

            let mut reader = FileReader::new(&bytes[..]);
            let loaded = reader.next_record().unwrap().unwrap().load_only(kinds);
            assert_eq!(loaded.map(Option::unwrap).map_err(|error| error.kind()), expected);
            assert!(reader.next_record().unwrap().is_none());

            let bytes = payload(&hex(value), 11);
            let loaded = PayloadReader::new(&bytes).unwrap().load_only(kinds);
            assert_eq!(loaded.map_err(|error| error.kind()), expected);
        }
    }
    check(Strings, &[Kind::String]);
    check((Lists, SortedSets), &[Kind::List, Kind::SortedSet]);
    check((Hashes, Sets), &[Kind::Hash, Kind::Set]);
    let message = ErrorKind::Unsupported(Unsupported::List).to_string();
    assert_eq!(message, "a list is not among the types to load");
}
