//! `redlet-flash`'s blocking store, and the keyspace's journal.

use core::hint::black_box;
use core::ops::Range;

use embedded_storage::nor_flash::{ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};
use redlet_flash::kinds::{Hashes, Strings};
use redlet_flash::{Clock, Options, Store};
use redlet_keyspace::{Journal, Keyspace, Object};

use crate::opaque::{answer, see, walk};

pub fn all() {
    calls!((region: Range<u32>, options: Options, size: usize, clock: Clock) {
        Store::new(Driver, region, options);
        Options::new(clock).kinds((Strings, Hashes)).journal_bytes(size).erases_to_zero(answer(()));
    });
    calls!((store: &mut Store<Driver>, keys: &mut Keyspace) {
        (store.mount(keys), store.commit(keys), store.compact(keys));
        (store.prepare(), store.format(), store.is_committed(keys), store.usage(keys));
        store.flash_mut();
    });
    calls!((store: Store<Driver>) {
        store.into_flash();
    });
    calls!((keys: &mut Keyspace, key: &[u8], object: Object, number: u64) {
        (keys.start_journal(answer(())), keys.clear_journal(number), see(keys.journal()));
        (keys.stop_journal(), keys.rebase_deadlines(number));
        (see(keys.peek_stored(key)), keys.scan_stored(number, see), keys.take_stored(key));
        keys.put_stored(key, object, answer(()));
    });
    calls!((journal: &Journal) {
        (journal.is_complete(), journal.is_empty(), journal.clock_shift(), journal.tag());
        walk(journal.changes());
    });
}

/// A flash that might hold anything, and might fail at any call.
struct Driver;

fn call(arguments: impl Sized) -> Result<(), NorFlashErrorKind> {
    black_box((arguments, Ok(()))).1
}

impl ErrorType for Driver {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Driver {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        call((offset, bytes))
    }

    fn capacity(&self) -> usize {
        answer(())
    }
}

impl NorFlash for Driver {
    const WRITE_SIZE: usize = 4;
    const ERASE_SIZE: usize = 4096;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        call((from, to))
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        call((offset, bytes))
    }
}
