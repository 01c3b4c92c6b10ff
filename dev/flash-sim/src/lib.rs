//! A simulated NOR flash, behind both of `embedded-storage`'s traits.
//!
//! It counts what is done to it, panics on a call that a real driver would refuse, and can be made
//! to fail. A write or an erase that fails leaves each bit done, undone or weak. A weak bit is drawn
//! anew at each read.
//!
//! ```
//! use embedded_storage::nor_flash::NorFlash;
//! use redlet_flash_sim::Flash;
//!
//! let flash = Flash::<4, 4096>::blank(16);
//! flash.clone().write(0, b"word").unwrap();
//! assert_eq!(flash.counts().programmed, 4);
//! ```

mod chip;
mod driver;
mod tear;

use std::cell::{RefCell, RefMut};
use std::rc::Rc;

pub use chip::{Chip, Counts, Failure, Operation};
pub use driver::{Failed, run};

/// A handle to a [`Chip`] with these write, erase and read sizes. Its clones share the chip.
#[derive(Clone, Debug)]
pub struct Flash<const WRITE: usize = 4, const PAGE: usize = 4096, const READ: usize = 1>(
    Rc<RefCell<Chip>>,
);

impl<const WRITE: usize, const PAGE: usize, const READ: usize> Flash<WRITE, PAGE, READ> {
    /// A flash of so many erased pages.
    pub fn blank(pages: usize) -> Self {
        Self::holding(vec![u8::MAX; pages * PAGE])
    }

    /// A flash with these contents.
    pub fn holding(bytes: Vec<u8>) -> Self {
        Self(Rc::new(RefCell::new(Chip::new(bytes, WRITE))))
    }

    /// The offsets of the whole flash.
    pub fn region(&self) -> std::ops::Range<u32> {
        0..self.chip().bytes.len() as u32
    }

    /// The chip, to look at or to set a failure up.
    pub fn chip(&self) -> RefMut<'_, Chip> {
        self.0.borrow_mut()
    }

    /// What has been done since the last [`take_counts`](Self::take_counts).
    pub fn counts(&self) -> Counts {
        self.chip().counts
    }

    /// As [`counts`](Self::counts), which then start again from zero.
    pub fn take_counts(&self) -> Counts {
        std::mem::take(&mut self.chip().counts)
    }
}
