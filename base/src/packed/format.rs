use super::entry::Shape;
use crate::{Defect, Error, FormatError, Value};

/// The byte format of a packed list: `ListpackFormat` or `ZiplistFormat`.
///
/// Only the Redlet crates implement it.
pub trait Format: Codec + 'static {
    /// What a removal from the middle returns: `()` for a listpack, and `Result<(), Error>` for a
    /// ziplist, which can grow when it loses an entry.
    type Removal;

    #[doc(hidden)]
    fn removal(result: Result<(), Error>) -> Self::Removal;

    #[doc(hidden)]
    fn is_removed(removal: Self::Removal) -> bool;
}

/// How entries are laid out between the header and the terminator.
///
/// `bytes` is always a whole, valid list, and `at` the offset of an entry or of the terminator.
/// `buffer` is a list followed by spare bytes, or is blank, which means that it has no header yet.
/// A change leaves the count for the caller to update, and writes nothing if it fails.
pub trait Codec {
    /// A list of no entries. Its header starts with the size and ends with the count.
    const EMPTY: &'static [u8];

    /// The size of the header, and so the offset of the first entry.
    const HEADER: usize = Self::EMPTY.len() - 1;

    // The next four methods take untrusted bytes, which need not be a whole list. The first three
    // return `Defect::Truncated` only if they need more bytes, so a stream can be fed to them.

    /// Checks what precedes the value of the entry at `at`, and returns where the value starts.
    /// The entry before it has `previous_size` bytes.
    fn check_prefix(_bytes: &[u8], at: usize, _previous_size: usize) -> Result<usize, Defect> {
        Ok(at)
    }

    /// Decodes the head of the value at `at`.
    fn shape(bytes: &[u8], at: usize) -> Result<Shape, Defect>;

    /// Checks what follows a value of `size` bytes that ends at `at`, and returns where the entry
    /// ends.
    fn check_suffix(_bytes: &[u8], at: usize, _size: usize) -> Result<usize, Defect> {
        Ok(at)
    }

    /// Checks whatever `header` says about the last entry, which is at `last`.
    fn check_last(_header: &[u8], _last: usize) -> Result<(), FormatError> {
        Ok(())
    }

    /// Where the entry at `at` ends. `None` at the terminator.
    fn next(bytes: &[u8], at: usize) -> Option<usize>;

    /// Where the entry that ends at `at` starts. There must be one.
    fn previous(bytes: &[u8], at: usize) -> Option<usize>;

    /// The entry at `at`. `None` at the terminator.
    fn value(bytes: &[u8], at: usize) -> Option<Value<'_>>;

    /// The entry at `at`, if it is a string whose length is in its tag.
    fn short_string(bytes: &[u8], at: usize) -> Option<ShortString>;

    /// A fast path for [`push`](Self::push) that also updates the count. It may return `None` for
    /// any value, having written nothing.
    fn push_short(_buffer: &mut [u8], _value: &Value<'_>) -> Option<()> {
        None
    }

    /// Adds `value` at the end.
    fn push(buffer: &mut [u8], value: &Value<'_>) -> Result<(), Shortfall>;

    /// Adds the `len` bytes that follow the terminator as a string. They must not be an integer.
    fn push_staged(buffer: &mut [u8], len: usize) -> Result<(), Shortfall>;

    /// Replaces `span` with `values`, and returns the offset where they end.
    fn splice(buffer: &mut [u8], span: Span, values: &[Value<'_>]) -> Result<usize, Shortfall>;

    /// Adds the entries of `bytes` from the one at `at` on. There must be one.
    fn append(buffer: &mut [u8], bytes: &[u8], at: usize) -> Result<(), Shortfall>;
}

/// The parts of an entry that let a search skip it without comparing all its bytes.
#[derive(Clone, Copy, Debug)]
pub struct ShortString {
    /// The length of the string.
    pub len: usize,
    /// The offset of its last byte, if it has any.
    pub last_at: usize,
    /// The offset of the next entry.
    pub end: usize,
}

/// A run of whole entries, perhaps none.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    /// The offset of the first.
    pub start: usize,
    /// The offset of what follows the last.
    pub end: usize,
    /// How many there are.
    pub count: usize,
}

impl Span {
    /// The place between two entries.
    pub const fn empty(at: usize) -> Self {
        Self { start: at, end: at, count: 0 }
    }

    /// Up to `most` entries from the one at `start`.
    pub(super) fn of<F: Codec>(bytes: &[u8], start: usize, most: usize) -> Self {
        let mut span = Self::empty(start);
        while span.count < most
            && let Some(end) = F::next(bytes, span.end)
        {
            span.end = end;
            span.count += 1;
        }
        span
    }
}

/// A change did not fit. It needs a buffer of this many bytes.
#[derive(Clone, Copy, Debug)]
pub struct Shortfall(pub usize);

/// At least the size of the entry for `value` in either format, if that is under 4 KiB.
#[inline]
pub fn entry_bound(value: Value<'_>) -> usize {
    match value {
        Value::Int(_) => 10,
        Value::Bytes(bytes) => bytes.len() + if bytes.len() < 64 { 2 } else { 4 },
    }
}
