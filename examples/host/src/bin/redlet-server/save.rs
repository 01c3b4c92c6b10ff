//! `--save`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::hasher::random_bits;

/// The file that SAVE replaces.
pub(crate) struct SaveFile(PathBuf);

impl SaveFile {
    /// Checks the path at start-up, so that a mistake shows before there is data to lose.
    pub(crate) fn new(path: &Path) -> Result<Self> {
        // Replacing a link would leave the file that it names behind.
        let path = fs::canonicalize(path).or_else(|_| path::absolute(path))?;
        let names_folder = path.to_string_lossy().ends_with(path::is_separator);
        ensure!(path.is_file() || !(path.exists() || names_folder), "it is not a regular file");
        ensure!(path.parent().is_some_and(Path::is_dir), "its folder does not exist");
        Ok(Self(path))
    }

    /// Resolves its own path again, since the file may have been made after [`new`](Self::new).
    pub(crate) fn is(&self, other: &Path) -> bool {
        let paths = (fs::canonicalize(&self.0), fs::canonicalize(other));
        matches!(paths, (Ok(own), Ok(other)) if own == other)
    }

    /// Writes the output of `read` to a temporary file, syncs it, and renames it over the old file.
    pub(crate) fn replace(&self, read: &mut dyn FnMut(&mut [u8]) -> usize) -> Result<()> {
        let draft = self.0.with_file_name(format!("redlet-{:016x}.tmp", random_bits()));
        let result = self.write_through(&draft, read);
        if result.is_err() {
            // The temporary file may not exist.
            let _ = fs::remove_file(&draft);
        }
        result.with_context(|| format!("cannot save to {:?}", self.0))
    }

    fn write_through(&self, draft: &Path, read: &mut dyn FnMut(&mut [u8]) -> usize) -> Result<()> {
        let mut file = File::create_new(draft)?;
        if let Ok(old) = fs::metadata(&self.0) {
            file.set_permissions(old.permissions())?;
        }
        let mut piece = vec![0; 64 << 10];
        while let len @ 1.. = read(&mut piece) {
            file.write_all(&piece[..len])?;
        }
        file.sync_all()?;
        fs::rename(draft, &self.0)?;
        Ok(sync_folder_of(&self.0)?)
    }
}

/// Makes the name of the file at the absolute `path` durable. Only Unix can open a folder.
pub(crate) fn sync_folder_of(path: &Path) -> io::Result<()> {
    path.parent().filter(|_| cfg!(unix)).map_or(Ok(()), |folder| File::open(folder)?.sync_all())
}
