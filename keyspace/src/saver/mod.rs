//! Saving a keyspace that changes between one buffer and the next.

mod backlog;
mod error;
mod position;
mod split;

use core::fmt;

pub(crate) use backlog::Backlog;
pub use error::SaveError;
use position::Position;
use split::Split;

use crate::rdb::{self, FileParts, PartWriter};
use crate::{Embedded, Keyspace, Profile, SaveOptions};

/// Produces an RDB file of a [`Keyspace`], which it borrows for one call at a time.
///
/// Every key that is there throughout is written exactly once, whole, as it was at some moment.
/// Any other key is written once or not at all, so one that is renamed meanwhile may have both its
/// names in the file, or neither. For a file of a single moment, use [`Keyspace::save`].
///
/// ```
/// use redlet_keyspace::Keyspace;
///
/// let mut keys = Keyspace::new();
/// keys.set("serial", "A-1042").unwrap();
///
/// let (mut saver, mut buffer, mut file) = (keys.saver(), [0; 64], Vec::new());
/// loop {
///     // Behind a mutex, lock for this statement alone. A `while let` would keep the guard.
///     let len = saver.read(&mut keys, &mut buffer)?;
///     if len == 0 {
///         break;
///     }
///     file.extend_from_slice(&buffer[..len]);
///     keys.string_mut("packets").unwrap().increment(1).unwrap();
/// }
/// assert!(Keyspace::new().load(&file[..]).unwrap().contains_key("serial"));
/// # Ok::<(), redlet_keyspace::SaveError>(())
/// ```
///
/// # Memory
///
/// A key that fits the buffer with its value takes no memory. For a larger one, the bytes that do
/// not fit are copied to the heap, outside the budget, and freed as they are read.
///
/// Writers come first: if the allocator refuses a write, the keyspace drops that copy before it
/// evicts or fails. With no copy, each call encodes the value again from its start, and fails with
/// [`SaveError::KeyChanged`] if the bytes that were already read are no longer right. A keyspace
/// keeps one copy, so two savers that take turns go on in that way too.
#[doc(alias = "BGSAVE")]
#[must_use = "nothing is written until it is read"]
pub struct Saver<P: Profile = Embedded> {
    /// The parts that have been read whole.
    file: FileParts<P>,
    stage: Stage,
    split: Option<Split<P>>,
    /// What to add to a deadline, on a clock that was never rebased, to get the file's time.
    time_offset: i128,
    /// What the keyspace's hasher made of no bytes, once a key has been found.
    hasher_check: Option<u32>,
}

/// The part of the file that is being read.
enum Stage {
    Header,
    Key(Position),
    End,
    Done,
}

/// A part, and how much of it has been read.
type Started<'a, P> = (PartWriter<'a, P>, Split<P>);

impl<P: Profile> Keyspace<P> {
    /// Starts a save that lets the keyspace be used and changed meanwhile. It allocates nothing.
    pub fn saver(&self) -> Saver<P> {
        self.saver_with(SaveOptions::new())
    }

    /// As [`saver`](Self::saver), with options for the form and the clock.
    pub fn saver_with(&self, options: SaveOptions) -> Saver<P> {
        let file_time = options.file_time.unwrap_or(self.time());
        Saver {
            file: if options.is_portable { FileParts::portable() } else { FileParts::new() },
            stage: Stage::Header,
            split: None,
            time_offset: i128::from(file_time) - self.clock.before_rebasing(self.time()),
            hasher_check: None,
        }
    }
}

impl<P: Profile> Saver<P> {
    /// Puts the next bytes in `buffer`, and says how many. That is 0 only at the end, or if
    /// `buffer` is empty.
    ///
    /// It stops before a key that the rest of `buffer` cannot hold. Each call is O(`buffer.len()`),
    /// or O(size of the value) for a value that is larger.
    pub fn read(&mut self, keys: &mut Keyspace<P>, buffer: &mut [u8]) -> Result<usize, SaveError> {
        let mut filled = 0;
        while let Some(unfilled @ [_, ..]) = buffer.get_mut(filled..) {
            let result = match self.read_backlog(&mut keys.backlog, unfilled) {
                Some(len) => Ok(len),
                None => self.read_part(keys, unfilled, filled == 0),
            };
            match result {
                Ok(len @ 1..) => filled += len,
                Err(error) if filled == 0 => return Err(error),
                // An error changes nothing, so the next call meets it again.
                _ => break,
            }
        }
        Ok(filled)
    }

    /// Gives up, and frees any copy. If the saver is just dropped, the keyspace frees the copy
    /// when it is short of memory, cleared, or saved again.
    pub fn cancel(self, keys: &mut Keyspace<P>) {
        if self.split.is_some_and(|split| keys.backlog.has_label(split.label())) {
            keys.backlog.release();
        }
    }

    /// Goes on with a split part from its copy, if the keyspace still has that.
    fn read_backlog(&mut self, backlog: &mut Backlog, buffer: &mut [u8]) -> Option<usize> {
        let split = self.split.as_mut().filter(|split| backlog.has_label(split.label()))?;
        let len = backlog.take(buffer);
        split.add(buffer.get(..len).unwrap_or_default());
        backlog.set_label(split.label());
        if backlog.is_empty() {
            self.finish_part();
        }
        Some(len)
    }

    /// Encodes the present part from the keyspace. Unless `may_split`, it gives all or nothing.
    fn read_part(
        &mut self,
        keys: &mut Keyspace<P>,
        buffer: &mut [u8],
        may_split: bool,
    ) -> Result<usize, SaveError> {
        // Any copy is another saver's. Dropping it first keeps the heap to one.
        keys.backlog.release();
        let Some((mut part, mut split)) = self.start_part(keys)? else { return Ok(0) };
        if let Some(earlier) = &self.split {
            split.catch_up(earlier, &mut part, buffer)?;
        }
        let len = part.read(buffer);
        let is_finished = part.is_finished();
        if !is_finished && !may_split {
            return Ok(0);
        }
        split.add(buffer.get(..len).unwrap_or_default());
        let mut whole = split.file.clone();
        keys.backlog = Backlog::of(part, &mut whole);
        split.whole_checksum = whole.checksum();
        keys.backlog.set_label(split.label());
        self.split = Some(split);
        if is_finished {
            self.finish_part();
        }
        Ok(len)
    }

    /// The present part as the keyspace now has it, with none of it read. `None` at the end.
    fn start_part<'a>(
        &mut self,
        keys: &'a Keyspace<P>,
    ) -> Result<Option<Started<'a, P>>, SaveError> {
        let (file, is_split) = (self.file.clone(), self.split.is_some());
        let start = |part, access, next_stage| {
            Ok(Some((part, Split { len: 0, file, whole_checksum: 0, access, next_stage })))
        };
        if let Stage::Key(position) = &mut self.stage {
            let check = keys.tables.key(&[]).hash;
            if self.hasher_check.is_some_and(|earlier| earlier != check) {
                return Err(SaveError::KeyspaceReplaced);
            }
            // A key that has been begun must be finished, even if it has expired since.
            if let Some(found) = position.seek(keys, |stored| is_split || keys.is_live(stored)) {
                self.hasher_check = Some(check);
                let stored = found.stored;
                let next = found.next_position().map_err(|_| SaveError::OutOfMemory)?;
                let access =
                    self.split.as_ref().map_or(keys.access_of(stored), |split| split.access);
                let deadline = stored.deadline().map(|deadline| {
                    let millis = keys.clock.before_rebasing(deadline) + self.time_offset;
                    u64::try_from(millis.max(0)).unwrap_or(u64::MAX)
                });
                let entry = rdb::Entry::new(stored.key(), stored.item());
                let part = self.file.entry(entry.with_deadline(deadline).with_access(access));
                return start(part, access, next.map_or(Stage::End, Stage::Key));
            } else if is_split {
                return Err(SaveError::KeyChanged);
            }
            self.stage = Stage::End;
        }
        match self.stage {
            Stage::Header => start(self.file.header(), None, Stage::Key(Position::START)),
            Stage::End => start(self.file.end(), None, Stage::Done),
            Stage::Key(_) | Stage::Done => Ok(None),
        }
    }

    fn finish_part(&mut self) {
        if let Some(split) = self.split.take() {
            (self.file, self.stage) = (split.file, split.next_stage);
        }
    }
}

impl<P: Profile> fmt::Debug for Saver<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Saver").finish_non_exhaustive()
    }
}
