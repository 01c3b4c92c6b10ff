//! Loading from pieces, and loading only some types.

use redlet_keyspace::kinds::{All, Hashes, Strings};
use redlet_keyspace::rdb::{Error, ErrorKind, Record, Unsupported};
use redlet_keyspace::{Keyspace, Kind, LoadOptions, Policy, SaveOptions};
use redlet_testkit::{Rng, for_seeds, heap, inputs};

use crate::filled;
use crate::full_heap::varied;
use crate::snapshot::saved;

fn pushed<'a>(
    keys: &Keyspace,
    options: LoadOptions,
    pieces: impl IntoIterator<Item = &'a [u8]>,
) -> Result<Keyspace, Error> {
    let mut loader = keys.loader(All, options);
    pieces.into_iter().try_for_each(|piece| loader.push(piece).map(drop))?;
    loader.finish()
}

#[test]
fn pushing_gives_what_pulling_does_under_any_settings() {
    for_seeds(24, |rng| {
        let original = varied(rng, 40);
        let file = saved(&original, SaveOptions::new().portable(rng.bool()));
        let mut keys = Keyspace::new().with_policy(inputs::pick(rng, Policy::ALL));
        keys.set_budget(rng.bool().then(|| rng.usize(..original.heap_bytes())));
        keys.set_time(rng.u64(..500));
        let options = LoadOptions::new().file_time(rng.u64(..500));
        let summary = |keys: Keyspace| (keys.stats(), keys.heap_bytes(), keys.budget(), keys);
        let expected = keys.load_with(&*file, options).map(summary);
        for size in [1, rng.usize(2..200)] {
            assert_eq!(pushed(&keys, options, file.chunks(size)).map(summary), expected);
        }
    });
}

#[test]
fn a_file_may_be_split_at_any_byte_and_a_cut_one_fails_at_the_finish() {
    let keys = varied(&mut Rng::with_seed(4), 5);
    let file = saved(&keys, SaveOptions::new());
    for (head, tail) in (0..file.len()).map(|at| file.split_at(at)) {
        assert_eq!(pushed(&keys, LoadOptions::new(), [head, tail]).as_ref(), Ok(&keys));
        let mut loader = keys.loader(All, LoadOptions::new());
        assert_eq!((loader.push(head), loader.is_done()), (Ok(head.len()), false));
        assert_eq!(loader.finish().unwrap_err().kind(), ErrorKind::Truncated);
    }
}

#[test]
fn an_error_that_was_ignored_still_fails_the_finish() {
    let mut loader = Keyspace::new().loader(All, LoadOptions::new());
    let twice = b"REDIS0003\x00\x01k\x01a\x00\x01k\x01b";
    assert_eq!(loader.push(twice).unwrap_err().kind(), ErrorKind::Duplicate);
    assert_eq!(loader.push(b"\xff").unwrap_err().kind(), ErrorKind::Duplicate);
    assert_eq!(loader.finish().unwrap_err().kind(), ErrorKind::Duplicate);
}

#[test]
fn a_pushed_load_evicts_when_the_allocator_refuses() {
    let keys = filled(Policy::AllKeysLru, 300);
    let file = saved(&keys, SaveOptions::new());
    let loaded = heap::limited(4000, || pushed(&keys, LoadOptions::new(), file.chunks(7))).unwrap();
    assert!(loaded.stats().evicted > 0 && loaded.len() as u64 + loaded.stats().evicted == 300);
}

#[test]
fn the_budget_bounds_a_declared_length() {
    let mut loader = Keyspace::new().with_budget(4096).loader(All, LoadOptions::new());
    let (result, usage) = heap::measure(|| loader.push(b"REDIS0003\x00\x01k\x80\0\x10\0\0"));
    assert_eq!(result.unwrap_err().kind(), ErrorKind::TooLarge);
    assert!(usage.largest < 1024, "{usage:?}");
}

#[test]
fn types_that_were_not_named_are_reported_or_refused() {
    let mut keys = varied(&mut Rng::with_seed(1), 40);
    let (file, options, len) = (saved(&keys, SaveOptions::new()), LoadOptions::new(), keys.len());
    keys.retain(|_, object| matches!(object.kind(), Kind::String | Kind::Hash));
    let skipped = &std::cell::Cell::new(0);
    let on_skip = |record: &Record<'_>| {
        use Unsupported::{List, Set, SortedSet};
        assert!(matches!(record.unsupported(), Some(List | Set | SortedSet)));
        skipped.set(skipped.get() + 1);
        Ok(())
    };
    assert_eq!(keys.load_only((Strings, Hashes), &*file, options, on_skip).as_ref(), Ok(&keys));
    assert_eq!(skipped.take(), len - keys.len());

    let mut loader = keys.loader((Strings, Hashes), options).skipping(on_skip);
    file.chunks(5).for_each(|piece| assert_eq!(loader.push(piece), Ok(piece.len())));
    assert_eq!(loader.finish().as_ref(), Ok(&keys));
    assert_eq!(skipped.take(), len - keys.len());

    let error = keys.loader(Strings, options).push(b"REDIS0003\x01\x01k").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported(Unsupported::List));
}

#[cfg(feature = "embedded-io-async-07")]
#[test]
fn an_async_reader_is_read_to_the_end_of_the_file_and_no_further() {
    use embassy_futures::{block_on, yield_now};
    use embedded_io_async::{ErrorKind::TimedOut, ErrorType, Read};
    use redlet_keyspace::rdb::ReadError;

    /// It times out on every tenth read.
    struct Link<'a>(&'a [u8], usize);

    impl ErrorType for Link<'_> {
        type Error = embedded_io_async::ErrorKind;
    }

    impl Read for Link<'_> {
        async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Self::Error> {
            yield_now().await;
            self.1 += 1;
            if self.1.is_multiple_of(10) {
                return Err(TimedOut);
            }
            let Ok(len) = self.0.read(buffer).await;
            Ok(len)
        }
    }

    fn sendable<F: Future + Send>(future: F) -> F {
        future
    }

    let keys = varied(&mut Rng::with_seed(2), 10);
    let file = [&saved(&keys, SaveOptions::new())[..], b"next"].concat();
    let (mut loader, mut link) = (keys.loader(All, LoadOptions::new()), Link(&file, 0));
    while let Err(error) = block_on(sendable(loader.push_from(&mut link))) {
        assert_eq!(error, ReadError::Reader(TimedOut));
    }
    assert!(link.0 == b"next" && link.1 > 10 && loader.finish().as_ref() == Ok(&keys));

    let mut loader = keys.loader(All, LoadOptions::new());
    block_on(loader.push_from(keys.save())).unwrap();
    assert_eq!(loader.finish().as_ref(), Ok(&keys));

    let mut loader = keys.loader(All, LoadOptions::new());
    block_on(loader.push_from(&file[..20])).unwrap();
    assert_eq!(loader.finish().unwrap_err().kind(), ErrorKind::Truncated);
}
