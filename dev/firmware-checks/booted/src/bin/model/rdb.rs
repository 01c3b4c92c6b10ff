//! Objects saved through a small buffer and loaded again.

use fastrand::Rng;
use redlet_object::{Embedded, Encoding, Error, Hash, List, Object, Set, SortedSet, Str};
use redlet_rdb::{Entry, FileReader, FileWriter, PayloadReader, Source, SourceError};

use crate::Small;
use crate::inputs::{for_round, pick};

type Profile = Small<Embedded>;

/// Twenty-one letters in LZF, with the version and the checksum.
const COMPRESSED: &[u8] = b"\0\xc3\x06\x15\x01aa\xe0\x0a\0\x09\0\x2d\xfe\xe2\xa4\x53\xc7\x5c\xd9";

/// Joins a writer to a reader, so that the file is never whole in RAM.
struct Pipe<F>(F);

impl<F: FnMut(&mut [u8]) -> usize> Source for Pipe<F> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, SourceError> {
        let most = buffer.len().min(7);
        Ok(self.0(&mut buffer[..most]))
    }
}

pub fn round(rng: &mut Rng) -> Result<Option<Encoding>, Error> {
    let letters = PayloadReader::new(COMPRESSED)?.load_as::<Profile>()?;
    assert_eq!(letters.as_string()?.get(), &[b'a'; 21]);

    let (object, deadline) = (random_object(rng)?, rng.u64(..1 << 63));
    let entries = [Entry::new("key", &object).with_deadline(deadline)];
    let mut writer =
        if rng.bool() { FileWriter::new(entries) } else { FileWriter::portable(entries) };
    let mut file = FileReader::new(Pipe(|buffer: &mut [u8]| writer.read(buffer)));
    let record = file.next_record()?.unwrap();
    assert!(record.key() == "key" && record.deadline() == Some(deadline));
    assert!(record.load_as()?.as_ref() == Some(&object));
    assert!(file.next_record()?.is_none());
    Ok(Some(object.encoding()))
}

fn random_object(rng: &mut Rng) -> Result<Object<Profile>, Error> {
    let elements = for_round(rng);
    let mut object = match rng.u8(..5) {
        0 => return Ok(Str::try_from(pick(rng, elements))?.into()),
        1 => Object::from(List::default()),
        2 => Hash::default().into(),
        3 => Set::default().into(),
        _ => SortedSet::default().into(),
    };
    for _ in 0..rng.u8(1..16) {
        let element = pick(rng, elements);
        if let Ok(list) = object.as_list_mut() {
            list.push_back(element)?;
        } else if let Ok(hash) = object.as_hash_mut() {
            hash.insert(element, rng.i64(..))?;
        } else if let Ok(set) = object.as_set_mut() {
            set.insert(element)?;
        } else {
            object.as_sorted_set_mut()?.insert(element, pick(rng, &[-3.0, 0.1, 70_000.0]))?;
        }
    }
    Ok(object)
}
