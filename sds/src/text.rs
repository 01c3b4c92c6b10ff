//! Operations that treat the bytes as text.

use core::fmt::{self, Write};

use redlet_base::{Error, Value};

use crate::{Sds, SplitOn};

/// Each control byte that is escaped with a letter, and that letter.
pub(crate) const LETTER_ESCAPES: [(u8, u8); 5] =
    [(b'\n', b'n'), (b'\r', b'r'), (b'\t', b't'), (0x07, b'a'), (0x08, b'b')];

impl Sds {
    /// The `parts` with `separator` between them.
    #[doc(alias = "sdsjoin", alias = "sdsjoinsds")]
    pub fn try_join<'v>(
        parts: impl IntoIterator<Item: Into<Value<'v>>>,
        separator: impl AsRef<[u8]>,
    ) -> Result<Self, Error> {
        let mut joined = Self::new();
        let mut before: &[u8] = &[];
        for part in parts {
            joined.append_bytes(before)?;
            joined.append(part)?;
            before = separator.as_ref();
        }
        Ok(joined)
    }

    /// The pieces between occurrences of `separator`, borrowed from this string.
    ///
    /// An empty string has no pieces, and an empty separator occurs nowhere.
    ///
    /// ```
    /// let line = redlet_sds::Sds::try_from_value("a, b, , c")?;
    /// assert!(line.split_on(", ").eq(["a", "b", "", "c"].map(str::as_bytes)));
    /// # Ok::<(), redlet_sds::Error>(())
    /// ```
    #[doc(alias = "sdssplitlen")]
    pub fn split_on<'a, 's>(
        &'a self,
        separator: &'s (impl AsRef<[u8]> + ?Sized),
    ) -> SplitOn<'a, 's> {
        SplitOn::new(self, separator.as_ref())
    }

    /// Appends what `format_args!` describes: all of it, or on an error none.
    ///
    /// `write!` does the same, with [`fmt::Error`] as its error. A `Display` that returns an
    /// error of its own, against that trait's contract, is reported as [`Error::OutOfMemory`] too.
    #[doc(alias = "sdscatprintf", alias = "sdscatfmt")]
    pub fn append_fmt(&mut self, arguments: fmt::Arguments<'_>) -> Result<(), Error> {
        self.write_fmt(arguments).map_err(|fmt::Error| Error::OutOfMemory)
    }

    /// Appends `value` in double quotes, as printable ASCII that [`split_args`](crate::split_args)
    /// reads back.
    ///
    /// ```
    /// let mut line = redlet_sds::Sds::new();
    /// line.append_quoted(b"a \"b\"\n\xff")?;
    /// assert_eq!(line, r#""a \"b\"\n\xff""#);
    /// # Ok::<(), redlet_sds::Error>(())
    /// ```
    #[doc(alias = "sdscatrepr")]
    pub fn append_quoted<'v>(&mut self, value: impl Into<Value<'v>>) -> Result<(), Error> {
        self.append_quoted_value(value.into())
    }

    fn append_quoted_value(&mut self, value: Value<'_>) -> Result<(), Error> {
        let bytes = value.text();
        let escaped = bytes.iter().flat_map(|&byte| escape(byte));
        let quoted = [b'"'].into_iter().chain(escaped).chain([b'"']);
        let len = bytes.iter().fold(2, |len, &byte| escape(byte).len().saturating_add(len));
        self.try_reserve(len)?;
        let mut spare = self.spare();
        spare.iter_mut().zip(quoted).for_each(|(slot, byte)| *slot = byte);
        spare.commit(len)
    }

    /// Removes every byte that is in `set` from both ends.
    #[doc(alias = "sdstrim")]
    pub fn trim(&mut self, set: impl AsRef<[u8]>) {
        self.trim_bytes(set.as_ref());
    }

    fn trim_bytes(&mut self, set: &[u8]) {
        let stays = |byte: &u8| !set.iter().any(|member| member == byte);
        let start = self.iter().position(stays).unwrap_or(0);
        let end = self.iter().rposition(stays).map_or(0, |last| last + 1);
        self.keep(start..end);
    }

    /// Replaces each byte that is in `from` with the one at the same place in `to`, as `tr` does.
    ///
    /// A byte's first place in `from` counts. If `to` ends before that place, the byte stays.
    #[doc(alias = "sdsmapchars")]
    pub fn translate(&mut self, from: impl AsRef<[u8]>, to: impl AsRef<[u8]>) {
        let pairs = from.as_ref().iter().zip(to.as_ref());
        for byte in self.iter_mut() {
            *byte = pairs.clone().find(|(from, _)| *from == byte).map_or(*byte, |(_, to)| *to);
        }
    }
}

/// How `byte` is written between double quotes.
fn escape(byte: u8) -> impl ExactSizeIterator<Item = u8> {
    let hex = |digit: u8| if digit < 10 { b'0' + digit } else { b'a' - 10 + digit };
    let letter = LETTER_ESCAPES.iter().find(|(control, _)| *control == byte);
    let (escaped, len) = match (byte, letter) {
        (b'"' | b'\\', _) => ([b'\\', byte, 0, 0], 2),
        (b' '..=b'~', _) => ([byte, 0, 0, 0], 1),
        (_, Some(&(_, letter))) => ([b'\\', letter, 0, 0], 2),
        (_, None) => ([b'\\', b'x', hex(byte >> 4), hex(byte & 0xf)], 4),
    };
    escaped.into_iter().take(len)
}

/// A `write!` that fails or panics appends nothing.
impl Write for Sds {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.append_bytes(text.as_bytes()).map_err(|_| fmt::Error)
    }

    fn write_fmt(&mut self, arguments: fmt::Arguments<'_>) -> fmt::Result {
        let mut rollback = Rollback { len: self.len(), string: self };
        fmt::write(rollback.string, arguments)?;
        rollback.len = rollback.string.len();
        Ok(())
    }
}

/// Truncates a string to `len` when dropped, so that a panic is undone as an error is.
struct Rollback<'a> {
    string: &'a mut Sds,
    len: usize,
}

impl Drop for Rollback<'_> {
    fn drop(&mut self) {
        self.string.truncate(self.len);
    }
}
