//! A keyspace of strings, with expiry and eviction, that is committed to flash and mounted.

#![no_std]
#![no_main]

use core::hint::black_box;

use bench_flash::cache::with_cache;
use bench_flash::firmware;
use embedded_storage::nor_flash::{ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};
use redlet_flash::kinds::Strings;
use redlet_flash::{Clock, Found, Options, Store};
use redlet_keyspace::Keyspace;

firmware!(|input| {
    let flash = black_box(Ram([u8::MAX; _]));
    let options = Options::new(black_box(Clock::Restarts)).kinds(Strings);
    let Ok(mut store) = Store::new(flash, black_box(0..512), options) else {
        return false;
    };
    store.mount(&mut Keyspace::new()) == Ok(Found::Blank)
        && with_cache(input, |keys| {
            store.commit(keys).is_ok() && store.mount(keys) == Ok(Found::Clean)
        })
});

/// Stands for a driver.
struct Ram([u8; 512]);

impl Ram {
    fn at(&mut self, offset: u32, len: usize) -> Result<&mut [u8], NorFlashErrorKind> {
        let bytes = self.0.get_mut(offset as usize..).and_then(|rest| rest.get_mut(..len));
        bytes.ok_or(NorFlashErrorKind::OutOfBounds)
    }
}

impl ErrorType for Ram {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Ram {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        self.at(offset, bytes.len()).map(|stored| bytes.copy_from_slice(stored))
    }

    fn capacity(&self) -> usize {
        self.0.len()
    }
}

impl NorFlash for Ram {
    const WRITE_SIZE: usize = 4;
    const ERASE_SIZE: usize = 256;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        self.at(from, (to - from) as usize).map(|stored| stored.fill(u8::MAX))
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        self.at(offset, bytes.len()).map(|stored| stored.copy_from_slice(bytes))
    }
}
