//! Small heaps, full heaps and declared lengths.

use redlet_rdb::object::{Classic, Embedded, Modern, Profile};
use redlet_rdb::{Error, ErrorKind, FileReader, FileWriter, Object, PayloadReader, PayloadWriter};
use redlet_rdb::{Source, SourceError};
use redlet_testkit::heap;

use crate::bytes::{Trickle, compressed, drain, file, hex, length, payload};
use crate::damage::small_files;
use crate::encodings::VALUES;
use crate::model::Model;

/// A value of each type, too large for `Embedded` to pack.
fn large_values() -> [Model; 5] {
    let words: String = (0..36).map(|index| format!(" member-number-{index} -{index}")).collect();
    ["string", "list", "hash", "set", "zset"].map(|kind| Model::parse(&format!("{kind}{words}")))
}

/// A file of one hash, `f` to 127, in a compressed listpack.
fn compressed_hash() -> Vec<u8> {
    let block = compressed(&hex("0c 00 00 00 02 00 81 'f 02 7f 01 ff"), 1);
    [hex("'REDIS0004 10 01 'k"), block, vec![0xff]].concat()
}

fn saved(model: &Model) -> Vec<u8> {
    let object = model.build::<Classic>();
    let mut writer = FileWriter::new([("k", &object)]);
    drain(512, |buffer| writer.read(buffer))
}

fn first_value(source: impl Source, max_len: usize) -> Result<Option<Object>, Error> {
    FileReader::new(source).max_len(max_len).next_record()?.unwrap().load()
}

#[test]
fn saving_allocates_nothing() {
    fn check<P: Profile>() {
        let small = VALUES.iter().map(|(_, contents)| Model::parse(contents));
        for object in small.chain(large_values()).map(|model| model.build::<P>()) {
            let mut buffer = [0; 4096];
            let save = || {
                let (mut dump, mut file) =
                    (PayloadWriter::new(&object), FileWriter::portable([(1, &object)]));
                [
                    (dump.remaining(), dump.read(&mut buffer)),
                    (file.remaining(), file.read(&mut buffer)),
                ]
            };
            let (lengths, usage) = heap::measure(|| heap::full(save));
            assert!(usage.requests == 0 && lengths.iter().all(|(told, read)| told == read));
        }
    }
    check::<Embedded>();
    check::<Modern>();
    check::<Classic>();
}

#[test]
fn a_refused_allocation_is_an_error_and_leaks_nothing() {
    fn check<P: Profile>(bytes: &[u8], model: &Model) -> usize {
        heap::fail_each_allocation(
            || FileReader::new(bytes),
            |file| file.next_record()?.unwrap().load_as::<P>(),
            |file, result| match result {
                Ok(object) => assert_eq!(Model::of(&object.unwrap()), *model),
                Err(error) => {
                    assert_eq!(error.kind(), ErrorKind::OutOfMemory);
                    assert_eq!(file.next_record().unwrap_err(), error);
                }
            },
        )
    }
    for (bytes, (_, contents)) in small_files().zip(VALUES) {
        assert!(check::<Classic>(&bytes, &Model::parse(contents)) > 0);
    }
    for model in large_values().into_iter().chain([Model::parse("zset a 1 b -0 c -1")]) {
        assert!(check::<Embedded>(&saved(&model), &model) > 0);
    }
    assert!(check::<Modern>(&compressed_hash(), &Model::parse("hash f 127")) > 0);
}

/// A source that always claims to have freed memory, and counts how often it was asked.
struct Obliging<'a> {
    bytes: &'a [u8],
    asked: usize,
}

impl Source for Obliging<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, SourceError> {
        self.bytes.read(buffer)
    }

    fn free_memory(&mut self) -> bool {
        self.asked += 1;
        true
    }
}

#[test]
fn any_refused_allocation_is_tried_again_once_the_source_has_freed_memory() {
    fn check(bytes: &[u8], model: &Model) {
        let (mut asked, requests) = (0, heap::measure(|| first_value(bytes, 4096)).1.requests);
        for refused in 0..requests {
            let mut source = Obliging { bytes, asked: 0 };
            // Three in a row, because a structure may itself retry with a smaller size.
            let loaded = heap::refusing(refused..refused + 3, || first_value(&mut source, 4096));
            assert_eq!(Model::of(&loaded.unwrap().unwrap()), *model, "request {refused}");
            asked += source.asked;
        }
        assert!(asked > 0, "{model:?}");
    }
    for (bytes, (_, contents)) in small_files().zip(VALUES) {
        check(&bytes, &Model::parse(contents));
    }
    for model in large_values() {
        check(&saved(&model), &model);
    }
    check(&compressed_hash(), &Model::parse("hash f 127"));
}

#[test]
fn a_huge_declared_length_reserves_nothing() {
    use ErrorKind::{Compression, TooLarge, Truncated};
    // What a slice gives with no limit, and what a source of unknown length gives with one.
    let cases = [
        ("00 c0 01 80 10 00 00 00", Truncated, TooLarge),
        ("00 80 10 00 00 00", Truncated, TooLarge),
        ("00 c0 01 81 ff ff ff ff ff ff ff ff", Truncated, TooLarge),
        ("00 c0 01 c3 02 80 10 00 00 00 00 'a", Compression, Compression),
        ("00 c0 01 c3 80 10 00 00 00 80 10 00 00 00", Truncated, TooLarge),
        ("01 c0 01 81 ff ff ff ff ff ff ff ff", Truncated, Truncated),
        ("04 c0 01 81 ff ff ff ff ff ff ff ff", Truncated, Truncated),
        ("12 c0 01 80 10 00 00 00", Truncated, Truncated),
        ("14 c0 01 80 10 00 00 00 00 00 00 10 01 00 f0 00 00 00 0f", Truncated, TooLarge),
    ];
    for (record, of_slice, of_stream) in cases {
        let bytes = hex(&format!("'REDIS0011 {record}"));
        let (errors, usage) = heap::measure(|| {
            [first_value(&bytes[..], usize::MAX), first_value(Trickle(&bytes, 4), 1024)]
        });
        assert_eq!(
            errors.map(|result| result.unwrap_err().kind()),
            [of_slice, of_stream],
            "{record}"
        );
        assert_eq!(usage.requests, 0, "{record}");
    }
    let bytes = hex("'REDIS0011 00 c0 01 80 10 00 00 00");
    let refused = heap::limited(4096, || first_value(Trickle(&bytes, 4), usize::MAX));
    assert_eq!(refused.unwrap_err().kind(), ErrorKind::OutOfMemory);
}

#[test]
fn the_limit_is_inclusive_and_is_on_elements_rather_than_blocks() {
    let bytes = payload(&hex("14 0c 0c 00 00 00 01 00 83 'abc 04 ff"), 11);
    let load = |limit| PayloadReader::new(&bytes).unwrap().max_len(limit).load();
    assert!(load(3).is_ok());
    assert_eq!(load(2).unwrap_err().kind(), ErrorKind::TooLarge);
}

#[test]
fn skipping_a_value_takes_no_memory() {
    let bytes = file("REDIS0011", "00 c0 01 53 88 a*5000  01 c0 02 01 c3 06 15 01 61 61 e0 0a 00");
    let mut reader = FileReader::new(&bytes[..]).max_len(0);
    let more = heap::full(|| [(); 3].map(|()| reader.next_record().map(|record| record.is_some())));
    assert_eq!(more, [Ok(true), Ok(true), Ok(false)]);
}

#[test]
fn a_large_block_is_not_held_beside_its_value() {
    const SLACK: usize = 1024;
    let entries = hex("9e a*30 1f").repeat(1000);
    let block = [hex("07 7d 00 00 e8 03"), entries, vec![0xff]].concat();
    let (list, string) = (hex("12 01 02"), vec![0]);
    let cases = [
        ([&list[..], &length(block.len()), &block].concat(), SLACK),
        ([list, compressed(&block, 32)].concat(), SLACK + 8192),
        ([&string[..], &length(block.len()), &block].concat(), 0),
        ([string, compressed(&block, 32)].concat(), 0),
    ];
    for (value, extra) in cases {
        let bytes = payload(&value, 11);
        let load = || PayloadReader::new(&bytes).unwrap().load();
        let object = load().unwrap();
        assert!(object.heap_bytes() > 32_000);
        assert_eq!(heap::limited(object.heap_bytes() + extra, load), Ok(object));
    }
}
