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

/// Every command can count on this much. It holds any number, and nearly every error.
pub(super) const SHORT_REPLY_BYTES: usize = 128;

const NOT_RUN: &[u8] = b"-OOM no memory to hold the reply\r\n";
const LOST: &[u8] = b"-ERR it ran, but its reply was lost\r\n";

/// The bytes that are still to be sent: a block of its own, and further ones from the heap.
pub(crate) struct Held {
    first: [u8; BLOCK_BYTES],
    more: Vec<Vec<u8>>,
    max_heap_bytes: usize,
    len: usize,
    has_overflowed: bool,
}

impl Held {
    pub(super) fn new(max_heap_bytes: usize) -> Self {
        Self {
            first: [0; _],
            more: Vec::new(),
            max_heap_bytes: max_heap_bytes.min(MAX_REPLY_BYTES),
            len: 0,
            has_overflowed: false,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    fn capacity(&self) -> usize {
        (1 + self.more.len()) * BLOCK_BYTES
    }

    /// Replaces the reply at `start`, which did not fit, with an error. A long error is cut short.
    pub(super) fn give_up(&mut self, start: usize, may_have_written: bool) {
        let (len, ending) = match self.block_from(start) {
            [b'-', ..] => (self.len.saturating_sub(2), &b"\r\n"[..]),
            _ if may_have_written => (start, LOST),
            _ => (start, NOT_RUN),
        };
        (self.len, self.has_overflowed) = (len, false);
        self.write(ending);
        debug_assert!(!self.is_closed(), "a short reply always fits");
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
        self.has_overflowed = false;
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
        while !bytes.is_empty() && !self.has_overflowed {
            self.has_overflowed = !self.reserve(1);
            let spare = self.block_from(self.len);
            let copied = spare.iter_mut().zip(bytes).map(|(to, from)| *to = *from).count();
            bytes = bytes.get(copied..).unwrap_or_default();
            self.len += copied;
        }
    }

    fn is_closed(&self) -> bool {
        self.has_overflowed
    }

    fn is_bounded(&self) -> bool {
        true
    }

    /// If it fails, it keeps no block that it took.
    fn reserve(&mut self, bytes: usize) -> bool {
        let (needed, blocks) = (self.len.saturating_add(bytes), self.more.len());
        while self.capacity() < needed {
            if self.add_block().is_none() {
                self.more.truncate(blocks);
                return false;
            }
        }
        true
    }
}
