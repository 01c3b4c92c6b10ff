//! A blocking client that keeps replies exactly as they were sent.

use std::io::{self, BufReader, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::time::Duration;

use crate::Reply;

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
