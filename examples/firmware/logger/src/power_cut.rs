//! Power cuts for the demonstration: a flash that resets the chip in the middle of a write.
//!
//! In your own firmware, leave this out and give the store the driver itself.

use cortex_m::peripheral::SCB;
use defmt::info;
use embedded_storage::nor_flash::{ErrorType, NorFlash, ReadNorFlash};

pub struct PowerCut<F> {
    flash: F,
    /// How many more words are written before the cut, if one is coming.
    words_left: Option<usize>,
}

impl<F> PowerCut<F> {
    pub const fn new(flash: F) -> Self {
        Self { flash, words_left: None }
    }

    /// Cuts the first boot just before a commit, and the second in the middle of one.
    pub fn schedule(&mut self, boot: i64, reading: i64) {
        let words = match (boot, reading) {
            (1, 101) => 0,
            (2, 201) => 3,
            _ => return,
        };
        info!("the power fails {} words into the commit of reading {}", words, reading);
        self.words_left = Some(words);
    }
}

impl<F: ErrorType> ErrorType for PowerCut<F> {
    type Error = F::Error;
}

impl<F: ReadNorFlash> ReadNorFlash for PowerCut<F> {
    const READ_SIZE: usize = F::READ_SIZE;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), F::Error> {
        self.flash.read(offset, bytes)
    }

    fn capacity(&self) -> usize {
        self.flash.capacity()
    }
}

impl<F: NorFlash> NorFlash for PowerCut<F> {
    const WRITE_SIZE: usize = F::WRITE_SIZE;
    const ERASE_SIZE: usize = F::ERASE_SIZE;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), F::Error> {
        self.flash.erase(from, to)
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), F::Error> {
        if let Some(words_left) = &mut self.words_left {
            if let Some(written) = bytes.get(..*words_left * F::WRITE_SIZE) {
                self.flash.write(offset, written)?;
                SCB::sys_reset();
            }
            *words_left -= bytes.len() / F::WRITE_SIZE;
        }
        self.flash.write(offset, bytes)
    }
}
