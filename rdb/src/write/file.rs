use core::fmt;

use redlet_base::Value;
use redlet_object::{Embedded, Object, Profile};

use super::output::{Output, Pieces};
use super::piece::Piece;
use super::value::{Body, Form};
use crate::format::{Access, opcode, version};

/// A key and its object, for a [`FileWriter`]. A pair of the two converts into one.
#[must_use]
pub struct Entry<'a, P: Profile = Embedded> {
    key: Value<'a>,
    object: &'a Object<P>,
    deadline: Option<u64>,
    access: Option<Access>,
}

impl<'a, P: Profile> Entry<'a, P> {
    /// A key that never expires.
    pub fn new(key: impl Into<Value<'a>>, object: &'a Object<P>) -> Self {
        Self { key: key.into(), object, deadline: None, access: None }
    }

    /// Sets when the key expires, in milliseconds. A server counts them from 1970.
    pub fn with_deadline(self, deadline: impl Into<Option<u64>>) -> Self {
        Self { deadline: deadline.into(), ..self }
    }

    /// Sets how the key has been used.
    pub fn with_access(self, access: impl Into<Option<Access>>) -> Self {
        Self { access: access.into(), ..self }
    }
}

impl<'a, K: Into<Value<'a>>, P: Profile> From<(K, &'a Object<P>)> for Entry<'a, P> {
    fn from((key, object): (K, &'a Object<P>)) -> Self {
        Self::new(key, object)
    }
}

impl<P: Profile> Clone for Entry<'_, P> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<P: Profile> fmt::Debug for Entry<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Entry")
            .field("key", &self.key)
            .field("object", self.object)
            .field("deadline", &self.deadline)
            .field("access", &self.access)
            .finish()
    }
}

/// Produces an RDB file, a buffer at a time. It never allocates and cannot fail.
///
/// The keys go in database 0, and must be distinct. Empty collections are left out, since a
/// server holds none.
///
/// ```
/// use redlet_rdb::object::{Object, Str};
/// use redlet_rdb::{Entry, FileWriter};
///
/// let token = Object::from(Str::try_from_value("8f14e45f")?);
/// let mut writer = FileWriter::new([Entry::new("token", &token).with_deadline(60_000)]);
///
/// let mut page = [0; 256];
/// assert_eq!(writer.read(&mut page), 45);
/// assert!(page.starts_with(b"REDIS0011"));
/// # Ok::<(), redlet_rdb::Error>(())
/// ```
#[doc(alias = "SAVE")]
#[must_use = "nothing is written until it is read"]
pub struct FileWriter<'a, I, P: Profile = Embedded> {
    output: Output<'a>,
    file: File<'a, I, P>,
}

struct File<'a, I, P: Profile> {
    entries: I,
    body: Body<'a, P>,
    form: Form,
    stage: Stage,
}

#[derive(Clone, Copy)]
enum Stage {
    Header,
    Keys,
    Done,
}

impl<'a, I: Iterator<Item: Into<Entry<'a, P>>>, P: Profile> FileWriter<'a, I, P> {
    /// Writes packed values as they are: version 9 for a `Classic` profile, and 11 for the others.
    pub fn new(entries: impl IntoIterator<IntoIter = I>) -> Self {
        Self::of(entries.into_iter(), Form::Packed)
    }

    /// Writes version 9 with nothing packed, which every server from Redis 5 on accepts.
    pub fn portable(entries: impl IntoIterator<IntoIter = I>) -> Self {
        Self::of(entries.into_iter(), Form::Portable)
    }

    fn of(entries: I, form: Form) -> Self {
        let file = File { entries, body: Body::new(), form, stage: Stage::Header };
        Self { output: Output::new(), file }
    }

    /// Puts the next bytes in `buffer`, and returns how many. It fills `buffer` except at the end.
    pub fn read(&mut self, buffer: &mut [u8]) -> usize {
        self.output.read(&mut self.file, buffer)
    }

    /// How many bytes are still to be read. It walks the keys, and unpacked values' elements.
    pub fn remaining(&self) -> usize
    where
        I: Clone,
    {
        let (entries, body) = (self.file.entries.clone(), self.file.body.clone());
        self.output.remaining(&mut File { entries, body, ..self.file })
    }
}

impl<'a, I: Iterator<Item: Into<Entry<'a, P>>>, P: Profile> Pieces<'a> for File<'a, I, P> {
    fn next(&mut self, piece: &mut Piece<'a>) -> bool {
        match self.stage {
            Stage::Header => {
                push_header::<P>(piece, self.form);
                self.stage = Stage::Keys;
            }
            Stage::Keys if self.body.next(piece) => {}
            Stage::Keys => {
                let mut entries = self.entries.by_ref().map(Into::into);
                if !entries.any(|entry| push_entry(piece, &mut self.body, &entry, self.form)) {
                    piece.push(&[opcode::END]);
                    self.stage = Stage::Done;
                }
            }
            Stage::Done => return false,
        }
        true
    }
}

pub(super) fn push_header<P: Profile>(piece: &mut Piece<'_>, form: Form) {
    let is_old = form.version::<P>() == version::ZIPLISTS;
    piece.push(if is_old { b"REDIS0009" } else { b"REDIS0011" });
    piece.push(&[opcode::DATABASE, 0]);
}

/// Fills `piece` with all that goes before the value of `entry`, and starts `body` on that value.
/// For an empty collection it leaves both empty, and returns `false`.
pub(super) fn push_entry<'a, P: Profile>(
    piece: &mut Piece<'a>,
    body: &mut Body<'a, P>,
    entry: &Entry<'a, P>,
    form: Form,
) -> bool {
    let (tag, is_empty) = body.start(entry.object, form);
    if is_empty {
        body.clear();
        return false;
    }
    push_metadata(piece, entry.deadline, entry.access);
    piece.push(&[tag]);
    piece.end_with(entry.key);
    true
}

fn push_metadata(piece: &mut Piece<'_>, deadline: Option<u64>, access: Option<Access>) {
    if let Some(deadline) = deadline {
        piece.push(&[opcode::DEADLINE_MS]);
        // The field is signed, so a larger time would read as already expired.
        piece.push(&i64::try_from(deadline).unwrap_or(i64::MAX).to_le_bytes());
    }
    match access {
        Some(Access::Idle(seconds)) => {
            piece.push(&[opcode::IDLE]);
            piece.push_length(seconds as usize);
        }
        Some(Access::Frequency(count)) => piece.push(&[opcode::FREQUENCY, count]),
        None => {}
    }
}

impl<I, P: Profile> fmt::Debug for FileWriter<'_, I, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FileWriter").finish_non_exhaustive()
    }
}
