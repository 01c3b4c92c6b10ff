//! One client: its socket, its half-read request and its unsent replies.

use std::io::{self, ErrorKind, Read};
use std::mem;
use std::net::Shutdown;
use std::ops::Range;

use mio::net::TcpStream;
use redlet_console::{Flow, Host, Parser, RequestLimits, Sink};
use redlet_keyspace::Profile;

use crate::database::Database;
use crate::output::Output;

/// How much of one client's input is served before the next client has a turn.
const TURN_BYTES: usize = 16 << 10;
/// How much one client may queue between `MULTI` and `EXEC`.
const TRANSACTION_BYTES: usize = 64 << 20;

pub(crate) struct Connection {
    socket: TcpStream,
    input: Box<[u8; TURN_BYTES]>,
    /// The part of `input` that has been received and not yet parsed.
    unparsed: Range<usize>,
    parser: Parser<Vec<u8>>,
    output: Output,
    phase: Phase,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Serving,
    /// After QUIT or a protocol error. Input is read and dropped, because closing a socket with
    /// input unread resets it, and the client could lose the last reply.
    Dismissed,
    /// The client has closed its sending side.
    Ended,
}

/// What a connection needs after a turn.
#[derive(PartialEq, Eq)]
pub(crate) enum Next {
    AnotherTurn,
    AnEvent,
    Closing,
}

impl Connection {
    pub(crate) fn new(socket: TcpStream, database: &mut Database<impl Profile, impl Host>) -> Self {
        let mut parser =
            Parser::new(Vec::new(), RequestLimits::REDIS).with_transaction_bytes(TRANSACTION_BYTES);
        database.service.connect(&mut parser);
        Self {
            socket,
            input: Box::new([0; TURN_BYTES]),
            unparsed: 0..0,
            parser,
            output: Output::default(),
            phase: Phase::Serving,
        }
    }

    /// Reads, serves and sends a little, without blocking.
    pub(crate) fn turn(&mut self, database: &mut Database<impl Profile, impl Host>) -> Next {
        self.try_turn(database).unwrap_or(Next::Closing)
    }

    fn try_turn(&mut self, database: &mut Database<impl Profile, impl Host>) -> io::Result<Next> {
        let has_input = !self.unparsed.is_empty() || self.receive()?;
        self.serve(database)?;
        self.output.send(&self.socket)?;
        match self.phase {
            Phase::Ended if self.output.is_empty() => return Ok(Next::Closing),
            Phase::Dismissed if self.output.is_empty() => self.socket.shutdown(Shutdown::Write)?,
            _ => {}
        }
        let can_go_on = has_input && !self.output.is_backlogged();
        Ok(if can_go_on { Next::AnotherTurn } else { Next::AnEvent })
    }

    /// Fills `input`, and returns whether the socket may have more.
    fn receive(&mut self) -> io::Result<bool> {
        match self.socket.read(&mut *self.input) {
            Ok(0) => self.end()?,
            Ok(len) => self.unparsed = 0..len,
            Err(error) if error.kind() == ErrorKind::Interrupted => return Ok(true),
            Err(error) if error.kind() == ErrorKind::WouldBlock => {}
            Err(error) => return Err(error),
        }
        Ok(!self.unparsed.is_empty())
    }

    /// A file of commands often lacks its last line end, and that line should not just vanish.
    fn end(&mut self) -> io::Result<()> {
        if mem::replace(&mut self.phase, Phase::Ended) == Phase::Serving && self.parser.is_midway()
        {
            let error = b"-ERR Protocol error: the input ended in a request, or with no LF\r\n";
            self.output.sink(&self.socket).write(error).map_err(|_| ErrorKind::BrokenPipe)?;
        }
        Ok(())
    }

    fn serve(&mut self, database: &mut Database<impl Profile, impl Host>) -> io::Result<()> {
        let mut input = &self.input[self.unparsed.clone()];
        while self.phase == Phase::Serving && !input.is_empty() && !self.output.is_backlogged() {
            let mut sink = self.output.sink(&self.socket);
            match database.serve_next(&mut self.parser, &mut input, &mut sink) {
                Flow::Continue => {}
                Flow::Quit | Flow::Refused => self.phase = Phase::Dismissed,
                Flow::Closed => return Err(ErrorKind::BrokenPipe.into()),
            }
        }
        let left = if self.phase == Phase::Serving { input.len() } else { 0 };
        self.unparsed.start = self.unparsed.end - left;
        Ok(())
    }
}
