//! A part of the file that takes more than one call to read.

use super::{SaveError, Stage};
use crate::Profile;
use crate::rdb::{Access, FileParts, PartWriter};

/// A part that did not fit the buffer.
pub(super) struct Split<P: Profile> {
    /// How many of its bytes have been read, and the file with them.
    pub(super) len: usize,
    pub(super) file: FileParts<P>,
    /// The checksum that the file will have after the part, as it was copied.
    pub(super) whole_checksum: u64,
    /// A key's idle time grows by itself, so the part keeps the one that it started with.
    pub(super) access: Option<Access>,
    pub(super) next_stage: Stage,
}

impl<P: Profile> Split<P> {
    pub(super) fn add(&mut self, bytes: &[u8]) {
        self.file.add_to_checksum(bytes);
        self.len += bytes.len();
    }

    /// Names the bytes that are left, so that no saver takes the copy of another.
    pub(super) fn label(&self) -> u64 {
        self.file.checksum() ^ self.whole_checksum
    }

    /// Skips as much of `part` as `earlier` has read, and checks that it is the same.
    ///
    /// If it is, then the rest of `part` completes it, whatever else has changed.
    pub(super) fn catch_up(
        &mut self,
        earlier: &Self,
        part: &mut PartWriter<'_, P>,
        scratch: &mut [u8],
    ) -> Result<(), SaveError> {
        while self.len < earlier.len && !part.is_finished() {
            let wanted = scratch.len().min(earlier.len - self.len);
            let len = part.read(scratch.get_mut(..wanted).unwrap_or_default());
            self.add(scratch.get(..len).unwrap_or_default());
        }
        let is_same = !part.is_finished() && self.file.checksum() == earlier.file.checksum();
        if is_same { Ok(()) } else { Err(SaveError::KeyChanged) }
    }
}
