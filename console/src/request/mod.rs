//! Turning a client's bytes into requests, however they are split or run together.

mod arguments;
mod buffer;
mod limits;
mod pending;
mod queue;

use core::mem;

use redlet_keyspace::Value;

pub use self::arguments::Arguments;
pub use self::buffer::Buffer;
use self::limits::UTF_16;
pub use self::limits::{RequestError, RequestLimits};
use self::pending::Pending;
pub(crate) use self::queue::Queue;
use crate::client::Client;

/// Reads one client's requests: RESP arrays of bulk strings, and typed lines.
///
/// It also keeps that client's protocol and open transaction, so each client needs its own.
///
/// An error is reported once, as soon as it is known. If the request is only too large, the rest of
/// it is then skipped. If its framing is broken, the rest of the line is skipped.
#[derive(Debug)]
pub struct Parser<B> {
    pending: Pending<B>,
    state: State,
    number: Number,
    /// The arguments of this request whose length has not been read yet.
    awaited: usize,
    /// Whether this request has been refused, and is read only to find its end.
    refused: bool,
    client: Client,
}

#[derive(Clone, Copy, Debug)]
enum State {
    Idle,
    Inline,
    /// In the line that begins with `*`.
    Count,
    /// Before the `$` of an argument.
    Marker,
    Length,
    /// In an argument, with this many bytes to come.
    Bulk(u64),
    /// After an argument, and after its CR if this is true.
    BulkEnd(bool),
    DroppedLine,
}

/// The text of a count or a length, which may arrive in pieces.
#[derive(Debug)]
struct Number {
    /// Large enough for any `i64` and a CR.
    text: [u8; 21],
    len: u8,
}

impl Number {
    const EMPTY: Self = Self { text: [0; _], len: 0 };

    fn push(&mut self, byte: u8) -> Option<()> {
        *self.text.get_mut(usize::from(self.len))? = byte;
        self.len += 1;
        Some(())
    }

    /// Parses the text, and forgets it.
    fn take(&mut self) -> Option<i64> {
        let line = self.text.get(..mem::take(&mut self.len).into())?;
        Value::Bytes(line.strip_suffix(b"\r").unwrap_or(line)).to_int()
    }
}

/// Whether a request is complete.
type Step = Result<bool, RequestError>;

impl<B: Buffer> Parser<B> {
    /// A parser that gathers each request in `buffer`.
    pub const fn new(buffer: B, limits: RequestLimits) -> Self {
        let pending = Pending::new(buffer, limits);
        let client = Client::new(limits.request_bytes);
        Self {
            pending,
            state: State::Idle,
            number: Number::EMPTY,
            awaited: 0,
            refused: false,
            client,
        }
    }

    /// Limits the requests that a transaction queues on the heap to this many bytes in all.
    ///
    /// The default is [`RequestLimits::request_bytes`]. Each request counts as it does there, with
    /// one more byte for every seven bits of its size.
    #[must_use]
    pub const fn with_transaction_bytes(mut self, bytes: usize) -> Self {
        self.client.transaction_bytes = bytes;
        self
    }

    /// Whether a request has arrived only in part.
    pub const fn is_midway(&self) -> bool {
        !matches!(self.state, State::Idle)
    }

    /// Forgets its client, as when that has gone: a half-read request, a transaction and RESP3.
    pub fn reset(&mut self) {
        self.end_request();
        self.client.reset();
    }

    pub(crate) fn client(&mut self) -> &mut Client {
        &mut self.client
    }

    /// Forgets the request, which frees a large one's memory before the next one starts.
    pub(crate) fn end_request(&mut self) {
        self.pending.clear();
        (self.state, self.number.len, self.refused) = (State::Idle, 0, false);
    }

    /// Takes bytes from the front of `input` up to the end of a request or an error. `None` means
    /// that all of `input` was taken, and more is needed.
    pub fn read(&mut self, input: &mut &[u8]) -> Option<Result<Arguments<'_>, RequestError>> {
        self.next_request(input).map(|(request, _)| request)
    }

    /// As [`read`](Self::read), with the client that sent the request.
    pub(crate) fn next_request(
        &mut self,
        input: &mut &[u8],
    ) -> Option<(Result<Arguments<'_>, RequestError>, &mut Client)> {
        while !input.is_empty() {
            match self.step(input) {
                Ok(true) if !self.refused => {
                    return Some((Ok(self.pending.arguments()), &mut self.client));
                }
                Err(error) if !mem::replace(&mut self.refused, true) => {
                    self.pending.clear();
                    return Some((Err(error), &mut self.client));
                }
                _ => {}
            }
        }
        None
    }

    fn step(&mut self, input: &mut &[u8]) -> Step {
        match self.state {
            State::Idle => {
                let was_refused = self.refused;
                self.end_request();
                // In little-endian UTF-16, the second byte of a line's LF is still to come.
                if was_refused && let Some(rest) = input.strip_prefix(b"\0") {
                    *input = rest;
                    return Ok(false);
                }
                self.state = State::Inline;
                if let Some(rest) = input.strip_prefix(b"*") {
                    (*input, self.state) = (rest, State::Count);
                }
                Ok(false)
            }
            State::Inline | State::DroppedLine => self.read_line(input),
            State::Bulk(left) => self.read_bulk(left, input),
            _ => input.split_off_first().map_or(Ok(false), |&byte| self.read_framing(byte)),
        }
    }

    fn read_line(&mut self, input: &mut &[u8]) -> Step {
        let len = input.iter().position(|&byte| byte == b'\n').unwrap_or(input.len());
        let text = input.split_off(..len).unwrap_or_default();
        let ended = input.split_off_first().is_some();
        let after = if ended { State::Idle } else { State::DroppedLine };
        if let State::DroppedLine = mem::replace(&mut self.state, after) {
            return Ok(false);
        }
        self.pending.extend_line(text)?;
        if ended {
            return self.pending.split_line();
        }
        self.state = State::Inline;
        Ok(false)
    }

    fn read_bulk(&mut self, left: u64, input: &mut &[u8]) -> Step {
        let len = left.min(input.len() as u64);
        let bytes = input.split_off(..len as usize).unwrap_or_default();
        self.state = if len < left { State::Bulk(left - len) } else { State::BulkEnd(false) };
        if !self.refused {
            self.pending.extend(bytes)?;
        }
        Ok(false)
    }

    #[inline(never)]
    fn read_framing(&mut self, byte: u8) -> Step {
        // If the byte breaks the framing, the end of the request cannot be found.
        let lost = if byte == b'\n' { State::Idle } else { State::DroppedLine };
        self.state = match (mem::replace(&mut self.state, lost), byte) {
            (State::Count, b'\n') => return self.begin_request(),
            (State::Count, 0) if self.number.len == 0 => return Err(UTF_16),
            (State::Count, _) => {
                self.number.push(byte).map(|()| State::Count).ok_or(RequestError::Count)?
            }
            (State::Marker, b'$') => State::Length,
            (State::Marker, _) => return Err(RequestError::Marker(byte)),
            (State::Length, b'\n') => return self.begin_argument(),
            (State::Length, _) => {
                self.number.push(byte).map(|()| State::Length).ok_or(RequestError::Length)?
            }
            (State::BulkEnd(false), b'\r') => State::BulkEnd(true),
            (_, b'\n') if self.awaited == 0 => return Ok(true),
            (_, b'\n') => State::Marker,
            _ => return Err(RequestError::LineEnd),
        };
        Ok(false)
    }

    fn begin_request(&mut self) -> Step {
        let count = self.number.take().and_then(|count| i32::try_from(count.max(0)).ok());
        self.awaited = count.ok_or(RequestError::Count)? as usize;
        if self.awaited > 0 {
            self.state = State::Marker;
        }
        self.pending.admit_count(self.awaited).map(|()| false)
    }

    fn begin_argument(&mut self) -> Step {
        let len = self.number.take().and_then(|len| u64::try_from(len).ok());
        let len = len.ok_or(RequestError::Length)?;
        self.awaited = self.awaited.saturating_sub(1);
        self.state = State::Bulk(len);
        if !self.refused {
            self.pending.begin_argument(usize::try_from(len).unwrap_or(usize::MAX))?;
        }
        Ok(false)
    }
}
