//! A reply in RESP2 or RESP3.

use std::fmt;
use std::io::{self, BufRead, ErrorKind, Read};

use anyhow::{Result, bail};

/// What a server answered.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reply {
    /// `+OK`, without the sign.
    Status(String),
    /// `-ERR ...`, without the sign.
    Error(String),
    /// `:1`
    Integer(i64),
    /// `$3 abc`
    Bulk(Vec<u8>),
    /// `*2 ...`
    Array(Vec<Reply>),
    /// `$-1`
    Nil,
    /// `*-1`
    NilArray,
    /// `_`, which RESP3 has in place of both nils. The variants below are also RESP3's.
    Null,
    /// `,1.5`, as it was spelled.
    Double(String),
    /// `=7 txt:abc`, with its format.
    Verbatim(Vec<u8>),
    /// `%1 ...`, with each key before its value.
    Map(Vec<Reply>),
    /// `~2 ...`
    Set(Vec<Reply>),
}

impl Reply {
    /// Reads one reply from a stream or a slice.
    pub fn read(input: &mut impl BufRead) -> io::Result<Self> {
        let mut line = Vec::new();
        if input.read_until(b'\n', &mut line)? == 0 {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        let malformed = || {
            io::Error::new(ErrorKind::InvalidData, format!("bad reply: {}", line.escape_ascii()))
        };
        let [kind, text @ .., b'\r', b'\n'] = line.as_slice() else { return Err(malformed()) };
        let text = String::from_utf8_lossy(text);
        let count = || text.parse::<u32>().map(u64::from).map_err(|_| malformed());
        Ok(match (kind, &*text) {
            (b'+', _) => Self::Status(text.into()),
            (b'-', _) => Self::Error(text.into()),
            (b':', _) => Self::Integer(text.parse().map_err(|_| malformed())?),
            (b'$', "-1") => Self::Nil,
            (b'*', "-1") => Self::NilArray,
            (b'_', "") => Self::Null,
            (b',', _) if text.parse::<f64>().is_ok() => Self::Double(text.into()),
            (b'$', _) => Self::Bulk(read_string(input, count()?)?.ok_or_else(malformed)?),
            (b'=', _) => Self::Verbatim(read_string(input, count()?)?.ok_or_else(malformed)?),
            (b'*', _) => Self::Array(read_items(input, count()?)?),
            (b'%', _) => Self::Map(read_items(input, count()? * 2)?),
            (b'~', _) => Self::Set(read_items(input, count()?)?),
            _ => return Err(malformed()),
        })
    }

    /// What an array, a map or a set holds.
    pub fn items(&self) -> Option<&[Self]> {
        match self {
            Self::Array(items) | Self::Map(items) | Self::Set(items) => Some(items),
            _ => None,
        }
    }

    /// The reply, or an `Err` if the server sent an error.
    pub fn into_result(self) -> Result<Self> {
        match self {
            Self::Error(message) => bail!("the server answered {message:?}"),
            reply => Ok(reply),
        }
    }

    /// The bytes of a bulk string.
    pub fn into_bytes(self) -> Result<Vec<u8>> {
        match self {
            Self::Bulk(bytes) => Ok(bytes),
            reply => bail!("expected a bulk string, got {reply:?}"),
        }
    }
}

/// Reads `len` bytes, or gives `None` if no line end follows them.
fn read_string(input: &mut impl BufRead, len: u64) -> io::Result<Option<Vec<u8>>> {
    let (mut bytes, mut end) = (Vec::new(), [0; 2]);
    input.take(len).read_to_end(&mut bytes)?;
    input.read_exact(&mut end)?;
    Ok((end == *b"\r\n").then_some(bytes))
}

fn read_items(input: &mut impl BufRead, count: u64) -> io::Result<Vec<Reply>> {
    (0..count).map(|_| Reply::read(input)).collect()
}

impl fmt::Debug for Reply {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Status(text) => write!(f, "+{}", text.escape_debug()),
            Self::Error(text) => write!(f, "-{}", text.escape_debug()),
            Self::Integer(integer) => write!(f, ":{integer}"),
            Self::Bulk(bytes) => write!(f, "\"{}\"", bytes.escape_ascii()),
            Self::Array(replies) => f.debug_list().entries(replies).finish(),
            Self::Nil => f.write_str("nil"),
            Self::NilArray => f.write_str("nil array"),
            Self::Null => f.write_str("null"),
            Self::Double(text) => write!(f, ",{text}"),
            Self::Verbatim(bytes) => write!(f, "=\"{}\"", bytes.escape_ascii()),
            Self::Map(items) => write!(f, "%{items:?}"),
            Self::Set(items) => write!(f, "~{items:?}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Reply;

    const NESTED: &[u8] = b"*6\r\n+OK\r\n-ERR no\r\n:-7\r\n$3\r\na\r\n\r\n$-1\r\n*1\r\n*-1\r\n";
    const RESP3: &[u8] = b"%2\r\n_\r\n,-inf\r\n=5\r\ntxt:a\r\n~1\r\n:1\r\n";

    #[test]
    fn reads_every_kind_of_reply() {
        let expected = vec![
            Reply::Status("OK".into()),
            Reply::Error("ERR no".into()),
            Reply::Integer(-7),
            Reply::Bulk(b"a\r\n".into()),
            Reply::Nil,
            Reply::Array(vec![Reply::NilArray]),
        ];
        assert_eq!(Reply::read(&mut &*NESTED).unwrap(), Reply::Array(expected));
    }

    #[test]
    fn reads_the_kinds_that_resp3_adds() {
        let expected = vec![
            Reply::Null,
            Reply::Double("-inf".into()),
            Reply::Verbatim(b"txt:a".into()),
            Reply::Set(vec![Reply::Integer(1)]),
        ];
        assert_eq!(Reply::read(&mut &*RESP3).unwrap(), Reply::Map(expected));
    }

    #[test]
    fn refuses_short_and_misframed_replies() {
        let cuts = |whole: &'static [u8]| (0..whole.len()).map(|len| &whole[..len]);
        let misframed = ["$1\r\nab\r\n", "+OK\n", "?\r\n", "*-2\r\n", "_1\r\n", ",x\r\n"];
        for mut reply in cuts(NESTED).chain(cuts(RESP3)).chain(misframed.map(str::as_bytes)) {
            assert!(Reply::read(&mut reply).is_err());
        }
    }
}
