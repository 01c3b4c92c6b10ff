//! A driver for the flash controller of an nRF51. In your own firmware, use your HAL's `NorFlash`.

use core::ops::Range;
use core::ptr;

use defmt::Format;
use embedded_storage::nor_flash::{
    ErrorType, NorFlash, NorFlashError, NorFlashErrorKind, ReadNorFlash,
};

/// The end of the flash, which `board/memory/microbit.x` keeps free of code.
pub const REGION: Range<u32> = 0x3_e000..0x4_0000;

const READY: *mut u32 = ptr::without_provenance_mut(0x4001_e400);
const CONFIG: *mut u32 = ptr::without_provenance_mut(0x4001_e504);
const ERASEPAGE: *mut u32 = ptr::without_provenance_mut(0x4001_e508);

/// The values of `CONFIG`.
enum Mode {
    Read = 0,
    Write = 1,
    Erase = 2,
}

/// It refuses any access outside [`REGION`], so it cannot change the firmware.
pub struct Nvmc;

#[derive(Debug, Format)]
pub enum Error {
    OutOfBounds,
    NotAligned,
}

impl NorFlashError for Error {
    fn kind(&self) -> NorFlashErrorKind {
        match self {
            Self::OutOfBounds => NorFlashErrorKind::OutOfBounds,
            Self::NotAligned => NorFlashErrorKind::NotAligned,
        }
    }
}

impl ErrorType for Nvmc {
    type Error = Error;
}

impl ReadNorFlash for Nvmc {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Error> {
        for (address, byte) in addresses(offset, bytes.len(), Self::READ_SIZE)?.zip(bytes) {
            // SAFETY: the address is in the region, which is mapped and holds no Rust object.
            *byte = unsafe { ptr::without_provenance::<u8>(address).read_volatile() };
        }
        Ok(())
    }

    fn capacity(&self) -> usize {
        REGION.end as usize
    }
}

impl NorFlash for Nvmc {
    const WRITE_SIZE: usize = 4;
    const ERASE_SIZE: usize = 1024;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Error> {
        let len = to.checked_sub(from).ok_or(Error::OutOfBounds)?;
        for page in addresses(from, len as usize, Self::ERASE_SIZE)? {
            // SAFETY: the page is in the region.
            unsafe { operate(Mode::Erase, ERASEPAGE, page as u32) };
        }
        Ok(())
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Error> {
        let words = bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes);
        for (address, word) in addresses(offset, bytes.len(), Self::WRITE_SIZE)?.zip(words) {
            // SAFETY: the word is in the region, and aligned.
            unsafe { operate(Mode::Write, ptr::without_provenance_mut(address), word) };
        }
        Ok(())
    }
}

/// The address of each `unit` in `len` bytes from `offset`. The flash is mapped at address 0.
fn addresses(offset: u32, len: usize, unit: usize) -> Result<impl Iterator<Item = usize>, Error> {
    let (start, end) = (offset as usize, (offset as usize).saturating_add(len));
    if offset < REGION.start || end > REGION.end as usize {
        return Err(Error::OutOfBounds);
    }
    if !start.is_multiple_of(unit) || !len.is_multiple_of(unit) {
        return Err(Error::NotAligned);
    }
    Ok((start..end).step_by(unit))
}

/// Writes `value` to `target` in `mode`, and waits until the flash has finished.
///
/// # Safety
///
/// That must program a word of [`REGION`], or erase one of its pages.
unsafe fn operate(mode: Mode, target: *mut u32, value: u32) {
    // SAFETY: the caller vouches for `target`, and nothing else uses the controller's registers.
    unsafe {
        CONFIG.write_volatile(mode as u32);
        target.write_volatile(value);
        while READY.read_volatile() == 0 {}
        CONFIG.write_volatile(Mode::Read as u32);
    }
}
