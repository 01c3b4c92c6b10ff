use core::fmt;
use core::marker::PhantomData;

use redlet_object::{Embedded, Profile};

use super::file::{Entry, push_entry, push_header};
use super::piece::Piece;
use super::value::{Body, Form};
use crate::checksum::Digest;
use crate::format::opcode;

/// Produces an RDB file one part at a time, for keys that cannot all be borrowed at once.
///
/// A file is its header, any entries with distinct keys, and its end. The end holds a checksum, so
/// give every byte before it to [`add_to_checksum`](Self::add_to_checksum).
///
/// ```
/// use redlet_rdb::object::{Object, Str};
/// use redlet_rdb::{FileParts, PartWriter};
///
/// fn append(mut part: PartWriter<'_>, parts: &mut FileParts, file: &mut Vec<u8>) {
///     let mut page = [0; 32];
///     while let len @ 1.. = part.read(&mut page) {
///         parts.add_to_checksum(&page[..len]);
///         file.extend_from_slice(&page[..len]);
///     }
/// }
///
/// let (mut parts, mut file) = (FileParts::new(), Vec::new());
/// append(parts.header(), &mut parts, &mut file);
/// for sensor in 0..3 {
///     let reading = Object::from(Str::try_from_value(20 + sensor)?);
///     append(parts.entry((sensor, &reading)), &mut parts, &mut file);
/// }
/// append(parts.end(), &mut parts, &mut file);
/// # Ok::<(), redlet_rdb::Error>(())
/// ```
pub struct FileParts<P: Profile = Embedded> {
    form: Form,
    digest: Digest,
    profile: PhantomData<fn() -> P>,
}

impl<P: Profile> FileParts<P> {
    /// Writes as [`FileWriter::new`](crate::FileWriter::new) does.
    pub fn new() -> Self {
        Self { form: Form::Packed, digest: Digest::EMPTY, profile: PhantomData }
    }

    /// Writes as [`FileWriter::portable`](crate::FileWriter::portable) does.
    pub fn portable() -> Self {
        Self { form: Form::Portable, ..Self::new() }
    }

    /// The first part.
    pub fn header<'a>(&self) -> PartWriter<'a, P> {
        let mut part = PartWriter::empty();
        push_header::<P>(&mut part.piece, self.form);
        part
    }

    /// The part for one key. It is empty for an empty collection, since a server holds none.
    pub fn entry<'a>(&self, entry: impl Into<Entry<'a, P>>) -> PartWriter<'a, P> {
        let (entry, mut part) = (entry.into(), PartWriter::empty());
        push_entry(&mut part.piece, &mut part.body, &entry, self.form);
        part
    }

    /// The last part.
    pub fn end<'a>(&self) -> PartWriter<'a, P> {
        let (mut file, mut part) = (self.clone(), PartWriter::empty());
        file.add_to_checksum(&[opcode::END]);
        part.piece.push(&[opcode::END]);
        part.piece.push(&file.checksum().to_le_bytes());
        part
    }

    /// Adds `bytes`, which are the next in the file, to the checksum.
    pub fn add_to_checksum(&mut self, bytes: &[u8]) {
        self.digest.update(bytes);
    }

    /// The CRC-64 of the bytes that have been added.
    pub fn checksum(&self) -> u64 {
        self.digest.get()
    }
}

impl<P: Profile> Default for FileParts<P> {
    fn default() -> Self {
        Self::new()
    }
}

impl<P: Profile> Clone for FileParts<P> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<P: Profile> fmt::Debug for FileParts<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FileParts").finish_non_exhaustive()
    }
}

/// One of the [`FileParts`], a buffer at a time. It never allocates and cannot fail.
#[must_use = "nothing is written until it is read"]
pub struct PartWriter<'a, P: Profile = Embedded> {
    /// It is empty only when the part is finished.
    piece: Piece<'a>,
    body: Body<'a, P>,
}

impl<P: Profile> PartWriter<'_, P> {
    const fn empty() -> Self {
        Self { piece: Piece::new(), body: Body::new() }
    }

    /// Puts the next bytes in `buffer`, and returns how many. It fills `buffer` except at the end.
    #[inline(never)]
    pub fn read(&mut self, buffer: &mut [u8]) -> usize {
        let mut filled = 0;
        while !self.is_finished()
            && let Some(unfilled @ [_, ..]) = buffer.get_mut(filled..)
        {
            filled += self.piece.take(unfilled);
            if self.piece.len() == 0 {
                self.piece.clear();
                self.body.next(&mut self.piece);
            }
        }
        filled
    }

    /// Whether every byte has been read.
    pub fn is_finished(&self) -> bool {
        self.piece.len() == 0
    }
}

impl<P: Profile> fmt::Debug for PartWriter<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PartWriter").finish_non_exhaustive()
    }
}
