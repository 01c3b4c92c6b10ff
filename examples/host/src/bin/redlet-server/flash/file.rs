//! A file that stands in for NOR flash.

use std::fmt;
use std::fs::{File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{self, Path};

use anyhow::{Result, bail, ensure};
use embedded_storage::nor_flash::{
    ErrorType, NorFlash, NorFlashError, NorFlashErrorKind, ReadNorFlash,
};

use crate::save::sync_folder_of;

pub(super) const FILE_BYTES: usize = 1 << 20;
const ERASED: u8 = 0xff;

pub(super) struct FlashFile(File);

impl FlashFile {
    /// Opens and locks `path`, which is made if absent. A file with other contents is not changed.
    pub(super) fn open(path: &Path) -> Result<Self> {
        ensure!(path.is_file() || !path.exists(), "it is not a regular file");
        let file =
            File::options().read(true).write(true).create(true).truncate(false).open(path)?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => bail!("another server is using it"),
            locked => locked?,
        }
        let len = file.metadata()?.len();
        if len != FILE_BYTES as u64 {
            // A server that is killed while it makes the file leaves a part of it.
            let is_unfinished = len < FILE_BYTES as u64 && is_erased(&file)?;
            ensure!(is_unfinished, "it has {len} bytes, and a flash file has {FILE_BYTES}");
            (&file).write_all(&vec![ERASED; FILE_BYTES - len as usize])?;
        }
        // The server that made the file may have been killed before it got this far.
        file.sync_all()?;
        sync_folder_of(&path::absolute(path)?)?;
        Ok(Self(file))
    }

    pub(super) fn sync(&self) -> Result<(), FileError> {
        self.0.sync_data().map_err(FileError)
    }

    fn at(&mut self, offset: u32) -> io::Result<&mut File> {
        self.0.seek(SeekFrom::Start(offset.into())).map(|_| &mut self.0)
    }
}

fn is_erased(mut file: &File) -> io::Result<bool> {
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)?;
    Ok(bytes.iter().all(|&byte| byte == ERASED))
}

impl ErrorType for FlashFile {
    type Error = FileError;
}

impl ReadNorFlash for FlashFile {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), FileError> {
        self.at(offset).and_then(|file| file.read_exact(bytes)).map_err(FileError)
    }

    fn capacity(&self) -> usize {
        FILE_BYTES
    }
}

impl NorFlash for FlashFile {
    const WRITE_SIZE: usize = 4;
    const ERASE_SIZE: usize = 4096;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), FileError> {
        // The system may reorder writes, and an erase must not overtake what made it safe.
        self.sync()?;
        self.write(from, &vec![ERASED; (to - from) as usize])
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), FileError> {
        self.at(offset).and_then(|file| file.write_all(bytes)).map_err(FileError)
    }
}

/// The system's error. A store shows it by `Debug`, so that gives its message.
pub(super) struct FileError(io::Error);

impl fmt::Debug for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl NorFlashError for FileError {
    fn kind(&self) -> NorFlashErrorKind {
        NorFlashErrorKind::Other
    }
}
