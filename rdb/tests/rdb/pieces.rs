//! Pushing a file in pieces gives what pulling it does, wherever it is split.

use redlet_rdb::object::kinds::All;
use redlet_rdb::object::{Classic, Embedded, Profile};
use redlet_rdb::{Access, Error, ErrorKind, FileLoader, FileReader, FileWriter, Object};
use redlet_rdb::{Record, Sink, Unsupported};
use redlet_testkit::{for_seeds, heap};

use crate::bytes::{Trickle, compressed, drain, file, hex};
use crate::damage::{corruptions, small_files};
use crate::model::{Bytes, Model, text};
use crate::newest;

const MAX_LEN: usize = 1 << 16;

type Head = (Bytes, u32, Option<u64>, Option<Access>, Option<Unsupported>);

/// The records of a file, and the values that were loaded.
#[derive(Debug, Default, PartialEq)]
struct Seen {
    skips_values: bool,
    heads: Vec<Head>,
    values: Vec<(Bytes, Model)>,
}

impl Sink for Seen {
    fn wants(&mut self, record: &Record<'_>) -> Result<bool, Error> {
        let (key, what) = (text(record.key()), record.unsupported());
        self.heads.push((key, record.database(), record.deadline(), record.access(), what));
        Ok(!self.skips_values && what.is_none())
    }

    fn store(&mut self, record: &Record<'_>, object: Object) -> Result<(), Error> {
        self.values.push((text(record.key()), Model::of(&object)));
        Ok(())
    }
}

/// What was seen, and the length of the file or the error.
type Outcome = (Seen, Result<usize, Error>);

fn pulled(bytes: &[u8], skips_values: bool) -> Outcome {
    let (mut seen, mut source) = (Seen { skips_values, ..Seen::default() }, Trickle(bytes, 64));
    let mut file = FileReader::new(&mut source).max_len(MAX_LEN);
    let mut read = || {
        while let Some(record) = file.next_record()? {
            if seen.wants(&record)? {
                let key = text(record.key());
                seen.values.extend(record.load()?.map(|object| (key, Model::of(&object))));
            }
        }
        Ok(())
    };
    let result = read().map(|()| bytes.len() - source.0.len());
    (seen, result)
}

fn pushed<'a>(pieces: impl IntoIterator<Item = &'a [u8]>, skips_values: bool) -> Outcome {
    let mut seen = Seen { skips_values, ..Seen::default() };
    let mut loader = FileLoader::new(All).max_len(MAX_LEN);
    let used: Result<usize, _> = pieces.into_iter().map(|it| loader.push(it, &mut seen)).sum();
    let result = used.and_then(|used| loader.finish(&mut seen).map(|()| used));
    (seen, result)
}

/// Pushes `bytes` one at a time, and as two pieces for each of `splits`.
fn assert_agree(bytes: &[u8], splits: impl Iterator<Item = usize> + Clone) {
    for skips_values in [false, true] {
        let expected = pulled(bytes, skips_values);
        assert_eq!(pushed(bytes.chunks(1), skips_values), expected, "{bytes:02x?}");
        for (head, tail) in splits.clone().map(|at| bytes.split_at(at)) {
            assert_eq!(pushed([head, &[], tail], skips_values), expected, "{head:02x?}");
        }
    }
}

#[test]
fn a_sound_file_may_be_split_at_any_byte() {
    for bytes in small_files().chain(newest::files()) {
        assert_eq!(pulled(&bytes, false).1, Ok(bytes.len()));
        assert_agree(&[&bytes[..], b"more"].concat(), 0..=bytes.len());
    }
}

#[test]
fn a_generated_file_may_be_split_at_any_byte() {
    fn saved<P: Profile>(models: &[Model]) -> Bytes {
        let objects: Vec<_> = models.iter().map(Model::build::<P>).collect();
        let mut writer = FileWriter::new((0..).zip(&objects));
        drain(512, |buffer| writer.read(buffer))
    }
    for_seeds(12, |rng| {
        let models = [(); 3].map(|()| Model::random(rng, 40));
        let bytes = if rng.bool() { saved::<Classic>(&models) } else { saved::<Embedded>(&models) };
        let (seen, result) = pushed(bytes.chunks(rng.usize(2..100)), false);
        assert!(result.is_ok() && seen.values.iter().map(|(_, model)| model).eq(&models));
        assert_agree(&bytes, [rng.usize(..bytes.len())].into_iter());
    });
}

#[test]
fn compressed_data_may_be_split_at_any_byte() {
    let entries = hex("9e a*30 1f  f1 78 ec 03").repeat(300);
    let block = [hex("37 2a 00 00 58 02"), entries, vec![0xff]].concat();
    for head in ["00 01 'k", "12 01 'k 01 02"] {
        let bytes =
            [hex(&format!("'REDIS0004 {head}")), compressed(&block, 36), hex("ff")].concat();
        assert_eq!(pulled(&bytes, false).0.values.len(), 1);
        assert_agree(&bytes, (0..bytes.len()).step_by(13));
    }
}

#[test]
fn a_damaged_or_cut_file_gives_the_same_error_at_the_same_offset() {
    let others = ["'hi", "'REDIS 'is 'a 'server", "1f 8b 08", "'VALKEY07", "'VALKEY079"];
    for bytes in small_files().chain(others.map(hex)) {
        (0..=bytes.len()).for_each(|len| assert_agree(&bytes[..len], [len / 2].into_iter()));
        // The header and the checksum are read alike in every file.
        for changed in corruptions(&bytes).skip(9 * 12) {
            assert_agree(&changed, [].into_iter());
        }
    }
}

#[test]
fn what_follows_a_preamble_is_an_error_in_any_piece() {
    let preamble = file("REDIS0009", "fa 0c 'aof-preamble c0 01 00 01 'a 00");
    let with_commands = [&preamble[..], b"*1\r\n"].concat();
    assert_eq!(pulled(&with_commands, false).1.unwrap_err().kind(), ErrorKind::AppendOnly);
    [preamble, with_commands].iter().for_each(|bytes| assert_agree(bytes, 0..=bytes.len()));
}

#[test]
fn it_never_wants_more_than_the_file_has() {
    for bytes in small_files().chain([hex("'REDIS0004 00 01 'k 03 'abc ff")]) {
        let (mut loader, seen) = (FileLoader::new(All), &mut Seen::default());
        for (at, byte) in bytes.iter().enumerate() {
            assert!(!loader.is_done() && (1..=bytes.len() - at).contains(&loader.wanted()));
            assert_eq!(loader.push(&[*byte], seen), Ok(1));
        }
        assert_eq!((loader.is_done(), loader.wanted(), loader.push(b"x", seen)), (true, 0, Ok(0)));
    }
}

#[test]
fn the_rest_of_a_file_can_be_pulled() {
    for bytes in small_files() {
        for (head, mut tail) in (0..bytes.len()).map(|at| bytes.split_at(at)) {
            let (mut loader, mut seen) = (FileLoader::new(All), Seen::default());
            loader.push(head, &mut seen).unwrap();
            loader.finish_from(&mut tail, &mut seen).unwrap();
            assert_eq!(seen, pulled(&bytes, false).0);
        }
    }
}

/// Keeps the last value, and claims to free memory whenever it is asked.
#[derive(Default)]
struct Last {
    object: Option<Object>,
    times_asked: usize,
}

impl Sink for Last {
    fn store(&mut self, _: &Record<'_>, object: Object) -> Result<(), Error> {
        self.object = Some(object);
        Ok(())
    }

    fn free_memory(&mut self) -> bool {
        self.times_asked += 1;
        true
    }
}

fn last_of(bytes: &[u8]) -> (Last, Result<(), Error>) {
    let (mut loader, mut last) = (FileLoader::new(All), Last::default());
    let pushed = bytes.chunks(3).try_for_each(|piece| loader.push(piece, &mut last).map(drop));
    let finished = loader.finish(&mut last);
    assert!(pushed.is_ok() || pushed.map_err(|it| it.kind()) == finished.map_err(|it| it.kind()));
    (last, finished)
}

#[test]
fn a_refused_allocation_is_tried_again_in_the_middle_of_a_piece() {
    for bytes in small_files() {
        let ((expected, result), usage) = heap::measure(|| last_of(&bytes));
        let mut times_asked = 0;
        for refused in 0..usage.requests {
            let (last, again) = heap::refusing(refused..refused + 3, || last_of(&bytes));
            assert_eq!((&last.object, again), (&expected.object, result));
            times_asked += last.times_asked;
        }
        assert_eq!(times_asked > 0, usage.requests > 0);
    }
}

#[test]
fn a_collection_is_refused_as_soon_as_it_passes_its_limit() {
    // Each declares 16,383 elements, and has 200: a list, and the names before a hash's values.
    for head in ["01 01 'k 7f ff", "1f 01 'k 01 7f ff"] {
        let elements: String = (0..200).map(|index| format!(" 28 '{index:040}")).collect();
        let bytes = hex(&format!("'REDIS0015 {head}{elements}"));
        let push = |limit| {
            let mut loader = FileLoader::new(All).max_collection_bytes(limit);
            loader.push(&bytes, &mut Last::default()).map_err(|error| error.kind())
        };
        assert_eq!((push(5000), push(20_000)), (Err(ErrorKind::TooLarge), Ok(bytes.len())));
    }
}

#[test]
fn by_default_an_unsupported_key_ends_the_load_and_a_function_does_not() {
    let result = |record| last_of(&file("REDIS0011", &format!("{record} 00 01 'k 00"))).1;
    assert_eq!(result("f5 04 'code"), Ok(()));
    let error = result("17 01 'k 02 'lp").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported(Unsupported::FieldExpiry));
}

#[cfg(feature = "embedded-io-async-07")]
#[test]
fn the_writers_are_async_readers_and_the_loader_takes_one() {
    use embassy_futures::block_on;
    use embedded_io_async::Read;

    let object = Model::parse("hash f v").build::<Embedded>();
    let (mut loader, mut last) = (FileLoader::new(All), Last::default());
    block_on(loader.push_from(FileWriter::new([("k", &object)]), &mut last)).unwrap();
    assert!(loader.is_done() && last.object.as_ref() == Some(&object));

    let (mut writer, mut bytes) = (redlet_rdb::PayloadWriter::new(&object), [0; 64]);
    let len = block_on(Read::read(&mut writer, &mut bytes)).unwrap();
    assert_eq!(redlet_rdb::PayloadReader::new(&bytes[..len]).unwrap().load(), Ok(object));
}

#[test]
fn an_error_of_the_sink_comes_back_as_it_is_and_ends_the_load() {
    struct Refuses(Error);

    impl Sink for Refuses {
        fn store(&mut self, _: &Record<'_>, _: Object) -> Result<(), Error> {
            Err(self.0)
        }

        fn free_memory(&mut self) -> bool {
            panic!("only the loader's own allocations are tried again")
        }
    }

    let bytes = file("REDIS0011", "00 01 'k 01 'v");
    let with_offset = pulled(&bytes[..12], false).1.unwrap_err();
    assert_eq!((with_offset.kind(), with_offset.offset()), (ErrorKind::Truncated, Some(12)));
    for error in [with_offset, ErrorKind::OutOfMemory.into()] {
        let (mut loader, sink) = (FileLoader::new(All), &mut Refuses(error));
        assert_eq!(loader.push(&bytes, sink), Err(error));
        assert_eq!(loader.push(&bytes, sink), Err(error));
        assert_eq!(loader.finish(sink), Err(error));
    }
}
