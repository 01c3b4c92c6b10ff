//! The unsent bytes of the one value that a saver is part of the way through.
//!
//! The keyspace owns them, so that a write which needs their memory can drop them.

use redlet_base::TryBox;

use crate::Profile;
use crate::rdb::{FileParts, PartWriter};

/// With its header, a chunk takes 128 B on a 32-bit CPU, which even a fragmented heap has.
const CHUNK_BYTES: usize = 114;

/// A queue of bytes, which frees its memory as they are taken.
pub(crate) struct Backlog {
    first: Option<TryBox<Chunk>>,
}

struct Chunk {
    next: Option<TryBox<Chunk>>,
    /// In the first chunk, the label of the backlog.
    label: u64,
    start: u8,
    end: u8,
    bytes: [u8; CHUNK_BYTES],
}

impl Chunk {
    fn unsent(&self) -> &[u8] {
        self.bytes.get(self.start.into()..self.end.into()).unwrap_or_default()
    }
}

impl Backlog {
    pub(crate) const EMPTY: Self = Self { first: None };

    /// Copies the rest of `part`, and counts it in `file`. It is empty if the heap cannot hold it all.
    pub(super) fn of<P: Profile>(mut part: PartWriter<'_, P>, file: &mut FileParts<P>) -> Self {
        let mut backlog = Self::EMPTY;
        let mut last = &mut backlog.first;
        while !part.is_finished() {
            let chunk = Chunk { next: None, label: 0, start: 0, end: 0, bytes: [0; CHUNK_BYTES] };
            let Ok(chunk) = TryBox::new(chunk) else { return Self::EMPTY };
            let chunk: &mut Chunk = last.insert(chunk);
            chunk.end = part.read(&mut chunk.bytes) as u8;
            file.add_to_checksum(chunk.unsent());
            last = &mut chunk.next;
        }
        backlog
    }

    pub(super) fn is_empty(&self) -> bool {
        self.first.is_none()
    }

    pub(super) fn has_label(&self, label: u64) -> bool {
        self.first.as_ref().is_some_and(|chunk| chunk.label == label)
    }

    pub(super) fn set_label(&mut self, label: u64) {
        if let Some(chunk) = &mut self.first {
            chunk.label = label;
        }
    }

    /// Moves some bytes into `buffer`, and returns how many.
    pub(super) fn take(&mut self, buffer: &mut [u8]) -> usize {
        let Some(chunk) = &mut self.first else { return 0 };
        let len = buffer.iter_mut().zip(chunk.unsent()).map(|(to, &byte)| *to = byte).count();
        chunk.start += len as u8;
        if chunk.start == chunk.end {
            self.first = chunk.next.take();
        }
        len
    }

    /// Frees every chunk, and tells whether there was one.
    #[inline(never)]
    pub(crate) fn release(&mut self) -> bool {
        let had_bytes = self.first.is_some();
        while let Some(mut chunk) = self.first.take() {
            self.first = chunk.next.take();
        }
        had_bytes
    }
}

impl Drop for Backlog {
    /// Each chunk would otherwise drop the next by recursion.
    fn drop(&mut self) {
        self.release();
    }
}
