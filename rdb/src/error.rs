use core::fmt;

use redlet_base::{Defect, Error as BaseError};

/// Why loading failed, and where.
///
/// It converts from and into the error of the other Redlet crates, so `?` works both ways.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(C, packed(4))]
pub struct Error {
    kind: ErrorKind,
    /// [`NO_OFFSET`] if there is none. An `Option` would double the size of every result.
    offset: u64,
}

const NO_OFFSET: u64 = u64::MAX;

impl Error {
    pub(crate) const fn at(kind: ErrorKind, offset: u64) -> Self {
        Self { kind, offset }
    }

    /// What to give [`at`](Self::at) for the same offset, or the same lack of one.
    pub(crate) const fn raw_offset(&self) -> u64 {
        self.offset
    }

    /// What went wrong.
    pub const fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The offset of the last field that was read, in bytes from the start of the input. `None` if
    /// the error was converted from another type.
    pub const fn offset(&self) -> Option<u64> {
        if self.offset == NO_OFFSET { None } else { Some(self.offset) }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Error").field("kind", &self.kind()).field("offset", &self.offset()).finish()
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Error {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Error {{ kind: {}, offset: {} }}", self.kind(), self.offset());
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.kind().fmt(f)?;
        self.offset().map_or(Ok(()), |offset| write!(f, " (offset {offset})"))
    }
}

impl core::error::Error for Error {}

/// What went wrong in loading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum ErrorKind {
    /// An allocation failed.
    OutOfMemory,
    /// A key, a value or the hash templates pass a limit of the reader's, or Redlet's own.
    TooLarge,
    /// The [`Source`](crate::Source) failed.
    Source,
    /// The input ends early, or a length in it is larger than what remains.
    Truncated,
    /// The input is a gzip file.
    Gzip,
    /// The input is an append-only file, or the manifest of one.
    AppendOnly,
    /// The input is text.
    Text,
    /// The input is not an RDB file, nor any of the formats above.
    NotRdb,
    /// The version is not one of Redis's or Valkey's.
    Version(u16),
    /// The stored checksum does not match the data.
    Checksum,
    /// This byte is not a known value type or opcode.
    UnknownType(u8),
    /// The value is something that Redlet does not store, or not of a type that was asked for.
    Unsupported(Unsupported),
    /// A length or a packed value is malformed.
    Malformed(Defect),
    /// An LZF string does not expand to its declared length.
    Compression,
    /// A payload holds a collection with no elements.
    Empty,
    /// A member, a field or a key is duplicated.
    Duplicate,
    /// A field has no value, or a member no score.
    Unpaired,
    /// A score is NaN, or is text that is not a number.
    Score,
    /// A payload has bytes between its value and its version.
    TrailingBytes,
    /// An error of another Redlet crate that is none of the above.
    Other(BaseError),
    /// A hash names a template that the input lacks, or a template is empty or is defined twice.
    Template,
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::OutOfMemory => "out of memory",
            Self::TooLarge => "a key or value is larger than the limit",
            Self::Source => "the source could not be read",
            Self::Truncated => "the input is cut short",
            Self::Gzip => "not an RDB file but a gzip file: unpack it first",
            Self::AppendOnly => "not an RDB file but an append-only file: have a server SAVE it",
            Self::Text => "not an RDB file but text",
            Self::NotRdb => "not an RDB file",
            Self::Version(version) => return write!(f, "unknown RDB version {version}"),
            Self::Checksum => "wrong checksum",
            Self::UnknownType(byte) => return write!(f, "unknown type of value {byte}"),
            Self::Unsupported(what) if what.is_left_out() => {
                return write!(f, "{what} is not among the types to load");
            }
            Self::Unsupported(what) => return write!(f, "Redlet does not store {what}"),
            Self::Malformed(defect) => return write!(f, "a value is damaged: {defect}"),
            Self::Compression => "a compressed string is damaged",
            Self::Empty => "a collection is empty",
            Self::Duplicate => "a member, field or key is duplicated",
            Self::Unpaired => "a field has no value, or a member no score",
            Self::Score => "a score is not a number",
            Self::TrailingBytes => "there are bytes after the value",
            Self::Other(error) => return error.fmt(f),
            Self::Template => "a hash's template is unknown, empty or defined twice",
        })
    }
}

/// Something that servers store and Redlet does not, or a type that is not among the
/// [`kinds`](crate::object::kinds) that were asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Unsupported {
    /// A stream.
    Stream,
    /// A hash with fields that expire.
    FieldExpiry,
    /// A value of a module's type.
    Module,
    /// A module's auxiliary data, which belongs to no key.
    ModuleData,
    /// A library of functions.
    Function,
    /// An array.
    Array,
    /// A string, which was not asked for.
    String,
    /// A list, which was not asked for.
    List,
    /// A hash, which was not asked for.
    Hash,
    /// A set, which was not asked for.
    Set,
    /// A sorted set, which was not asked for.
    SortedSet,
}

impl Unsupported {
    /// Whether it is the value of a key. Functions and a module's own data have none.
    pub const fn has_key(self) -> bool {
        !matches!(self, Self::ModuleData | Self::Function)
    }

    const fn is_left_out(self) -> bool {
        matches!(self, Self::String | Self::List | Self::Hash | Self::Set | Self::SortedSet)
    }
}

impl fmt::Display for Unsupported {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Stream => "a stream",
            Self::FieldExpiry => "a hash with field expiry",
            Self::Module => "a module's value",
            Self::ModuleData => "a module's own data",
            Self::Function => "a function library",
            Self::Array => "an array",
            Self::String => "a string",
            Self::List => "a list",
            Self::Hash => "a hash",
            Self::Set => "a set",
            Self::SortedSet => "a sorted set",
        })
    }
}

impl From<Defect> for ErrorKind {
    fn from(defect: Defect) -> Self {
        Self::Malformed(defect)
    }
}

impl From<BaseError> for ErrorKind {
    #[inline(never)]
    fn from(error: BaseError) -> Self {
        match error {
            BaseError::OutOfMemory => Self::OutOfMemory,
            BaseError::TooLarge => Self::TooLarge,
            BaseError::Malformed(defect) => Self::Malformed(defect),
            other => Self::Other(other),
        }
    }
}

impl From<ErrorKind> for Error {
    fn from(kind: ErrorKind) -> Self {
        Self { kind, offset: NO_OFFSET }
    }
}

impl From<BaseError> for Error {
    fn from(error: BaseError) -> Self {
        ErrorKind::from(error).into()
    }
}

/// Maps the kind to the closest general error, and drops the offset.
impl From<Error> for BaseError {
    fn from(error: Error) -> Self {
        use ErrorKind::*;
        Self::Malformed(match error.kind {
            OutOfMemory => return Self::OutOfMemory,
            TooLarge => return Self::TooLarge,
            Score => return Self::NotAFloat,
            Other(error) => return error,
            Malformed(defect) => defect,
            Source | Truncated => Defect::Truncated,
            Checksum => Defect::WrongChecksum,
            Compression | TrailingBytes => Defect::WrongSize,
            Empty | Duplicate | Unpaired | Template => Defect::WrongCount,
            Gzip | AppendOnly | Text | NotRdb | Version(_) | UnknownType(_) | Unsupported(_) => {
                Defect::Unsupported
            }
        })
    }
}
