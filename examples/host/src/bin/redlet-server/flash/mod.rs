//! `--flash`.

mod file;

use std::path::Path;

use anyhow::Result;
use redlet_flash::{Clock, Error, Found, Options, Store};
use redlet_keyspace::{Keyspace, Profile};

use self::file::{FILE_BYTES, FlashFile};
use crate::warn;

/// A request that changes more than this can list is committed by writing every key.
const JOURNAL_BYTES: usize = 16 << 10;

/// A store in a file, which no other server can open while this exists.
pub(crate) struct Flash(Store<FlashFile>);

impl Flash {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let options = Options::new(Clock::Absolute).journal_bytes(JOURNAL_BYTES);
        Ok(Self(Store::new(FlashFile::open(path)?, 0..FILE_BYTES as u32, options)?))
    }

    /// Replaces the contents of `keys` by the last commit.
    pub(crate) fn mount(&mut self, keys: &mut Keyspace<impl Profile>) -> Result<()> {
        if self.0.mount(keys)? == Found::Damaged {
            warn(
                "the flash file is damaged: the keys are those of the last intact commit, \
                 and the next write discards the later ones",
            );
        }
        // Expired keys would otherwise take space in the next commit.
        keys.sweep(usize::MAX);
        Ok(())
    }

    pub(crate) fn commit(&mut self, keys: &mut Keyspace<impl Profile>) -> Result<()> {
        self.0.commit(keys)?;
        Ok(self.0.flash_mut().sync().map_err(Error::Flash)?)
    }
}
