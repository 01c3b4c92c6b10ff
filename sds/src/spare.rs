use core::fmt;
use core::ops::{Deref, DerefMut};

use redlet_base::Error;

use crate::Sds;

impl Sds {
    /// Lends the bytes between the length and the capacity, for a driver to read into.
    ///
    /// ```
    /// # fn uart_read(buffer: &mut [u8]) -> usize { buffer[..2].copy_from_slice(b"OK"); 2 }
    /// let mut line = redlet_sds::Sds::new();
    /// line.try_reserve_exact(64)?;
    ///
    /// let mut spare = line.spare();
    /// let received = uart_read(&mut spare);
    /// spare.commit(received)?;
    /// assert_eq!(line, "OK");
    /// # Ok::<(), redlet_sds::Error>(())
    /// ```
    pub fn spare(&mut self) -> Spare<'_> {
        Spare { string: self }
    }
}

/// The spare capacity of an [`Sds`], which holds zeros or earlier contents. Derefs to `[u8]`.
///
/// It may be held across an `await`. Dropping it without [`commit`](Self::commit) adds nothing.
#[must_use = "bytes join the string only on `commit`"]
pub struct Spare<'a> {
    string: &'a mut Sds,
}

impl Spare<'_> {
    /// Makes the first `count` bytes part of the string.
    ///
    /// A `count` beyond the spare capacity is [`Error::OutOfRange`], and adds nothing.
    #[doc(alias = "sdsIncrLen")]
    pub fn commit(self, count: usize) -> Result<(), Error> {
        if count > self.len() {
            return Err(Error::OutOfRange);
        }
        self.string.block.set_len(self.string.len() + count);
        Ok(())
    }
}

impl Deref for Spare<'_> {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        self.string.block.spare()
    }
}

impl DerefMut for Spare<'_> {
    fn deref_mut(&mut self) -> &mut [u8] {
        self.string.block.parts_mut().1
    }
}

impl Drop for Spare<'_> {
    fn drop(&mut self) {
        // The spare capacity begins at the NUL, which the user may have overwritten.
        if let Some(nul) = self.first_mut() {
            *nul = 0;
        }
    }
}

impl fmt::Debug for Spare<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Spare").field("len", &self.len()).finish()
    }
}
