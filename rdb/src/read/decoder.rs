//! The parts of a file around its values.

use redlet_object::kinds::Kinds;
use redlet_object::rdb_support::Builder;
use redlet_object::{Object, Profile};

use super::grammar::Rule;
use super::input::{Input, Progress};
use super::string::{Slot, next_is};
use super::types::Type;
use super::value::ValueDecoder;
use super::{Fault, Result, Source, build, header};
use crate::format::{Access, opcode, version};
use crate::{Error, ErrorKind, Unsupported};

const CHECKSUM_LEN: usize = size_of::<u64>();

pub(super) struct Decoder {
    pub(super) progress: Progress,
    pub(super) value: ValueDecoder,
    pub(super) file: File,
}

/// What is known of the file, and of its next key.
pub(super) struct File {
    stage: Stage,
    pub(super) version: u16,
    /// Whether the file says that commands may follow it.
    is_preamble: bool,
    /// Whether it has had an aux field or a size hint, as every server's has and none of Redlet's.
    pub(super) has_server_metadata: bool,
    pub(super) database: u32,
    pub(super) deadline: Option<u64>,
    pub(super) access: Option<Access>,
}

/// What is to be read next.
#[derive(Clone, Copy)]
enum Stage {
    Header,
    /// The first opcode or type byte of a record.
    Record,
    /// A later one, after metadata.
    Opcode,
    /// The rest of metadata that says nothing about the keys.
    Metadata,
    AuxName,
    PreambleFlag,
    Key,
    Value,
    Checksum,
    /// Whatever follows the file.
    Trailer,
    Done,
    /// The error has been noted.
    Failed,
}

impl Decoder {
    pub(super) const fn new() -> Self {
        let file = File {
            stage: Stage::Header,
            version: 0,
            is_preamble: false,
            has_server_metadata: false,
            database: 0,
            deadline: None,
            access: None,
        };
        Self { progress: Progress::new(), value: ValueDecoder::new(), file }
    }

    /// Reads up to the next value, or returns `false` at the end of the file.
    pub(super) fn advance(&mut self, source: &mut dyn Source, key: &mut Slot) -> Result<bool> {
        let Self { progress, value, file } = self;
        let input = &mut Input::resume(source, progress);
        loop {
            file.stage = match file.stage {
                Stage::Header => header::read(input, &mut file.version).map(|()| Stage::Record)?,
                Stage::Record => {
                    (file.deadline, file.access) = (None, None);
                    key.clear();
                    Stage::Opcode
                }
                Stage::Opcode => file.read_opcode(input, value)?,
                Stage::AuxName if next_is(input, b"aof-preamble")? => Stage::PreambleFlag,
                Stage::AuxName => Stage::Metadata,
                Stage::PreambleFlag => {
                    file.is_preamble = next_is(input, b"1")?;
                    Stage::Opcode
                }
                Stage::Key => key.read(input).map(|()| Stage::Value)?,
                Stage::Metadata | Stage::Value => {
                    value.skip(input)?;
                    if let Stage::Value = file.stage { Stage::Record } else { Stage::Opcode }
                }
                Stage::Checksum => {
                    key.free();
                    value.free();
                    // A server with `rdbchecksum no` writes 0. A right checksum makes that of the
                    // whole file 0.
                    let is_unchecked =
                        file.version < version::CHECKSUMS || input.integer(CHECKSUM_LEN)? == 0;
                    let is_right = input.progress.stream.checksum() == 0;
                    if !is_unchecked && !is_right {
                        return Err(input.progress.note(ErrorKind::Checksum));
                    }
                    if file.is_preamble { Stage::Trailer } else { Stage::Done }
                }
                // Commands may follow a preamble, and ignoring them would silently lose their writes.
                Stage::Trailer if input.take_up_to(1)?.is_empty() => Stage::Done,
                Stage::Trailer => return Err(input.progress.note(ErrorKind::AppendOnly)),
                Stage::Done => return Ok(false),
                Stage::Failed => return Err(Fault::Noted),
            };
            input.commit();
            if let Stage::Value = file.stage {
                return Ok(true);
            }
        }
    }

    /// Reads the value that [`advance`](Self::advance) stopped at.
    #[inline]
    pub(super) fn load<P: Profile, K: Kinds>(
        &mut self,
        source: &mut dyn Source,
        builder: &mut Option<Builder<P>>,
    ) -> Result<Option<Object<P>>> {
        let input = &mut Input::resume(source, &mut self.progress);
        let object = build::load::<P, K>(&mut self.value, input, builder);
        if object.is_ok() {
            self.file.stage = Stage::Record;
        }
        object
    }

    /// Ends the load, and frees its buffers. Later calls fail with the same error.
    pub(super) fn fail(&mut self, fault: Fault) -> Error {
        self.file.stage = Stage::Failed;
        self.value.free();
        self.progress.stream.end_string();
        let error = self.progress.locate(fault);
        self.progress.note(error.kind());
        error
    }

    pub(super) const fn is_done(&self) -> bool {
        matches!(self.file.stage, Stage::Done)
    }

    /// After the source has run out, how many more bytes the file has at the least.
    pub(super) const fn lacking(&self) -> usize {
        let lacking = self.progress.stream.lacking();
        match self.file.stage {
            Stage::Done | Stage::Failed => 0,
            Stage::Checksum | Stage::Trailer => lacking,
            _ if self.file.version < version::CHECKSUMS => lacking,
            _ => lacking.saturating_add(CHECKSUM_LEN),
        }
    }
}

impl File {
    /// Reads an opcode or a type byte. It starts `value` on whatever that leaves to be skipped or
    /// loaded.
    fn read_opcode(&mut self, input: &mut Input<'_>, value: &mut ValueDecoder) -> Result<Stage> {
        let (byte, is_redis) = (input.byte()?, self.version < version::VALKEY);
        let metadata = |rule| (Type::metadata(rule), Stage::Metadata);
        let keyless = |what, rule| (Type::new(what, rule), Stage::Value);
        let (of, stage) = match byte {
            opcode::END => return Ok(Stage::Checksum),
            opcode::DATABASE | opcode::IDLE => {
                let number = u32::try_from(input.number()?);
                if byte == opcode::DATABASE {
                    self.database = number.map_err(|_| Fault::TOO_LARGE)?;
                } else {
                    self.access = Some(Access::Idle(number.unwrap_or(u32::MAX)));
                }
                return Ok(Stage::Opcode);
            }
            opcode::DEADLINE_S | opcode::DEADLINE_MS => {
                let (width, unit) = if byte == opcode::DEADLINE_S { (4, 1000) } else { (8, 1) };
                self.deadline = deadline(input.integer(width)? * unit);
                return Ok(Stage::Opcode);
            }
            opcode::FREQUENCY => {
                self.access = Some(Access::Frequency(input.byte()?));
                return Ok(Stage::Opcode);
            }
            opcode::AUX => (Type::metadata(Rule::String), Stage::AuxName),
            opcode::SIZE_HINT => metadata(Rule::TwoNumbers),
            opcode::SLOT_INFO => metadata(Rule::ThreeNumbers),
            opcode::RAM_RECENCY | opcode::SLOT_NUMBER if is_redis => metadata(Rule::OneNumber),
            opcode::TEMPLATE if is_redis => (Type::TEMPLATE, Stage::Metadata),
            opcode::KEY_NOTES if is_redis => metadata(Rule::KeyNotes),
            opcode::SLOT_IMPORT => metadata(Rule::SlotImport),
            opcode::FUNCTION => keyless(Unsupported::Function, Rule::String),
            opcode::FUNCTION_EARLY => keyless(Unsupported::Function, Rule::EarlyFunction),
            opcode::MODULE_DATA => keyless(Unsupported::ModuleData, Rule::Module),
            _ => match Type::of(byte, self.version) {
                Some(of) => (of, Stage::Key),
                None => return Err(input.progress.note(ErrorKind::UnknownType(byte))),
            },
        };
        self.has_server_metadata |= matches!(stage, Stage::AuxName | Stage::Metadata);
        value.start(of);
        Ok(stage)
    }
}

/// A server treats -1 as no deadline, and any other negative time as already expired.
fn deadline(milliseconds: i64) -> Option<u64> {
    (milliseconds != -1).then_some(milliseconds.try_into().unwrap_or(0))
}
