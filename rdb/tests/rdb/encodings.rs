//! Each way to write a value, and each way to get one wrong.

use redlet_rdb::object::{Classic, Embedded, Encoding, Modern, Profile};
use redlet_rdb::{Defect, ErrorKind, Object, PayloadReader, PayloadWriter};

use crate::bytes::{compressed, crc, drain, hex, length, payload, restore};
use crate::model::Model;

/// A value's bytes, and its contents.
pub(crate) const VALUES: &[(&str, &str)] = &[
    ("00 c0 ff", "string -1"),
    ("00 c1 00 80", "string -32768"),
    ("00 c2 ff ff ff 7f", "string 2147483647"),
    ("00 40 02 'ab", "string ab"),
    ("00 80 00 00 00 02 'ab", "string ab"),
    ("00 81 00 00 00 00 00 00 00 02 'ab", "string ab"),
    ("00 c3 06 15 01 61 61 e0 0a 00", "string aaaaaaaaaaaaaaaaaaaaa"),
    ("00 c3 06 08 02 'abc 60 02", "string abcabcab"),
    ("01 03 01 'a c0 07 01 'a", "list a 7 a"),
    ("02 02 01 'a c0 07", "set 7 a"),
    ("03 03 01 'a 04 '-1.5 01 'b fe 01 'c ff", "zset a -1.5 b inf c -inf"),
    ("04 01 01 'f 01 'v", "hash f v"),
    ("05 01 01 'a 00 00 00 00 00 00 e0 3f", "zset a 0.5"),
    // Zipmaps: with spare bytes, and with an unknown count and a long length.
    ("09 0f 02 01 'f 01 02 'vxx 01 'g 02 00 '12 ff", "hash f v g 12"),
    ("09 0b fe 01 'f fe 01 00 00 00 00 'v ff", "hash f v"),
    // Ziplists: 8, 24, 32 and 64 bits; then 4 bits, and lengths wider than they need be.
    (
        "0a 23 23 00 00 00 18 00 00 00 04 00 00 fe 80 03 f0 ff 7f ff 05 d0 00 00 00 80 \
         06 e0 00 00 00 00 01 00 00 00 ff",
        "list -128 -32769 -2147483648 4294967296",
    ),
    (
        "0a 1c 1c 00 00 00 14 00 00 00 ff ff 00 fd fe 02 00 00 00 40 01 'a 08 80 00 00 00 01 'b ff",
        "list 12 a b",
    ),
    ("0b 0c 04 00 00 00 01 00 00 00 00 80 00 00", "set 32768"),
    ("0b 0c 02 00 00 00 02 00 00 00 ff ff 01 00", "set -1 1"),
    ("0b 10 08 00 00 00 01 00 00 00 00 00 00 00 00 00 00 80", "set -9223372036854775808"),
    ("0c 13 13 00 00 00 0e 00 00 00 02 00 00 c0 01 00 04 c0 02 00 ff", "zset 1 2"),
    ("0d 11 11 00 00 00 0d 00 00 00 02 00 00 01 'f 03 01 'v ff", "hash f v"),
    // A quicklist whose first node is empty.
    (
        "0e 02 0b 0b 00 00 00 0a 00 00 00 00 00 ff 0d 0d 00 00 00 0a 00 00 00 01 00 00 f2 ff",
        "list 1",
    ),
    ("10 0c 0c 00 00 00 02 00 81 'f 02 7f 01 ff", "hash f 127"),
    ("11 0f 0f 00 00 00 02 00 81 'a 02 83 '0.5 04 ff", "zset a 0.5"),
    (
        "12 01 02 13 13 00 00 00 03 00 df fd 02 f1 78 ec 03 f2 90 ee fe 04 ff",
        "list -3 -5000 -70000",
    ),
    (
        "12 02 01 05 'plain 02 16 16 00 00 00 04 00 df ff 02 d0 00 02 f1 ff ef 03 f2 ff 7f ff 04 ff",
        "list plain -1 -4096 -4097 -32769",
    ),
    (
        "14 17 17 00 00 00 ff ff f3 00 00 00 80 05 f4 00 00 00 00 01 00 00 00 09 ff",
        "set -2147483648 4294967296",
    ),
    // Hashes with their names first: in a listpack or as strings, and then their values likewise.
    (
        "1d 00 0c 0c 00 00 00 02 00 07 01 81 'f 02 ff  0f 0f 00 00 00 03 00 df ff 02 81 'v 02 05 01 ff",
        "hash 7 v f 5",
    ),
    ("1d 01 01 01 'f  0c 0c 00 00 00 02 00 00 01 81 'v 02 ff", "hash f v"),
    ("1f 00 c3 0b 0a 09 0a 00 00 00 ff ff 81 'f 02 ff  01 'v", "hash f v"),
    ("1f 00 c3 0b 0a 09 0a 00 00 00 01 00 81 'f 02 ff  01 'v", "hash f v"),
    ("1f 01 03 00 01 'z c0 0c  01 'a c0 07 00", "hash  a z 7 12 "),
];

fn dump<P: Profile>(object: &Object<P>) -> Vec<u8> {
    let mut writer = PayloadWriter::new(object);
    drain(4096, |buffer| writer.read(buffer))
}

fn reload<P: Profile>(payload: &[u8]) -> Object<P> {
    PayloadReader::new(payload).unwrap().load_as().unwrap()
}

/// Loads a ziplist or a listpack, given its bytes after the size field.
fn restore_block(tag: &str, rest: &str) -> Result<Model, ErrorKind> {
    let block = [&(hex(rest).len() as u32 + 4).to_le_bytes()[..], &hex(rest)].concat();
    restore(&[hex(tag), length(block.len()), block].concat())
}

#[test]
fn reads_every_encoding() {
    for (value, contents) in VALUES {
        assert_eq!(restore(&hex(value)), Ok(Model::parse(contents)), "{value}");
    }
}

#[test]
fn writes_the_bytes_that_the_format_gives() {
    assert_eq!(crc(b"123456789"), 0xe9c6_d914_c4b8_d9ca);
    for contents in ["string -1", "set 32768", "list -3 -5000 -70000", "zset a 0.5"] {
        let (value, _) = VALUES.iter().find(|value| value.1 == contents).unwrap();
        assert_eq!(dump(&Model::parse(contents).build::<Embedded>()), payload(&hex(value), 11));
    }
    for (len, head) in [(63, "3f"), (64, "40 40"), (16_383, "7f ff"), (16_384, "80 00 00 40 00")] {
        let object = Model::String(vec![b'a'; len]).build::<Classic>();
        assert_eq!(dump(&object), payload(&hex(&format!("00 {head} a*{len}")), 9));
    }
    let object = Model::parse("zset a -2 b 0.5").build::<Modern>();
    let (mut writer, zeros) = (PayloadWriter::portable(&object), "00 ".repeat(6));
    let highest_first = hex(&format!("05 02 01 'b {zeros} e0 3f 01 'a {zeros} 00 c0"));
    assert_eq!(drain(64, |buffer| writer.read(buffer)), payload(&highest_first, 9));
}

#[test]
fn a_member_of_a_wider_encoding_is_found() {
    let value = hex("0c 13 13 00 00 00 0e 00 00 00 02 00 00 c0 01 00 04 c0 02 00 ff");
    let mut object = reload::<Classic>(&payload(&value, 9));
    let set = object.as_sorted_set_mut().unwrap();
    assert_eq!((set.score("1"), set.insert("1", 2.0), set.len()), (Some(2.0), Ok(false), 1));
}

#[test]
fn reads_long_entries_and_both_spellings_of_a_back_length() {
    let listpacks = [
        ("e0 40", 64, "42"),
        ("e0 7d", 125, "7f"),
        ("e0 7e", 126, "01 80"),
        ("ef ff", 4095, "20 81"),
        ("f0 00 10 00 00", 4096, "20 85"),
        ("f0 f9 3f 00 00", 16_377, "7f fe"),
        ("f0 fa 3f 00 00", 16_378, "7f ff"),
        ("f0 fa 3f 00 00", 16_378, "00 ff ff"),
        ("f0 fb 3f 00 00", 16_379, "01 80 80"),
    ];
    let check = |tag: &str, rest: &str, len| {
        assert_eq!(restore_block(tag, rest), Ok(Model::List(vec![vec![b'a'; len]])), "{rest}");
    };
    for (head, len, back) in listpacks {
        check("12 01 02", &format!("01 00 {head} a*{len} {back} ff"), len);
    }
    check("0a", "0a 00 00 00 01 00 00 80 00 00 40 00 a*16384 ff", 16_384);
}

#[test]
fn a_back_length_is_padded_only_at_the_sizes_where_redis_pads_it() {
    let padded = [
        "81 'a 00 82",
        "e0 7d a*125 00 ff",
        "e0 7e a*126 00 81 80",
        "f0 f9 3f 00 00 a*16377 00 ff fe",
        "f0 fa 3f 00 00 a*16378 00 80 ff ff",
        "f0 fb 3f 00 00 a*16379 00 81 80 80",
    ];
    for entry in padded {
        let loaded = restore_block("12 01 02", &format!("01 00 {entry} ff"));
        assert_eq!(loaded, Err(ErrorKind::Malformed(Defect::WrongBackLength)), "{entry}");
    }
}

struct WideLimits;

impl Profile for WideLimits {
    type Base = Modern;
    type Hasher = <Modern as Profile>::Hasher;

    fn limits() -> redlet_rdb::object::Limits {
        let mut limits = Modern::limits();
        (limits.hash_value, limits.list_bytes) = (1 << 20, 1 << 20);
        limits
    }

    fn hasher() -> Self::Hasher {
        Modern::hasher()
    }
}

#[test]
fn a_list_too_long_for_a_servers_node_goes_unpacked() {
    for (len, tag) in [(65_535, 18), (65_536, 1)] {
        let object = Model::parse(&format!("list{}", " 7".repeat(len))).build::<WideLimits>();
        assert_eq!((object.encoding(), dump(&object)[0]), (Encoding::Listpack, tag));
    }
}

#[test]
fn an_element_of_a_disputed_size_goes_unpacked() {
    for (len, tags) in [(16_377, [18, 16]), (16_378, [1, 4]), (16_379, [18, 16])] {
        for (kind, tag) in ["list", "hash"].into_iter().zip(tags) {
            let object =
                Model::parse(&format!("{kind} f {}", "a".repeat(len))).build::<WideLimits>();
            let bytes = dump(&object);
            assert_eq!((object.encoding(), bytes[0]), (Encoding::Listpack, tag));
            assert_eq!(reload(&bytes), object);
        }
    }
}

#[test]
fn a_compressed_block_copies_across_the_end_of_its_window() {
    for distance in [1, 255, 8191, 8192] {
        let mut rng = redlet_testkit::Rng::with_seed(1);
        let period: Vec<u8> = (0..distance).map(|_| rng.u8(..)).collect();
        let element: Vec<u8> = period.into_iter().cycle().take(20_000).collect();
        let block = [hex("2f 4e 00 00 01 00 f0 20 4e 00 00"), element.clone(), hex("01 9c a5 ff")];
        let value = [vec![0x14], compressed(&block.concat(), distance)].concat();
        assert_eq!(restore(&value), Ok(Model::Set([element].into())));
    }
}

#[test]
fn minus_zero_keeps_its_sign_in_a_skiplist_and_nowhere_else() {
    let load = |rest: &str| {
        let value = format!("05 02 01 'a {} 80 {rest} {} c0", "00 ".repeat(7), "00 ".repeat(7));
        let object = reload::<Embedded>(&payload(&hex(&value), 9));
        (object.encoding(), object.as_sorted_set().unwrap().score("a").unwrap().is_sign_negative())
    };
    assert_eq!(load("40 41 b*65"), (Encoding::Skiplist, true));
    assert_eq!(load("01 'b"), (Encoding::Listpack, false));
}

#[test]
fn a_modern_listpack_set_keeps_its_order() {
    let bytes = payload(&hex("14 0e 0e 00 00 00 03 00 05 01 03 01 81 'a 02 ff"), 11);
    assert_eq!(dump(&reload::<Modern>(&bytes)), bytes);
}

#[test]
fn names_what_is_wrong_with_a_value() {
    use ErrorKind::*;
    let cases = [
        ("", Truncated),
        ("00 05 'abc", Truncated),
        ("00 01 'ab", TrailingBytes),
        ("08 00", UnknownType(8)),
        ("00 c4", Malformed(Defect::UnknownEncoding)),
        ("12 01 03 01 'a", Malformed(Defect::UnknownEncoding)),
        ("01 00", Empty),
        ("0b 08 02 00 00 00 00 00 00 00", Empty),
        ("12 01 02 07 07 00 00 00 00 00 ff", Empty),
        ("02 02 01 '7 c0 07", Duplicate),
        ("04 02 01 'f 00 01 'f 00", Duplicate),
        ("03 02 01 'a fe 01 'a ff", Duplicate),
        ("14 0b 0b 00 00 00 02 00 01 01 01 01 ff", Duplicate),
        ("10 09 09 00 00 00 01 00 01 01 ff", Unpaired),
        ("11 09 09 00 00 00 01 00 01 01 ff", Unpaired),
        ("03 01 01 'a fd", Score),
        ("03 01 01 'a 03 'one", Score),
        ("05 01 01 'a 00 00 00 00 00 00 f8 7f", Score),
        ("11 0f 0f 00 00 00 02 00 81 'a 02 83 'nan 04 ff", Score),
        // LZF: a copy from before the start, too little, too much, and input left over.
        ("00 c3 04 04 00 'a 20 01", Compression),
        ("00 c3 02 02 00 'a", Compression),
        ("00 c3 03 01 01 'ab", Compression),
        ("00 c3 04 01 00 'a 00 'b", Compression),
        ("0b 0c 02 00 00 00 02 00 00 00 01 00 01 00", Malformed(Defect::OutOfOrder)),
        ("0b 0a 02 00 00 00 02 00 00 00 01 00", Malformed(Defect::WrongCount)),
        ("0b 0b 03 00 00 00 01 00 00 00 01 00 00", Malformed(Defect::UnknownEncoding)),
        ("14 09 0a 00 00 00 01 00 01 01 ff", Malformed(Defect::WrongSize)),
        ("14 09 09 00 00 00 02 00 01 01 ff", Malformed(Defect::WrongCount)),
        ("14 09 09 00 00 00 01 00 01 02 ff", Malformed(Defect::WrongBackLength)),
        ("14 09 09 00 00 00 01 00 ff 01 ff", Malformed(Defect::MisplacedEnd)),
        ("14 09 09 00 00 00 01 00 f5 01 ff", Malformed(Defect::UnknownEncoding)),
        ("14 09 09 00 00 00 01 00 85 01 ff", Malformed(Defect::Truncated)),
        ("0a 0d 0d 00 00 00 0b 00 00 00 01 00 00 f2 ff", Malformed(Defect::WrongTail)),
        ("0a 0d 0d 00 00 00 0a 00 00 00 01 00 01 f2 ff", Malformed(Defect::WrongBackLength)),
        ("09 07 02 01 'f 01 00 'v ff", Malformed(Defect::WrongCount)),
    ];
    for (value, kind) in cases {
        assert_eq!(restore(&hex(value)), Err(kind), "{value}");
    }
}

#[test]
fn the_footer_is_checked_apart_from_the_value() {
    let open = |bytes: &[u8]| PayloadReader::new(bytes).map(drop).map_err(|error| error.kind());
    for version in [6, 12, 80, 81, 999] {
        assert_eq!(open(&payload(b"no value", version)), Ok(()));
    }
    assert_eq!(open(&payload(&[0, 0], 1000)), Err(ErrorKind::Version(1000)));
    assert_eq!(open(&hex("00 00 0b 00 00 00 00 00 00 00 00 00")), Err(ErrorKind::Checksum));
    assert_eq!(open(&[0; 9]), Err(ErrorKind::Truncated));
}
