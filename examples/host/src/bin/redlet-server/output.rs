//! The replies that a client has not read yet.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Write};
use std::thread;
use std::time::{Duration, Instant};

use redlet_console::{Closed, Sink};

/// With this much unread, a client's further requests wait.
const BACKLOG_BYTES: usize = 32 << 20;
/// No more than this is held for a client. The rest of a reply is sent as it is made.
pub(crate) const HELD_BYTES: usize = 2 * BACKLOG_BYTES;
/// A block up to this size is kept for the next replies.
const KEPT_BYTES: usize = 64 << 10;

// Every other client waits while a reply is sent as it is made, so that has two time limits.
const STALL_LIMIT: Duration = Duration::from_secs(2);
const REPLY_LIMIT: Duration = Duration::from_secs(10);

/// A queue of bytes for a socket that does not block.
#[derive(Default)]
pub(crate) struct Output(VecDeque<u8>);

impl Output {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn is_backlogged(&self) -> bool {
        self.0.len() >= BACKLOG_BYTES
    }

    /// Sends what `socket` accepts without blocking, and returns whether it accepted anything.
    pub(crate) fn send(&mut self, mut socket: impl Write) -> io::Result<bool> {
        let before = self.0.len();
        while !self.is_empty() {
            match socket.write(self.0.as_slices().0) {
                Ok(0) => return Err(ErrorKind::WriteZero.into()),
                Ok(sent) => _ = self.0.drain(..sent),
                Err(error) if error.kind() == ErrorKind::WouldBlock => break,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        if self.is_empty() {
            self.0.shrink_to(KEPT_BYTES);
        }
        Ok(self.0.len() < before)
    }

    /// A sink for one reply.
    pub(crate) fn sink<W: Write>(&mut self, socket: W) -> OneReply<'_, W> {
        OneReply { output: self, socket, overflowed: None }
    }
}

pub(crate) struct OneReply<'a, W> {
    output: &'a mut Output,
    socket: W,
    /// When this reply first found the queue full.
    overflowed: Option<Instant>,
}

impl<W: Write> OneReply<'_, W> {
    fn queue(&mut self, mut bytes: &[u8]) -> io::Result<()> {
        loop {
            let piece;
            (piece, bytes) = bytes.split_at(bytes.len().min(HELD_BYTES - self.output.0.len()));
            self.output.0.try_reserve(piece.len())?;
            self.output.0.extend(piece);
            if bytes.is_empty() {
                return Ok(());
            }
            self.wait_for_space()?;
        }
    }

    fn wait_for_space(&mut self) -> io::Result<()> {
        let now = Instant::now();
        let deadline = (now + STALL_LIMIT).min(*self.overflowed.get_or_insert(now) + REPLY_LIMIT);
        while Instant::now() < deadline {
            if self.output.send(&mut self.socket)? {
                return Ok(());
            }
            thread::sleep(Duration::from_millis(1));
        }
        crate::warn("dropped a client whose reply kept the others waiting too long");
        Err(ErrorKind::TimedOut.into())
    }
}

impl<W: Write> Sink for OneReply<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> Result<(), Closed> {
        self.queue(bytes).map_err(|_| Closed)
    }
}
