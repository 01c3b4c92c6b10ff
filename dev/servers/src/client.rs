//! A blocking RESP2 client that keeps replies exactly as they were sent.

use std::fmt;
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::time::Duration;

use anyhow::{Result, bail};

const REPLY_LIMIT: Duration = Duration::from_secs(60);

/// A connection to a server on 127.0.0.1.
#[derive(Debug)]
pub struct Client(BufReader<TcpStream>);

impl Client {
    /// Connects to `port`.
    pub fn connect(port: u16) -> io::Result<Self> {
        let stream = TcpStream::connect((Ipv4Addr::LOCALHOST, port))?;
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(REPLY_LIMIT))?;
        Ok(Self(BufReader::new(stream)))
    }

    /// Sends a command and waits for its reply. An error from the server is a [`Reply::Error`].
    pub fn call(&mut self, command: &[impl AsRef<[u8]>]) -> io::Result<Reply> {
        self.send(command)?;
        self.receive()
    }

    /// Sends a command without waiting, so that several can be in flight.
    pub fn send(&mut self, command: &[impl AsRef<[u8]>]) -> io::Result<()> {
        let mut request = Vec::new();
        encode(command, &mut request);
        self.send_bytes(&request)
    }

    /// Sends `bytes` as they are: a typed line, or part of a request.
    pub fn send_bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.get_mut().write_all(bytes)
    }

    /// Sends all of `commands` in one write, and waits for their replies.
    pub fn call_all<'a, W: AsRef<[u8]> + 'a>(
        &mut self,
        commands: impl IntoIterator<Item = &'a [W]>,
    ) -> io::Result<Vec<Reply>> {
        let mut requests = Vec::new();
        let count = commands.into_iter().map(|command| encode(command, &mut requests)).count();
        self.send_bytes(&requests)?;
        (0..count).map(|_| self.receive()).collect()
    }

    /// Waits for the next reply.
    pub fn receive(&mut self) -> io::Result<Reply> {
        Reply::read(&mut self.0)
    }
}

/// Appends `command` to `request` as an array of bulk strings.
pub fn encode(command: &[impl AsRef<[u8]>], request: &mut Vec<u8>) {
    // Writing to a vector cannot fail.
    let _ = write!(request, "*{}\r\n", command.len());
    for argument in command.iter().map(AsRef::as_ref) {
        let _ = write!(request, "${}\r\n", argument.len());
        request.extend_from_slice(argument);
        request.extend_from_slice(b"\r\n");
    }
}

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
        let count = || text.parse::<u32>().map_err(|_| malformed());
        Ok(match (kind, &*text) {
            (b'+', _) => Self::Status(text.into()),
            (b'-', _) => Self::Error(text.into()),
            (b':', _) => Self::Integer(text.parse().map_err(|_| malformed())?),
            (b'$', "-1") => Self::Nil,
            (b'*', "-1") => Self::NilArray,
            (b'$', _) => {
                let (len, mut bytes, mut end) = (count()?, Vec::new(), [0; 2]);
                input.take(len.into()).read_to_end(&mut bytes)?;
                input.read_exact(&mut end)?;
                if end != *b"\r\n" {
                    return Err(malformed());
                }
                Self::Bulk(bytes)
            }
            (b'*', _) => {
                Self::Array((0..count()?).map(|_| Self::read(input)).collect::<Result<_, _>>()?)
            }
            _ => return Err(malformed()),
        })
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
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Reply;

    const NESTED: &[u8] = b"*6\r\n+OK\r\n-ERR no\r\n:-7\r\n$3\r\na\r\n\r\n$-1\r\n*1\r\n*-1\r\n";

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
    fn refuses_short_and_misframed_replies() {
        let cut_short = (0..NESTED.len()).map(|len| &NESTED[..len]);
        for mut reply in cut_short.chain([&b"$1\r\nab\r\n"[..], b"+OK\n", b"?\r\n", b"*-2\r\n"]) {
            assert!(Reply::read(&mut reply).is_err());
        }
    }
}
