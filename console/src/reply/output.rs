//! Where the bytes of a reply go.

use alloc::vec::Vec;
use core::fmt;

/// Where replies go: a UART, a socket, or a `Vec<u8>`.
pub trait Sink {
    /// Sends all of `bytes`. After an `Err`, no more of that reply is sent.
    fn write(&mut self, bytes: &[u8]) -> Result<(), Closed>;
}

/// A [`Sink`] accepts no more bytes, because its client has disconnected or is being dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Closed;

impl fmt::Display for Closed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the client takes no more bytes")
    }
}

impl core::error::Error for Closed {}

/// Returns [`Closed`] if the vector cannot grow.
impl Sink for Vec<u8> {
    fn write(&mut self, bytes: &[u8]) -> Result<(), Closed> {
        self.try_reserve(bytes.len()).map_err(|_| Closed)?;
        self.extend_from_slice(bytes);
        Ok(())
    }
}

/// What a [`Reply`](super::Reply) writes to.
///
/// It remembers a failure, so a command runs to its end either way and only long loops need to
/// check.
pub(crate) trait Output {
    fn write(&mut self, bytes: &[u8]);

    /// Whether further bytes would be of no use.
    fn is_closed(&self) -> bool;

    /// Whether it can run out of space, so that a write must [`reserve`](Self::reserve) its reply.
    fn is_bounded(&self) -> bool {
        false
    }

    /// Returns whether this many more bytes are sure to be accepted.
    fn reserve(&mut self, _bytes: usize) -> bool {
        true
    }
}

/// Passes bytes straight to a [`Sink`], until that fails.
pub(crate) struct Direct<'a> {
    sink: &'a mut dyn Sink,
    is_closed: bool,
}

impl<'a> Direct<'a> {
    pub(crate) fn new(sink: &'a mut dyn Sink) -> Self {
        Self { sink, is_closed: false }
    }
}

impl Output for Direct<'_> {
    fn write(&mut self, bytes: &[u8]) {
        self.is_closed = self.is_closed || self.sink.write(bytes).is_err();
    }

    fn is_closed(&self) -> bool {
        self.is_closed
    }
}

/// No longer reply is held in memory. A client can ask for an endless one.
pub(crate) const MAX_REPLY_BYTES: usize = 1 << 20;

/// Counts the bytes of a reply. It refuses to reserve, which stops a write before it has begun.
pub(crate) struct Measure {
    pub(crate) bytes: usize,
    limit: usize,
}

impl Measure {
    /// It closes once it has counted more than `limit`.
    pub(crate) const fn up_to(limit: usize) -> Self {
        Self { bytes: 0, limit }
    }
}

impl Output for Measure {
    fn write(&mut self, bytes: &[u8]) {
        self.bytes = self.bytes.saturating_add(bytes.len());
    }

    fn is_closed(&self) -> bool {
        self.bytes > self.limit
    }

    fn is_bounded(&self) -> bool {
        true
    }

    fn reserve(&mut self, bytes: usize) -> bool {
        self.bytes = self.bytes.saturating_add(bytes);
        false
    }
}
