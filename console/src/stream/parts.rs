//! Sending a reply that is larger than the memory for it.
//!
//! A read changes nothing, so it is run again for each part. Every run makes a digest of all the
//! items, and a part is sent only if that matches the first run's. The parts are then those of one
//! reply. They end between items, so that errors can stand in for the rest if the data changes.

use core::ops::Range;

use embedded_io_async::Write;
use redlet_keyspace::{Keyspace, Profile};

use super::Held;
use crate::Arguments;
use crate::dispatch::{Context, Shared};
use crate::reply::Output;

/// The work grows with the square of a reply's size, and a client can ask for any size. So a reply
/// above this must also be at most [`BYTES_PER_STORED_BYTE`] times the size of the keyspace.
const ALWAYS_ALLOWED_BYTES: usize = 64 << 10;
/// This is more than any encoding packs a reply by.
const BYTES_PER_STORED_BYTE: usize = 8;

/// A reply that is being sent in parts.
pub(super) struct Parts<'a, P: Profile> {
    request: Arguments<'a>,
    /// The service as the request found it, so that every run makes the same random choices.
    shared: Shared<P>,
    max_bytes: usize,
    /// What the first run found.
    whole: Summary,
    /// Where the part that is being sent ends.
    end: Boundary,
}

#[derive(Clone, Copy, Default)]
struct Summary {
    /// The values and headers, at every depth.
    items: usize,
    /// The length of the outermost array. It is left out of the digest, so that a list may grow at
    /// its end while it is sent.
    len: u64,
    digest: u64,
    bytes: usize,
    largest_item: usize,
}

/// A place between two items.
#[derive(Clone, Copy, Default)]
struct Boundary {
    next_item: usize,
    /// How many values the reply lacks there.
    owed: u64,
    held_len: usize,
}

impl<'a, P: Profile> Parts<'a, P> {
    /// Puts the first part in `held`, or refuses the reply if it cannot be divided.
    pub(super) fn begin(
        context: &mut Context<'_, P>,
        keys: &mut Keyspace<P>,
        (request, shared): (Arguments<'a>, Shared<P>),
        held: &mut Held,
    ) -> Option<Self> {
        let max_bytes =
            keys.heap_bytes().saturating_mul(BYTES_PER_STORED_BYTE).max(ALWAYS_ALLOWED_BYTES);
        let (whole, end) = Default::default();
        let parts = Self { request, shared, max_bytes, whole, end };
        let (whole, end) = parts.run(context, keys, 0..usize::MAX, held);
        if whole.bytes > max_bytes || whole.largest_item > held.capacity() {
            held.refuse();
            return None;
        }
        held.truncate(end.held_len);
        Some(Self { whole, end, ..parts })
    }

    pub(super) fn is_finished(&self) -> bool {
        self.end.next_item == self.whole.items
    }

    /// Puts the next part in `held`, or returns `false` if the reply is no longer the same.
    pub(super) fn advance(
        &mut self,
        context: &mut Context<'_, P>,
        keys: &mut Keyspace<P>,
        held: &mut Held,
    ) -> bool {
        let (now, end) = self.run(context, keys, self.end.next_item..self.whole.items, held);
        let is_same = (now.digest, now.bytes) == (self.whole.digest, self.whole.bytes);
        if is_same {
            let added = now.len.saturating_sub(self.whole.len);
            self.end = Boundary { owed: end.owed.saturating_sub(added), ..end };
        }
        held.truncate(if is_same { end.held_len } else { 0 });
        is_same
    }

    /// Sends an error for each value that is missing. Only the first gives the cause, to save time.
    pub(super) async fn abandon<W: Write>(&self, stream: &mut W) -> Result<(), W::Error> {
        let mut error = &b"-ERR the data changed while a reply larger than memory was sent\r\n"[..];
        for _ in 0..self.end.owed {
            stream.write_all(error).await?;
            error = b"-ERR\r\n";
        }
        Ok(())
    }

    /// Runs the request, and puts as many of the `wanted` items in `held` as fit.
    fn run(
        &self,
        context: &mut Context<'_, P>,
        keys: &mut Keyspace<P>,
        wanted: Range<usize>,
        held: &mut Held,
    ) -> (Summary, Boundary) {
        held.truncate(0);
        let (seen, end) = Default::default();
        let mut run = Run { held, wanted, max_bytes: self.max_bytes, seen, item_bytes: 0, end };
        let shared = &mut self.shared.clone();
        let mut context = Context { host: context.host, shared, client: context.client };
        context.answer(keys, self.request.clone(), &mut run);
        run.mark_boundary(0);
        (run.seen, run.end)
    }
}

/// The output of one run.
struct Run<'a> {
    held: &'a mut Held,
    wanted: Range<usize>,
    max_bytes: usize,
    seen: Summary,
    item_bytes: usize,
    /// The last boundary up to which `held` has every wanted item.
    end: Boundary,
}

impl Run<'_> {
    fn mark_boundary(&mut self, owed: u64) {
        if !self.held.is_closed() && !self.is_closed() {
            self.end = Boundary { next_item: self.seen.items, owed, held_len: self.held.len() };
        }
    }
}

impl Output for Run<'_> {
    fn begin_item(&mut self, owed: u64) {
        self.mark_boundary(owed);
        if self.seen.items == 1 {
            self.seen.len = owed;
        }
        (self.seen.items, self.item_bytes) = (self.seen.items + 1, 0);
    }

    fn write(&mut self, bytes: &[u8]) {
        if self.is_closed() {
            return;
        }
        if self.seen.items > self.wanted.start {
            self.held.write(bytes);
        }
        self.item_bytes = self.item_bytes.saturating_add(bytes.len());
        self.seen.largest_item = self.seen.largest_item.max(self.item_bytes);
        if self.seen.items > 1 {
            self.seen.bytes = self.seen.bytes.saturating_add(bytes.len());
            self.seen.digest = bytes.iter().fold(self.seen.digest, mix);
        }
    }

    fn is_closed(&self) -> bool {
        self.seen.items > self.wanted.end || self.seen.bytes > self.max_bytes
    }
}

/// One step of a 64-bit digest. The rotation lets high bits affect low ones.
fn mix(digest: u64, &byte: &u8) -> u64 {
    (digest ^ u64::from(byte)).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29)
}
