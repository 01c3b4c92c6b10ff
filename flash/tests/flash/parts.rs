//! Flash of unusual kinds.

use embedded_storage::nor_flash::{ErrorType, NorFlash, ReadNorFlash};
use redlet_flash::{Clock, Error, Found, Options, Store};
use redlet_flash_sim::{Failed, Flash};
use redlet_keyspace::Keyspace;

use crate::{boot, fill, key};

/// Erases to zero, and like some real drivers insists on aligned buffers.
#[derive(Clone)]
struct Inverted(Flash<4, 128>);

impl ErrorType for Inverted {
    type Error = Failed;
}

impl ReadNorFlash for Inverted {
    const READ_SIZE: usize = 4;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Failed> {
        assert!(bytes.as_ptr().cast::<u32>().is_aligned());
        self.0.read(offset, bytes).map(|()| bytes.iter_mut().for_each(|byte| *byte = !*byte))
    }

    fn capacity(&self) -> usize {
        self.0.capacity()
    }
}

impl NorFlash for Inverted {
    const WRITE_SIZE: usize = 4;
    const ERASE_SIZE: usize = 128;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Failed> {
        self.0.erase(from, to)
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Failed> {
        assert!(bytes.as_ptr().cast::<u32>().is_aligned());
        self.0.write(offset, &Vec::from_iter(bytes.iter().map(|byte| !byte)))
    }
}

#[test]
fn flash_that_erases_to_zero_needs_its_option() {
    let mut keys = Keyspace::new();
    let mut plain =
        Store::new(Inverted(Flash::blank(16)), 0..2048, Options::new(Clock::Restarts)).unwrap();
    assert_eq!(plain.mount(&mut keys), Err(Error::Foreign));
    assert_eq!(plain.format(), Err(Error::EraseValue));
    assert_eq!(plain.commit(&mut keys), Err(Error::NotMounted));

    let mut store =
        Store::new(plain.into_flash(), 0..2048, Options::new(Clock::Restarts).erases_to_zero(true))
            .unwrap();
    store.format().unwrap();
    for count in 0..30 {
        fill(&mut keys, count);
        store.commit(&mut keys).unwrap();
    }
    assert_eq!((store.mount(&mut keys), keys.len()), (Ok(Found::Clean), 29));
}

#[test]
fn two_sectors_of_128_kib_are_enough() {
    let flash = Flash::<32, { 128 << 10 }>::blank(2);
    let (mut store, mut keys, _) = boot(&flash);
    for number in 0..4 {
        keys.set(&key(number % 2), &vec![number as u8; if number % 2 == 0 { 70_000 } else { 9 }])
            .unwrap();
        store.commit(&mut keys).unwrap();
    }
    assert_eq!((flash.counts().erases, boot(&flash).1), (2, keys));
}
