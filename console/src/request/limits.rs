use core::fmt;

use redlet_keyspace::Value;

use crate::reply::Print;

/// How large a request may be. Every limit is inclusive, and a fixed buffer's size is a further
/// limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RequestLimits {
    /// The number of arguments, the command's name included.
    pub arguments: usize,
    /// The bytes of one argument.
    pub argument_bytes: usize,
    /// The bytes of all arguments, with one more for every seven bits of each one's length.
    pub request_bytes: usize,
    /// The bytes of a typed line before its LF. Splitting it into arguments takes about as many
    /// bytes again.
    pub inline_bytes: usize,
}

impl RequestLimits {
    /// The limits of a Redis server.
    pub const REDIS: Self = Self {
        arguments: i32::MAX as usize,
        argument_bytes: 512 << 20,
        request_bytes: 1 << 30,
        inline_bytes: 64 << 10,
    };
}

/// Why a request was not read. It displays as the error that the client is sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RequestError {
    /// The number of arguments is invalid or over the limit.
    Count,
    /// An argument's length is invalid or over the limit.
    Length,
    /// This byte was found in place of an argument's `$`. `Marker(0)` also stands for a typed line
    /// in UTF-16, and displays as that.
    Marker(u8),
    /// An argument was longer than it was declared to be.
    LineEnd,
    /// A typed line has unbalanced quotes.
    Quotes,
    /// A typed line is over the limit.
    LongLine,
    /// The total size of the arguments is over this limit.
    TooLarge(usize),
    /// A growing buffer could not grow.
    OutOfMemory,
}

/// A NUL where text should be. Programs match on [`RequestError`], so it cannot gain a variant.
pub(super) const UTF_16: RequestError = RequestError::Marker(0);

impl RequestError {
    /// Prints the message without `core::fmt`, which a firmware may otherwise not link.
    pub(crate) fn describe(self, print: Print<'_>) {
        let cause: &[u8] = match self {
            Self::Count => b"invalid multibulk length",
            Self::Length => b"invalid bulk length",
            Self::LineEnd => b"invalid CRLF in request",
            Self::Quotes => b"unbalanced quotes in request",
            Self::LongLine => b"too big inline request",
            UTF_16 => b"the input looks like UTF-16: send it as UTF-8",
            Self::Marker(_) => b"expected '$', got '",
            Self::TooLarge(_) => b"the request is larger than ",
            Self::OutOfMemory => return print(b"OOM no memory to read the request"),
        };
        print(b"ERR Protocol error: ");
        print(cause);
        if let Self::Marker(byte @ 1..) = self {
            print_escaped(byte, print);
            print(b"'");
        } else if let Self::TooLarge(limit) = self {
            print(&Value::Int(limit as i64).text());
            print(b" bytes");
        }
    }
}

/// Prints what [`u8::escape_ascii`] gives, without linking its table.
fn print_escaped(byte: u8, print: Print<'_>) {
    let hex = |digit: u8| if digit < 10 { b'0' + digit } else { b'a' - 10 + digit };
    match b"\t\r\n\\'\"".iter().zip(b"trn\\'\"").find(|&(&special, _)| special == byte) {
        Some((_, &letter)) => print(&[b'\\', letter]),
        None if matches!(byte, b' '..=b'~') => print(&[byte]),
        None => print(&[b'\\', b'x', hex(byte >> 4), hex(byte & 0xf)]),
    }
}

impl fmt::Display for RequestError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut result = Ok(());
        self.describe(&mut |piece| {
            result = result.and_then(|()| f.write_str(str::from_utf8(piece).unwrap_or_default()));
        });
        result
    }
}

impl core::error::Error for RequestError {}
