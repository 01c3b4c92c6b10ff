use core::fmt;

use redlet_base::Value;
use redlet_object::{Object, Profile};

use super::foreign::Foreign;
use super::input::{Fields, Input, Progress};
use super::layout::{Layout, Type};
use super::string::{Slot, next_is, skip_strings};
use super::{Result, Source, header, value};
use crate::format::{Access, CRC, opcode, version};
use crate::{Error, ErrorKind, Unsupported};

/// Reads an RDB file, a key at a time.
///
/// The checksum is at the end, so do not trust what was loaded until
/// [`next_record`](Self::next_record) has returned `None`.
///
/// ```
/// use redlet_rdb::FileReader;
///
/// # let bytes = &b"REDIS0003\xfe\x00\x00\x04mode\x04auto\xff"[..];
/// let mut file = FileReader::new(bytes).max_len(1024);
/// while let Some(record) = file.next_record()? {
///     let key = record.key();
///     if let Some(what) = record.unsupported() {
///         println!("skipping {key}, which is {what}");
///     } else if let Some(object) = record.load()? {
///         println!("{key} = {object:?}");
///     }
/// }
/// # Ok::<(), redlet_rdb::Error>(())
/// ```
#[must_use = "nothing is read until `next_record`"]
pub struct FileReader<S> {
    source: S,
    progress: Progress,
    key: Slot,
    state: State,
}

struct State {
    stage: Stage,
    version: u16,
    /// Whether the file says that commands may follow it.
    is_preamble: bool,
    database: u32,
    deadline: Option<u64>,
    access: Option<Access>,
}

#[derive(Clone, Copy)]
enum Stage {
    Header,
    BetweenRecords,
    /// A key has been read, and its value has not.
    BeforeValue(Type),
    Done,
    Failed(ErrorKind),
}

impl<S: Source> FileReader<S> {
    /// A reader of the file that `source` holds.
    pub fn new(source: S) -> Self {
        let state = State {
            stage: Stage::Header,
            version: 0,
            is_preamble: false,
            database: 0,
            deadline: None,
            access: None,
        };
        Self { source, progress: Progress::new(Some(CRC.digest())), key: Slot::new(), state }
    }

    /// Refuses a key, a string or an element of more than `bytes` with [`ErrorKind::TooLarge`],
    /// before reserving memory for it. The default is 512 MiB, as in Redis.
    pub fn max_len(mut self, bytes: usize) -> Self {
        self.progress.max_len = bytes;
        self
    }

    /// The next record, or `None` once the file has ended and its checksum is right.
    ///
    /// It first skips the previous record's value, if that was not loaded. After an error, it
    /// returns that error again.
    pub fn next_record(&mut self) -> Result<Option<Record<'_>>, Error> {
        let mut input = Input { source: &mut self.source, progress: &mut self.progress };
        match self.state.advance(&mut input, &mut self.key) {
            Ok(of) => Ok(of.map(|of| Record { input, state: &mut self.state, key: &self.key, of })),
            Err(kind) => Err(self.state.fail(&input, kind)),
        }
    }
}

impl State {
    /// Reads up to the next value, and returns its type.
    #[inline(never)]
    fn advance(&mut self, input: &mut Input<'_>, key: &mut Slot) -> Result<Option<Type>> {
        match self.stage {
            Stage::Header => self.version = header::read(input)?,
            Stage::BetweenRecords => {}
            Stage::BeforeValue(of) => value::skip(input, of)?,
            Stage::Done => return Ok(None),
            Stage::Failed(kind) => return Err(kind),
        }
        (self.deadline, self.access) = (None, None);
        key.reset(input, 0, 0)?;
        let of = loop {
            match input.byte()? {
                opcode::END => return self.finish(input, key).map(|()| None),
                opcode::FUNCTION => break Type::Foreign(Foreign::Function),
                opcode::FUNCTION_EARLY => break Type::Foreign(Foreign::EarlyFunction),
                opcode::MODULE_DATA => break Type::Foreign(Foreign::ModuleData),
                byte if self.read_metadata(input, byte)? => {}
                byte => {
                    let of = Type::of(byte, self.version)?;
                    key.read(input)?;
                    break of;
                }
            }
        };
        self.stage = Stage::BeforeValue(of);
        Ok(Some(of))
    }

    /// If `byte` is the opcode of metadata about the file or the next key, reads that and returns
    /// `true`.
    fn read_metadata(&mut self, input: &mut Input<'_>, byte: u8) -> Result<bool> {
        match byte {
            opcode::DATABASE => {
                self.database = input.number()?.try_into().map_err(|_| ErrorKind::TooLarge)?;
            }
            opcode::DEADLINE_S => self.deadline = deadline(input.integer(4)? * 1000),
            opcode::DEADLINE_MS => self.deadline = deadline(input.integer(8)?),
            opcode::IDLE => {
                self.access = Some(Access::Idle(input.number()?.try_into().unwrap_or(u32::MAX)));
            }
            opcode::FREQUENCY => self.access = Some(Access::Frequency(input.byte()?)),
            opcode::SIZE_HINT => input.skip_numbers(2)?,
            opcode::SLOT_INFO => input.skip_numbers(3)?,
            opcode::AUX if next_is(input, b"aof-preamble")? => {
                self.is_preamble = next_is(input, b"1")?;
            }
            opcode::AUX => skip_strings(input, 1)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn finish(&mut self, input: &mut Input<'_>, key: &mut Slot) -> Result<()> {
        *key = Slot::new();
        let computed = input.progress.digest.take().map(|digest| digest.finalize());
        if self.version >= version::CHECKSUMS {
            // A server with `rdbchecksum no` writes 0.
            let stored = u64::from_le_bytes(input.array()?);
            if stored != 0 && Some(stored) != computed {
                return Err(ErrorKind::Checksum);
            }
        }
        // Commands may follow a preamble, and ignoring them would silently lose their writes.
        if self.is_preamble && input.fill_some(&mut [0])? > 0 {
            return Err(ErrorKind::AppendOnly);
        }
        self.stage = Stage::Done;
        Ok(())
    }

    fn fail(&mut self, input: &Input<'_>, kind: ErrorKind) -> Error {
        self.stage = Stage::Failed(kind);
        input.progress.locate(kind)
    }
}

/// A server treats -1 as no deadline, and any other negative time as already expired.
fn deadline(milliseconds: i64) -> Option<u64> {
    (milliseconds != -1).then_some(milliseconds.try_into().unwrap_or(0))
}

impl<S> fmt::Debug for FileReader<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FileReader").finish_non_exhaustive()
    }
}

/// A key of a file, whose value has not been read yet. Drop it to skip the value, which allocates
/// nothing.
pub struct Record<'a> {
    input: Input<'a>,
    state: &'a mut State,
    key: &'a Slot,
    of: Type,
}

impl<'a> Record<'a> {
    /// The key, which stays valid after [`load`](Self::load). It is empty for a record that [has no
    /// key](Unsupported::has_key).
    pub fn key(&self) -> Value<'a> {
        self.key.value()
    }

    /// The number of the key's database.
    pub fn database(&self) -> u32 {
        self.state.database
    }

    /// When the key expires, in milliseconds. A server counts them from 1970. It may have passed
    /// already.
    pub fn deadline(&self) -> Option<u64> {
        self.state.deadline
    }

    /// How the key had been used, if the writer had an eviction policy.
    pub fn access(&self) -> Option<Access> {
        self.state.access
    }

    /// Whether the writer may have held the value in one packed block, and not in a table.
    ///
    /// The file shows that from version 10 on. An older one may be a
    /// [portable](crate::FileWriter::portable) file, in which nothing is packed.
    pub fn may_be_packed(&self) -> bool {
        use Type::{Hash, List, Set, SortedSet};
        let is_packed = matches!(self.of, List(layout) | Hash(layout) | Set(layout) | SortedSet(layout) if matches!(layout, Layout::Packed(_) | Layout::Ziplists | Layout::Nodes));
        is_packed || self.state.version <= version::ZIPLISTS
    }

    /// What the value is, if Redlet does not store it.
    pub fn unsupported(&self) -> Option<Unsupported> {
        if let Type::Foreign(foreign) = self.of { Some(foreign.kind()) } else { None }
    }

    /// Reads the value, under the default profile. An empty collection is `None`: servers skip
    /// those too.
    ///
    /// After [`ErrorKind::Unsupported`] the reader can continue. Any other error is final.
    #[inline]
    pub fn load(self) -> Result<Option<Object>, Error> {
        self.load_as()
    }

    /// As [`load`](Self::load), under the profile `P`.
    pub fn load_as<P: Profile>(mut self) -> Result<Option<Object<P>>, Error> {
        if let Some(what) = self.unsupported() {
            return Err(self.input.progress.locate(ErrorKind::Unsupported(what)));
        }
        self.state.stage = Stage::BetweenRecords;
        value::load(&mut self.input, self.of).map_err(|kind| self.state.fail(&self.input, kind))
    }
}

impl fmt::Debug for Record<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Record")
            .field("key", &self.key())
            .field("database", &self.database())
            .field("deadline", &self.deadline())
            .field("access", &self.access())
            .field("unsupported", &self.unsupported())
            .finish()
    }
}
