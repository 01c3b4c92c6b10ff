//! What Redlet does not store is named, and can be skipped.

use redlet_rdb::Unsupported::{self, FieldExpiry, Function, Module, ModuleData, Stream};
use redlet_rdb::{ErrorKind, FileReader};

use crate::bytes::{file, hex, restore};
use crate::model::keys;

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
    ("REDIS0012", "16 01 'k 01 40 64 01 'f 01 'v", FieldExpiry),
    ("REDIS0012", "17 01 'k 02 'lp", FieldExpiry),
    ("REDIS0012", "18 01 'k t*8 01 01 01 'f 01 'v", FieldExpiry),
    ("REDIS0012", "19 01 'k t*8 02 'lp", FieldExpiry),
    ("VALKEY080", "16 01 'k 01 01 'f 01 'v t*8", FieldExpiry),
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
