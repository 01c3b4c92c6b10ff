//! The bytes on flash, put together here from the tables in `docs/flash-format.md`.

use redlet_flash::{Error, Found};
use redlet_flash_sim::{Failed, Flash};
use redlet_keyspace::{Expiry, Keyspace};
use redlet_testkit::for_seeds;

use crate::{boot, store_on};

const CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISCSI);
const PAGE: usize = 1024;

/// The first of two banks of one page each, in its first generation, with a unit of 4 bytes.
struct Bank {
    bytes: Vec<u8>,
    /// What the next checksum covers.
    covered: Vec<u8>,
}

impl Bank {
    fn new(version: u8) -> Self {
        let page = (PAGE as u32).to_le_bytes();
        let covered = [*b"RDLF", [version, 0, 0, 4], page, page, [1, 0, 0, 0]].concat();
        let (checksum, two_slots_to_keep) = (CRC.checksum(&covered).to_le_bytes(), [0; 8]);
        Self { bytes: [&covered[..], &checksum, &two_slots_to_keep, &[0xff; 40]].concat(), covered }
    }

    fn commit(mut self, records: &[u8]) -> Self {
        let mut frames = records.chunks(255).peekable();
        while let Some(records) = frames.next() {
            let mut frame = [&[0], records].concat();
            frame.resize(frame.len().next_multiple_of(4), 0);
            frame[0] = (frame.len() / 4 - 1) as u8 | u8::from(frames.peek().is_none()) << 6;
            frame[0] |= u8::from(frame[0].count_ones().is_multiple_of(2)) << 7;
            self.bytes.extend(&frame);
            self.covered.extend(&frame);
        }
        self.bytes.extend((CRC.checksum(&self.covered) ^ 1).to_le_bytes());
        self
    }

    fn filler(mut self) -> Self {
        self.bytes.extend([0; 4]);
        self
    }

    fn into_flash(mut self) -> Flash<4, PAGE> {
        self.bytes.resize(2 * PAGE, 0xff);
        Flash::holding(self.bytes)
    }
}

fn mount(bank: Bank) -> (Result<Found, Error<Failed>>, Keyspace) {
    let mut keys = Keyspace::new();
    (store_on(&bank.into_flash()).mount(&mut keys), keys)
}

#[test]
fn a_store_writes_the_documented_bytes() {
    let flash = Flash::<4, PAGE>::blank(2);
    let (mut store, mut keys, _) = boot(&flash);
    keys.set("mode", "eco").unwrap();
    store.commit(&mut keys).unwrap();
    keys.set("long", &[b'x'; 300]).unwrap();
    store.commit(&mut keys).unwrap();
    let (mut store, mut keys, _) = boot(&flash);
    keys.hash_mut("h").unwrap().insert("rssi", -61).unwrap();
    store.commit(&mut keys).unwrap();

    let expected = Bank::new(1)
        .commit(b"\x44mode\x03eco")
        .commit(&[&b"\x44long\xac\x02"[..], &[b'x'; 300]].concat())
        .filler()
        .commit(b"\x31h\xa4rssi\x03-61");
    assert_eq!(flash.chip().bytes, expected.into_flash().chip().bytes);
}

#[test]
fn each_record_has_its_documented_effect() {
    let bank = Bank::new(1)
        .commit(b"\x10\xe8\x07\x4f\x10a-name-of-16-b.s\x0212\x51\xdc\x0b")
        .commit(b"\x31l\x71b\x71c\x71d\x61a\x61_\x81\x01\x91B\x01")
        .commit(b"\x31h\xa1f\x01v\xa1g\x00\xd1f\x51\x05\x31s\xb1m\xb1n\xd1m")
        .commit(b"\x31z\xc1m\xbf\xf0\x03\x44gone\x00\x34gone\x21h\x50\x00\x26absent\xb1m");

    let mut expected = Keyspace::new();
    expected.set_with("a-name-of-16-b.s", 12, Expiry::After(500)).unwrap();
    expected.list_mut("l").unwrap().try_extend(["a", "B", "c"]).unwrap();
    expected.hash_mut("h").unwrap().insert("g", "").unwrap();
    expected.set_mut("s").unwrap().insert("n").unwrap();
    expected.sorted_set_mut("z").unwrap().insert("m", 1.5).unwrap();
    assert_eq!(mount(bank), (Ok(Found::Clean), expected));
}

#[test]
fn a_later_format_is_named_and_left_alone() {
    let flash = Bank::new(2).commit(b"\x41a\x00").into_flash();
    let (mut store, mut keys) = (store_on(&flash), Keyspace::new());
    assert_eq!(store.mount(&mut keys), Err(Error::Version(2)));
    assert_eq!(store.commit(&mut keys), Err(Error::NotMounted));
    assert_eq!((flash.counts().programmed, flash.counts().erases), (0, 0));
}

#[test]
fn records_that_no_store_writes_are_damage_even_under_a_right_checksum() {
    let cases: [(&str, &[u8]); 6] = [
        ("an unknown operation", b"\xe0"),
        ("a text that ends late", b"\x41b\x20short"),
        ("a text longer than a bank", b"\x41b\xff\xff\xff\xff\x07"),
        ("a number of over 64 bits", &[&[0x10][..], &[0xff; 11]].concat()),
        ("a push to a string", b"\x71x"),
        ("a score that is not a number", b"\x31z\xc1m\xff\xf0\x03"),
    ];
    for (case, records) in cases {
        let (found, keys) = mount(Bank::new(1).commit(b"\x41a\x00").commit(records));
        assert_eq!((found, keys.len()), (Err(Error::Damaged), 0), "{case}");
    }
}

#[test]
fn random_records_mount_or_are_refused_whole() {
    for_seeds(2_000, |rng| {
        let mut byte = || if rng.bool() { rng.u8(..14) << 4 | rng.u8(..2) } else { rng.u8(..3) };
        let records = Vec::from_iter(b"\x31k".iter().copied().chain((0..12).map(|_| byte())));
        match mount(Bank::new(1).commit(&records)) {
            (Ok(found), _) => assert_eq!(found, Found::Clean),
            (Err(error), keys) => assert_eq!((error, keys.len()), (Error::Damaged, 0)),
        }
    });
}
