//! Any file: an error or its records, the same whether it is pulled or pushed.

#![no_main]

use arbitrary::{Result, Unstructured};
use libfuzzer_sys::fuzz_target;
use redlet_fuzz::rdb::{drain, packed, string};
use redlet_fuzz::{MAX_STEPS, some_bytes};
use redlet_rdb::object::kinds::All;
use redlet_rdb::{Access, Entry, Error, FileLoader, FileReader, FileWriter, Object};
use redlet_rdb::{Record, Sink, Source, SourceError};

/// Neither the slow source nor the loader knows the file's length, so only this limit stops a huge
/// declared length from being reserved.
const MAX_LEN: usize = 1 << 16;

/// The start of a file, which defines the hash template 0 with the names `f` and `g`.
const WITH_TEMPLATE: &[u8] = b"REDIS0015\xf2\x00\x02\x01f\x01g";

type Key = (Vec<u8>, Option<u64>, Option<Access>);
type Records = Vec<(Key, Option<Object>)>;

fuzz_target!(|bytes: &[u8]| {
    match bytes {
        [0..16, file @ ..] => check(file),
        [16..112, records @ ..] => check(&[b"REDIS0015", records, b"\xff", &[0; 8]].concat()),
        [112..160, records @ ..] => check(&[WITH_TEMPLATE, records, b"\xff", &[0; 8]].concat()),
        [160..192, records @ ..] => check(&[b"VALKEY080", records, b"\xff", &[0; 8]].concat()),
        _ => drop(build(&mut Unstructured::new(bytes)).map(|file| check(&file))),
    }
});

/// Packed values, with a few bytes of anything between them.
fn build(input: &mut Unstructured<'_>) -> Result<Vec<u8>> {
    let mut file = b"REDIS0004".to_vec();
    while file.len() < MAX_LEN && input.len() > MAX_STEPS {
        file.extend(some_bytes(input, 9)?);
        let (tag, block) = packed(input)?;
        file.extend([tag, 1, b'k']);
        file.extend(string(&block, input.arbitrary()?));
    }
    file.push(0xff);
    Ok(file)
}

fn check(file: &[u8]) {
    let (loaded, skipped) = (read(file, true), read(file, false));
    for (load, from_slice) in [(true, &loaded), (false, &skipped)] {
        // A slice shows that it is too short sooner, so its error may differ.
        let pulled = read(Slow(file), load);
        assert_eq!(pulled.as_ref().ok(), from_slice.as_ref().ok());
        for piece_len in [1, 2 + file.len() % 61, usize::MAX] {
            assert_eq!(push(file.chunks(piece_len), load), pulled);
        }
    }
    let Ok(loaded) = loaded else { return };
    assert!(skipped.unwrap().iter().map(|(key, _)| key).eq(loaded.iter().map(|(key, _)| key)));

    let stored: Vec<_> = loaded.into_iter().filter(|(_, object)| object.is_some()).collect();
    let mut writer = FileWriter::new(stored.iter().map(|((key, deadline, access), object)| {
        Entry::new(key, object.as_ref().unwrap()).with_deadline(*deadline).with_access(*access)
    }));
    let (len, again) = (writer.remaining(), drain(|buffer| writer.read(buffer)));
    assert_eq!(again.len(), len);
    assert_eq!(read(&again[..], true).unwrap(), stored);
}

fn read(source: impl Source, load: bool) -> Result<Records, Error> {
    let mut file = FileReader::new(source).max_len(MAX_LEN);
    let mut seen = Seen { load, records: Vec::new() };
    while let Some(record) = file.next_record()? {
        if seen.wants(&record)? {
            seen.records.last_mut().unwrap().1 = record.load()?;
        }
    }
    Ok(seen.records)
}

fn push<'a>(pieces: impl Iterator<Item = &'a [u8]>, load: bool) -> Result<Records, Error> {
    let mut loader = FileLoader::new(All).max_len(MAX_LEN);
    let mut seen = Seen { load, records: Vec::new() };
    for piece in pieces {
        let used = loader.push(piece, &mut seen)?;
        assert!(used == piece.len() || loader.is_done());
    }
    loader.finish(&mut seen).map(|()| seen.records)
}

/// Notes every record, and its value too if `load` is set.
struct Seen {
    load: bool,
    records: Records,
}

impl Sink for Seen {
    fn wants(&mut self, record: &Record<'_>) -> Result<bool, Error> {
        let key = (record.key().text().to_vec(), record.deadline(), record.access());
        self.records.push((key, None));
        Ok(self.load && record.unsupported().is_none())
    }

    fn store(&mut self, _: &Record<'_>, object: Object) -> Result<(), Error> {
        self.records.last_mut().unwrap().1 = Some(object);
        Ok(())
    }
}

/// Gives three bytes at a time.
struct Slow<'a>(&'a [u8]);

impl Source for Slow<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, SourceError> {
        let len = buffer.len().min(3);
        self.0.read(&mut buffer[..len])
    }
}
