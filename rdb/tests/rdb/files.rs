//! What a file has besides values, and what is not a file at all.

use redlet_rdb::object::{self, Classic, Embedded, List};
use redlet_rdb::{Access, Defect, Entry, Error, ErrorKind, FileReader, FileWriter, Object};
use redlet_rdb::{Source, SourceError};

use crate::bytes::{drain, file, hex};
use crate::model::{Model, keys, load, text};

fn kind(bytes: &[u8]) -> Result<usize, ErrorKind> {
    keys(bytes).map(|keys| keys.len()).map_err(|error| error.kind())
}

#[test]
fn metadata_belongs_to_the_next_key_alone() {
    let bytes = file(
        "REDIS0012",
        "fa 03 'ver c0 07  fb 02 01  f4 01 02 03 \
         fc e8 03 00 00 00 00 00 00 f8 40 64 00 01 'a 00  00 c0 05 00 \
         fe 02  fd 02 00 00 00 f9 c8 00 01 'c 00 \
         fc ff ff ff ff ff ff ff ff 00 01 'd 00  fc fe ff ff ff ff ff ff ff 00 01 'e 00",
    );
    let (mut reader, mut seen) = (FileReader::new(&bytes[..]), Vec::new());
    while let Some(record) = reader.next_record().unwrap() {
        seen.push((text(record.key())[0], record.database(), record.deadline(), record.access()));
    }
    let expected = [
        (b'a', 0, Some(1000), Some(Access::Idle(100))),
        (b'5', 0, None, None),
        (b'c', 2, Some(2000), Some(Access::Frequency(200))),
        (b'd', 2, None, None),
        (b'e', 2, Some(0), None),
    ];
    assert_eq!(seen, expected);
    assert!(reader.next_record().unwrap().is_none());
}

#[test]
fn a_key_keeps_its_deadline_across_notes_markers_and_templates() {
    let between = "6b 05  79 40 64  f3 01 n*4 02 07 00  f2 00 01 01 'f";
    let bytes = file("REDIS0015", &format!("fd 02 00 00 00 f9 c8 {between} 00 01 'k 00"));
    let mut reader = FileReader::new(&bytes[..]);
    let record = reader.next_record().unwrap().unwrap();
    assert_eq!(record.key(), "k");
    assert_eq!((record.deadline(), record.access()), (Some(2000), Some(Access::Frequency(200))));
}

#[test]
fn writes_metadata_and_leaves_empty_collections_out() {
    let (string, empty) =
        (Model::parse("string ").build(), Object::from(List::with_profile(Classic)));
    let mut writer = FileWriter::new([
        Entry::new(i64::MIN, &string).with_deadline(u64::MAX).with_access(Access::Idle(u32::MAX)),
        Entry::new("empty", &empty),
        Entry::new("b", &string).with_access(Access::Frequency(5)),
    ]);
    let records = "fe 00 fc ff ff ff ff ff ff ff 7f f8 80 ff ff ff ff \
                   00 14 '-9223372036854775808 00  f9 05 00 01 'b 00";
    assert_eq!(drain(64, |buffer| writer.read(buffer)), file("REDIS0009", records));
}

#[test]
fn an_empty_collection_is_skipped() {
    let bytes = file("REDIS0011", "01 01 'a 00  10 01 'b 07 07 00 00 00 00 00 ff  00 01 'c 00");
    assert_eq!(load::<Embedded>(&bytes[..]), Ok(vec![(b"c".into(), Model::parse("string "))]));
}

#[test]
fn the_checksum_is_checked_where_there_is_one() {
    assert_eq!(kind(&hex("'REDIS0004 ff")), Ok(0));
    assert_eq!(kind(&hex("'REDIS0005 ff")), Err(ErrorKind::Truncated));
    assert_eq!(kind(&hex("'REDIS0005 ff 00 00 00 00 00 00 00 00")), Ok(0));
    let error = keys(&hex("'REDIS0005 ff 01 00 00 00 00 00 00 00")[..]).unwrap_err();
    assert_eq!(error.to_string(), "wrong checksum (offset 10)");
}

#[test]
fn nothing_past_the_end_of_a_snapshot_is_read() {
    let bytes = [file("VALKEY080", "00 01 'a 00"), vec![0xff; 3]].concat();
    let mut source = &bytes[..];
    assert_eq!(keys(&mut source).unwrap(), [b"a"]);
    assert_eq!(source, [0xff; 3]);
}

#[test]
fn says_what_a_file_is_instead() {
    use ErrorKind::*;
    let cases: [(&[u8], _); 15] = [
        (b"\x1f\x8b\x08\0\0\0\0\0\0\x03", Gzip),
        (b"*2\r\n$6\r\nSELECT\r\n", AppendOnly),
        (b"#TS:1700000000\r\n", AppendOnly),
        (b"file appendonly.aof.1.base.rdb seq 1 type b\n", AppendOnly),
        (b"SET a 1\nSET b 2\n", Text),
        (b"hi", Text),
        (b"REDIS is a server", Text),
        ("\u{feff}größe".as_bytes(), Text),
        (b"\xff\xfeS\0E\0T\0", Text),
        (&[0xff; 16], NotRdb),
        (&[0; 16], NotRdb),
        (b"", Truncated),
        (b"REDIS0000\xff", Version(0)),
        (b"REDIS9999\xff", Version(9999)),
        (b"VALKEY079\xff", Version(79)),
    ];
    for (bytes, expected) in cases {
        assert_eq!(kind(bytes), Err(expected), "{}", bytes.escape_ascii());
    }
}

#[test]
fn commands_after_a_preamble_are_not_silently_lost() {
    let preamble = |flag| file("REDIS0009", &format!("fa 0c 'aof-preamble c0 {flag} 00 01 'a 00"));
    let with_commands = |flag| [preamble(flag), b"*1\r\n$8\r\nFLUSHALL\r\n".into()].concat();
    assert_eq!(kind(&with_commands("01")), Err(ErrorKind::AppendOnly));
    assert_eq!(kind(&with_commands("00")), Ok(1));
    assert_eq!(kind(&preamble("01")), Ok(1));

    let bytes = [preamble("01"), vec![0xff; 3]].concat();
    let mut source = &bytes[..];
    assert_eq!(keys(&mut source).unwrap_err().kind(), ErrorKind::AppendOnly);
    assert_eq!(source, [0xff; 2]);
}

#[test]
fn an_error_ends_the_reader() {
    let bytes = file("REDIS0011", "02 01 's 03 01 'a 01 'a 01 'b  00 01 'c 00");
    let mut reader = FileReader::new(&bytes[..]);
    let error = reader.next_record().unwrap().unwrap().load().unwrap_err();
    assert_eq!((error.kind(), error.offset()), (ErrorKind::Duplicate, Some(16)));
    assert_eq!(reader.next_record().unwrap_err(), error);
}

#[test]
fn a_source_that_fails_or_lies_is_an_error() {
    struct Answers(Result<usize, SourceError>);

    impl Source for Answers {
        fn read(&mut self, _: &mut [u8]) -> Result<usize, SourceError> {
            self.0
        }
    }

    for answer in [Err(SourceError), Ok(usize::MAX)] {
        assert_eq!(keys(Answers(answer)).unwrap_err().kind(), ErrorKind::Source);
    }
}

#[test]
fn errors_convert_both_ways() {
    use object::Error::{Malformed, OutOfMemory, TooLarge, WrongType};
    for error in [OutOfMemory, TooLarge, WrongType, Malformed(Defect::WrongTail)] {
        assert_eq!(object::Error::from(Error::from(error)), error);
        assert_eq!(Error::from(error).offset(), None);
    }
    assert_eq!(Error::from(OutOfMemory).kind(), ErrorKind::OutOfMemory);
    assert_eq!(Malformed(Defect::WrongChecksum), Error::from(ErrorKind::Checksum).into());
}

#[cfg(feature = "embedded-io-07")]
#[test]
fn embedded_io_reads_a_writer_and_keeps_its_own_error() {
    use embedded_io::{ErrorKind::TimedOut, ErrorType, Read};
    use redlet_rdb::EmbeddedIo;

    struct Dead;

    impl ErrorType for Dead {
        type Error = embedded_io::ErrorKind;
    }

    impl Read for Dead {
        fn read(&mut self, _: &mut [u8]) -> Result<usize, Self::Error> {
            Err(TimedOut)
        }
    }

    let model = Model::parse("hash f v");
    let object = model.build::<Embedded>();
    let loaded = load::<Embedded>(EmbeddedIo::new(FileWriter::new([("k", &object)])));
    assert_eq!(loaded, Ok(vec![(b"k".into(), model)]));

    let mut source = EmbeddedIo::new(Dead);
    assert_eq!(keys(&mut source).unwrap_err().kind(), ErrorKind::Source);
    assert_eq!(source.take_error(), Some(TimedOut));
}
