//! Any file: an error or its records, the same however they are read.

#![no_main]

use arbitrary::{Result, Unstructured};
use libfuzzer_sys::fuzz_target;
use redlet_fuzz::rdb::{drain, packed, string};
use redlet_fuzz::{MAX_STEPS, some_bytes};
use redlet_rdb::{Access, Entry, Error, FileReader, FileWriter, Object, Source, SourceError};

/// The slow source cannot tell its length, so only this limit stops a huge declared length from
/// being reserved.
const MAX_LEN: usize = 1 << 16;

type Key = (Vec<u8>, Option<u64>, Option<Access>);

fuzz_target!(|bytes: &[u8]| {
    match bytes {
        [0..16, file @ ..] => check(file),
        [16..160, records @ ..] => check(&[b"REDIS0012", records, b"\xff", &[0; 8]].concat()),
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
    assert_eq!(read(Slow(file), true).ok().as_ref(), loaded.as_ref().ok());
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

fn read(source: impl Source, load: bool) -> Result<Vec<(Key, Option<Object>)>, Error> {
    let (mut file, mut records) = (FileReader::new(source).max_len(MAX_LEN), Vec::new());
    while let Some(record) = file.next_record()? {
        let key = (record.key().text().to_vec(), record.deadline(), record.access());
        let wanted = load && record.unsupported().is_none();
        records.push((key, if wanted { record.load()? } else { None }));
    }
    Ok(records)
}

/// Gives three bytes at a time.
struct Slow<'a>(&'a [u8]);

impl Source for Slow<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, SourceError> {
        let len = buffer.len().min(3);
        self.0.read(&mut buffer[..len])
    }
}
