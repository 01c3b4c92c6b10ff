//! Every cut and every change of one byte.

use redlet_rdb::object::Embedded;
use redlet_rdb::{ErrorKind, PayloadReader};

use crate::bytes::{Trickle, file, hex, payload, restore};
use crate::encodings::VALUES;
use crate::model::{keys, load};
use crate::unsupported::RECORDS;

/// A header, and one key after metadata.
const WITH_METADATA: &[(&str, &str)] = &[
    ("REDIS0011", "fa 01 'a 01 'b fe 00 fb 01 01 fc t*8 f8 01 00 01 'k 00"),
    ("REDIS0012", "79 40 64 6b 05 00 01 'k 00"),
    ("REDIS0013", "f3 02 n*4 01 05 03 f*4 00  n*4 05 01 'a 00  00 01 'k 00"),
    ("REDIS0015", "f2 05 02 01 'f 01 'g  20 01 'k 05 01 'a 01 'b"),
    ("REDIS0015", "f2 05 01 01 'f  1e 01 'k 0c 0c 00 00 00 02 00 05 01 81 'v 02 ff"),
    ("VALKEY080", "f3 03 'job 02 00 05 40 64 40 65  00 01 'k 00"),
];

/// A small file for each encoding, and for each thing that is not stored.
pub(crate) fn small_files() -> impl Iterator<Item = Vec<u8>> {
    let stored = VALUES.iter().map(|(value, _)| {
        let (tag, body) = value.split_at(2);
        file("REDIS0011", &format!("{tag} 01 'k {body}"))
    });
    let others = RECORDS.iter().map(|(header, record, _)| file(header, record));
    stored.chain(others).chain(WITH_METADATA.iter().map(|(header, records)| file(header, records)))
}

/// Copies of `bytes` with one bit flipped, or with one byte replaced by those that the formats
/// treat specially.
pub(crate) fn corruptions(bytes: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    bytes.iter().enumerate().flat_map(move |(at, &old)| {
        let others = (0..8).map(move |bit| old ^ 1 << bit).chain([0, 0x80, 0x81, 0xc3, 0xfe, 0xff]);
        others.filter(move |&new| new != old).map(move |new| {
            let mut changed = bytes.to_vec();
            changed[at] = new;
            changed
        })
    })
}

#[test]
fn a_cut_file_says_so() {
    for bytes in small_files() {
        assert_eq!(keys(&bytes[..]).unwrap().len(), 1);
        for cut in (0..bytes.len()).map(|len| &bytes[..len]) {
            let errors = [
                keys(cut).err(),
                load::<Embedded>(cut).err(),
                load::<Embedded>(Trickle(cut, 1)).err(),
            ];
            let kinds = errors.map(|error| error.map(|error| error.kind()));
            assert_eq!(kinds, [Some(ErrorKind::Truncated); 3], "{cut:02x?}");
        }
    }
}

#[test]
fn a_changed_file_is_refused() {
    for changed in small_files().flat_map(|bytes| corruptions(&bytes).collect::<Vec<_>>()) {
        // These are right by the format's own rules: it has no checksum, or one of zero.
        let is_old = changed.starts_with(b"REDIS000") && changed[8] < b'5';
        let is_unchecked = is_old || changed.windows(9).any(|end| end == b"\xff\0\0\0\0\0\0\0\0");
        assert!(load::<Embedded>(&changed[..]).is_err() || is_unchecked, "{changed:02x?}");
    }
}

#[test]
fn a_cut_or_changed_payload_is_refused() {
    let bytes = payload(&hex("04 01 01 'f 01 'v"), 11);
    let cuts = (0..bytes.len()).map(|len| bytes[..len].to_vec());
    assert!(cuts.chain(corruptions(&bytes)).all(|bad| PayloadReader::new(&bad).is_err()));
}

#[test]
fn a_damaged_value_under_a_right_checksum_is_an_error_or_a_value_and_leaks_nothing() {
    for value in VALUES.iter().map(|(value, _)| hex(value)) {
        for len in 0..value.len() {
            assert_eq!(restore(&value[..len]), Err(ErrorKind::Truncated));
        }
        for changed in corruptions(&value) {
            redlet_testkit::heap::assert_no_leak(|| drop(restore(&changed)));
        }
    }
}
