//! A reply that waits in memory, so that the keyspace is free while it is sent.

use alloc::vec::Vec;
use core::hint::black_box;
use core::{iter, mem};

use embedded_io_async::Write;

use crate::reply::{MAX_REPLY_BYTES, Output};

/// Small blocks can be had even from a heap that is full of holes.
const BLOCK_BYTES: usize = 256;

/// The heap keeps as much free as a reply takes, up to this, since other tasks allocate meanwhile.
const MARGIN_BYTES: usize = 4 << 10;

/// Every command can count on this much. It holds any number, and each of the errors below.
pub(super) const SHORT_REPLY_BYTES: usize = 40;

const NOT_RUN: &[u8] = b"-OOM no memory to hold the reply\r\n";
const LOST: &[u8] = b"-ERR it ran, but its reply was lost\r\n";

/// The bytes of one reply: a block of its own, and further ones from the heap.
pub(crate) struct Held {
    first: [u8; BLOCK_BYTES],
    more: Vec<Vec<u8>>,
    max_heap_bytes: usize,
    len: usize,
    /// Where the current command's reply starts. It is 0 outside a transaction.
    start: usize,
    /// The bytes that are kept for the commands after it.
    kept: usize,
    state: State,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Open,
    /// The reply is known not to fit, and the command has changed nothing.
    Refused,
    Overflowed,
}

impl Held {
    pub(super) fn new(max_heap_bytes: usize) -> Self {
        Self {
            first: [0; _],
            more: Vec::new(),
            max_heap_bytes: max_heap_bytes.min(MAX_REPLY_BYTES),
            len: 0,
            start: 0,
            kept: 0,
            state: State::Open,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn capacity(&self) -> usize {
        (1 + self.more.len()) * BLOCK_BYTES
    }

    /// Keeps the first `len` bytes, and accepts more again.
    pub(super) fn truncate(&mut self, len: usize) {
        (self.len, self.state) = (len, State::Open);
    }

    /// Marks the reply as one that cannot be held.
    pub(super) fn refuse(&mut self) {
        self.state = State::Refused;
    }

    /// Starts the reply of a command that has `later` ones after it in a transaction.
    pub(super) fn begin_command(&mut self, later: usize) {
        (self.start, self.kept) = (self.len, later.saturating_mul(SHORT_REPLY_BYTES));
    }

    /// Whether the command's reply, or the part that fitted, is an error.
    pub(super) fn is_error(&mut self) -> bool {
        self.len > self.start && self.block_from(self.start).first() == Some(&b'-')
    }

    /// Turns a reply that did not fit into an error, and returns `false` if data was left out.
    pub(super) fn end_command(&mut self, is_read: bool) -> bool {
        let is_error = self.is_error();
        let (len, ending, is_whole) = match self.state {
            State::Open => return true,
            State::Overflowed if is_error => (self.len.saturating_sub(2), &b"\r\n"[..], true),
            State::Overflowed if !is_read => (self.start, LOST, false),
            State::Overflowed | State::Refused => (self.start, NOT_RUN, false),
        };
        self.truncate(len);
        self.write(ending);
        debug_assert!(!self.is_closed(), "a short reply always fits");
        is_whole
    }

    /// Tries to make space for `bytes` more. If it fails, it keeps no block that it took.
    pub(super) fn try_reserve(&mut self, bytes: usize) -> bool {
        let (needed, blocks) = (self.len.saturating_add(bytes), self.more.len());
        while self.capacity() < needed.saturating_add(self.kept) {
            if self.add_block().is_none() {
                self.more.truncate(blocks);
                return false;
            }
        }
        true
    }

    fn add_block(&mut self) -> Option<()> {
        let taken = Some(self.capacity()).filter(|&taken| taken <= self.max_heap_bytes)?;
        self.more.try_reserve(1).ok()?;
        let mut block = allocate(BLOCK_BYTES)?;
        // The optimiser would assume that an unused allocation succeeds.
        black_box(allocate(taken.min(MARGIN_BYTES))?);
        block.resize(BLOCK_BYTES, 0);
        self.more.push(block);
        Some(())
    }

    /// The rest of the block that `offset` is in.
    fn block_from(&mut self, offset: usize) -> &mut [u8] {
        let block = match (offset / BLOCK_BYTES).checked_sub(1) {
            None => Some(&mut self.first[..]),
            Some(index) => self.more.get_mut(index).map(Vec::as_mut_slice),
        };
        block.and_then(|block| block.get_mut(offset % BLOCK_BYTES..)).unwrap_or_default()
    }

    /// Sends the bytes and forgets them. The blocks stay, for the next part of a long reply.
    pub(super) async fn send<W: Write>(&mut self, stream: &mut W) -> Result<(), W::Error> {
        let mut left = mem::take(&mut self.len);
        for block in iter::once(&self.first[..]).chain(self.more.iter().map(Vec::as_slice)) {
            let bytes = block.get(..left).unwrap_or(block);
            stream.write_all(bytes).await?;
            left -= bytes.len();
        }
        Ok(())
    }
}

fn allocate(bytes: usize) -> Option<Vec<u8>> {
    let mut block = Vec::new();
    block.try_reserve_exact(bytes).ok().map(|()| block)
}

impl Output for Held {
    fn write(&mut self, mut bytes: &[u8]) {
        while !bytes.is_empty() && !self.is_closed() {
            if !self.try_reserve(1) {
                self.state = State::Overflowed;
                return;
            }
            let free = self.capacity() - self.kept - self.len;
            let spare = self.block_from(self.len).iter_mut().take(free);
            let copied = spare.zip(bytes).map(|(to, from)| *to = *from).count();
            bytes = bytes.get(copied..).unwrap_or_default();
            self.len += copied;
        }
    }

    fn is_closed(&self) -> bool {
        self.state != State::Open
    }

    fn is_bounded(&self) -> bool {
        true
    }

    fn reserve(&mut self, bytes: usize) -> bool {
        if !self.is_closed() && !self.try_reserve(bytes) {
            self.refuse();
        }
        !self.is_closed()
    }

    fn held(&mut self) -> Option<&mut Held> {
        Some(self)
    }
}
