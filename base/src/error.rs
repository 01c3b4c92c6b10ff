use core::fmt;

/// Why an operation was refused. The value that it was called on is unchanged.
///
/// Every Redlet crate returns this type or one that converts into it, so `?` works across them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// The allocator or a memory budget refused. It may work once something is freed.
    OutOfMemory,
    /// The fixed buffer is full. It may work once something is removed.
    Full,
    /// It can never fit: the format, the buffer or the budget is too small even when empty.
    TooLarge,
    /// There is no element at the index.
    OutOfRange,
    /// The stored text is not a canonical 64-bit integer.
    NotAnInteger,
    /// The text is not a floating-point number.
    NotAFloat,
    /// A score or the result of an addition would be NaN.
    NotANumber,
    /// The result of an addition would be infinite or outside 64 bits, or an integer does not fit
    /// the type that it is converted to.
    Overflow,
    /// The object holds another type.
    WrongType,
    /// Bytes are not in the expected format. [`FormatError`] also has the offset.
    Malformed(Defect),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::OutOfMemory => "out of memory",
            Self::Full => "the buffer is full",
            Self::TooLarge => "too large to ever fit",
            Self::OutOfRange => "index out of range",
            Self::NotAnInteger => "the value is not a 64-bit integer",
            Self::NotAFloat => "the value is not a floating-point number",
            Self::NotANumber => "the result would be NaN",
            Self::Overflow => "the result would overflow",
            Self::WrongType => "the object holds another type",
            Self::Malformed(defect) => return defect.fmt(f),
        })
    }
}

impl core::error::Error for Error {}

impl From<core::convert::Infallible> for Error {
    fn from(never: core::convert::Infallible) -> Self {
        match never {}
    }
}

/// What is wrong with bytes that failed validation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Defect {
    /// The bytes end inside the header or an entry.
    Truncated,
    /// The size in a header, or the length of an array to fill, is not the number of bytes.
    WrongSize,
    /// The count in the header is not the number of entries.
    WrongCount,
    /// The terminator is missing, or comes before the end.
    MisplacedEnd,
    /// An entry's encoding or an intset's width does not exist.
    UnknownEncoding,
    /// A length used to walk backwards does not match the entry it describes.
    WrongBackLength,
    /// A ziplist's tail offset does not point at its last entry.
    WrongTail,
    /// An intset's members do not strictly ascend.
    OutOfOrder,
    /// A quoted argument is not closed, or its closing quote is not followed by a space.
    UnbalancedQuote,
    /// A checksum is not that of the bytes that it covers.
    WrongChecksum,
    /// The bytes are of a format, a version or a type that Redlet does not load.
    Unsupported,
}

impl fmt::Display for Defect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Truncated => "the bytes are cut short",
            Self::WrongSize => "the declared size is not the number of bytes",
            Self::WrongCount => "the declared count is not the number of entries",
            Self::MisplacedEnd => "the terminator is missing or early",
            Self::UnknownEncoding => "unknown encoding",
            Self::WrongBackLength => "a backward length does not match its entry",
            Self::WrongTail => "the tail offset is not that of the last entry",
            Self::OutOfOrder => "the members do not ascend",
            Self::UnbalancedQuote => "unbalanced quotes",
            Self::WrongChecksum => "wrong checksum",
            Self::Unsupported => "not a format, version or type that Redlet loads",
        })
    }
}

/// Bytes failed validation: what is wrong, and where.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct FormatError {
    defect: Defect,
    offset: usize,
}

impl FormatError {
    #[doc(hidden)]
    pub const fn new(defect: Defect, offset: usize) -> Self {
        Self { defect, offset }
    }

    /// What is wrong.
    pub const fn defect(&self) -> Defect {
        self.defect
    }

    /// Where, in bytes from the start of the input.
    pub const fn offset(&self) -> usize {
        self.offset
    }
}

impl fmt::Display for FormatError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at offset {}", self.defect, self.offset)
    }
}

impl core::error::Error for FormatError {}

impl From<FormatError> for Error {
    fn from(error: FormatError) -> Self {
        Self::Malformed(error.defect)
    }
}

/// A failed insertion, which hands the owned argument back.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Rejected<T> {
    error: Error,
    value: T,
}

impl<T> Rejected<T> {
    #[doc(hidden)]
    pub const fn new(error: Error, value: T) -> Self {
        Self { error, value }
    }

    /// Why it failed.
    pub const fn error(&self) -> Error {
        self.error
    }

    /// The argument that was not stored.
    pub fn into_inner(self) -> T {
        self.value
    }
}

// Not derived, so that `unwrap` and `?` work whatever `T` is.
impl<T> fmt::Debug for Rejected<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rejected").field("error", &self.error).finish_non_exhaustive()
    }
}

impl<T> fmt::Display for Rejected<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.error.fmt(f)
    }
}

impl<T> core::error::Error for Rejected<T> {}

impl<T> From<Rejected<T>> for Error {
    fn from(rejected: Rejected<T>) -> Self {
        rejected.error
    }
}

/// An operation on many elements stopped at the first failure. Those before it took effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Partial {
    error: Error,
    completed: usize,
}

impl Partial {
    /// A stop with `error` after `completed` elements.
    pub const fn new(error: Error, completed: usize) -> Self {
        Self { error, completed }
    }

    /// Applies `apply` to each item until it fails.
    #[doc(hidden)]
    pub fn each<I: IntoIterator>(
        items: I,
        mut apply: impl FnMut(I::Item) -> Result<(), Error>,
    ) -> Result<(), Self> {
        let mut completed = 0;
        for item in items {
            apply(item).map_err(|error| Self { error, completed })?;
            completed = completed.saturating_add(1);
        }
        Ok(())
    }

    /// Why it stopped.
    pub const fn error(&self) -> Error {
        self.error
    }

    /// How many elements were taken before the one that failed.
    pub const fn completed(&self) -> usize {
        self.completed
    }
}

impl fmt::Display for Partial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} after {} elements", self.error, self.completed)
    }
}

impl core::error::Error for Partial {}

impl From<Partial> for Error {
    fn from(partial: Partial) -> Self {
        partial.error
    }
}
