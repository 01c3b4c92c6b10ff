//! Writing replies in RESP2 or RESP3, piece by piece and without allocating.

mod output;
mod text;

use core::fmt;

use redlet_keyspace::{Profile, ScoreText, Value};

pub use self::output::{Closed, Sink};
pub(crate) use self::output::{Direct, MAX_REPLY_BYTES, Measure, Output};
pub(crate) use self::text::Print;
use crate::failure::{Failure, NO_MEMORY_FOR_REPLY, Outcome, ensure};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Protocol {
    Resp2 = 2,
    Resp3 = 3,
}

/// The reply to one request, in the protocol that its client chose.
///
/// It is one value, or an array or a map followed by its items. The client stays in step whatever a
/// command does: values beyond that are dropped, and missing ones are sent as errors.
pub struct Reply<'a> {
    pub(crate) output: &'a mut dyn Output,
    pub(crate) protocol: Protocol,
    /// How many more values make the reply whole.
    owed: u64,
    /// Whether the value being written is one too many.
    is_surplus: bool,
}

impl<'a> Reply<'a> {
    pub(crate) fn new(output: &'a mut dyn Output, protocol: Protocol) -> Self {
        Self { output, protocol, owed: 1, is_surplus: false }
    }

    /// Sends `OK`.
    #[inline(never)]
    pub fn ok(&mut self) {
        self.status("OK");
    }

    /// Sends an integer.
    #[inline(never)]
    pub fn integer(&mut self, integer: i64) {
        self.header(b":", integer, 0);
    }

    /// Sends text, bytes or a number as a string.
    #[inline(never)]
    pub fn bulk<'v>(&mut self, value: impl Into<Value<'v>>) {
        self.bulk_or_nil(Some(value.into()));
    }

    /// Sends the null that stands for a missing value.
    #[inline(never)]
    pub fn nil(&mut self) {
        self.null(b"$");
    }

    /// Starts an array. Its `len` items must follow.
    #[inline(never)]
    pub fn array(&mut self, len: usize) {
        self.long_array(len as i64);
    }

    /// Starts a map, which RESP2 shows as an array. `len` keys must follow, each with its value.
    pub fn map(&mut self, len: usize) {
        let items = (len as i64).saturating_mul(2);
        if self.is_resp3() { self.header(b"%", len as i64, items) } else { self.long_array(items) }
    }

    /// Makes sure that a reply as long as the one that `draft` writes can be sent.
    ///
    /// Over an async stream a reply waits in memory, so a write with a long reply calls this before
    /// it changes anything. With a [`Sink`] it does nothing.
    ///
    /// ```
    /// use redlet_console::Command;
    ///
    /// const DRAIN: Command = Command::write("drain", 0, |call| {
    ///     let log = call.keys.get_string("log")?.map(|log| log.get()).unwrap_or_default();
    ///     call.reply.reserve(|draft| draft.bulk(log))?;
    ///     call.reply.bulk(log);
    ///     call.keys.remove("log");
    ///     Ok(())
    /// });
    /// ```
    pub fn reserve(&mut self, draft: impl FnOnce(&mut Reply<'_>)) -> Result<(), Failure> {
        let protocol = self.protocol;
        self.reserve_bytes(|| {
            let mut measure = Measure::up_to(MAX_REPLY_BYTES);
            draft(&mut Reply { owed: u64::MAX, ..Reply::new(&mut measure, protocol) });
            measure.bytes
        })
    }

    /// As [`reserve`](Self::reserve), for a reply of at most `bytes()` bytes.
    pub(crate) fn reserve_bytes(&mut self, bytes: impl FnOnce() -> usize) -> Outcome {
        let is_bounded = cfg!(feature = "embedded-io-async-07") && self.output.is_bounded();
        ensure(!is_bounded || self.output.reserve(bytes()), NO_MEMORY_FOR_REPLY)
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.output.is_closed()
    }

    pub(crate) fn is_resp3(&self) -> bool {
        self.protocol == Protocol::Resp3
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.owed == 0
    }

    /// Starts a value of the type `marker`, which is made of `items` further values.
    fn begin(&mut self, marker: &[u8], items: i64) {
        self.is_surplus = self.is_whole();
        if !self.is_surplus {
            self.owed = (self.owed - 1).saturating_add(items.unsigned_abs());
        }
        self.raw(marker);
    }

    /// Continues the value that has been started.
    #[inline(never)]
    pub(crate) fn raw(&mut self, bytes: &[u8]) {
        if !self.is_surplus {
            self.output.write(bytes);
        }
    }

    #[inline(never)]
    pub(crate) fn end_line(&mut self) {
        self.raw(b"\r\n");
    }

    fn header(&mut self, marker: &[u8; 1], number: i64, items: i64) {
        self.begin(marker, items);
        self.raw(&Value::Int(number).text());
        self.end_line();
    }

    fn line(&mut self, marker: &[u8; 1], text: &[u8]) {
        self.begin(marker, 0);
        self.in_line(text);
        self.end_line();
    }

    fn null(&mut self, resp2_marker: &[u8; 1]) {
        if self.is_resp3() { self.line(b"_", b"") } else { self.line(resp2_marker, b"-1") }
    }

    pub(crate) fn nil_array(&mut self) {
        self.null(b"*");
    }

    pub(crate) fn status(&mut self, text: impl AsRef<[u8]>) {
        self.line(b"+", text.as_ref());
    }

    #[inline(never)]
    pub(crate) fn count(&mut self, count: usize) {
        self.integer(count as i64);
    }

    pub(crate) fn flag(&mut self, flag: bool) {
        self.integer(flag.into());
    }

    /// An array that may be longer than anything in memory.
    pub(crate) fn long_array(&mut self, len: i64) {
        self.header(b"*", len, len);
    }

    /// An array whose items other replies will write to the same output.
    pub(crate) fn delegated_array(&mut self, len: usize) {
        self.header(b"*", len as i64, 0);
    }

    pub(crate) fn set(&mut self, len: usize) {
        self.header(if self.is_resp3() { b"~" } else { b"*" }, len as i64, len as i64);
    }

    /// Starts a bulk string. Its bytes and a line end must follow.
    pub(crate) fn begin_bulk(&mut self, len: usize) {
        self.header(b"$", len as i64, 0);
    }

    pub(crate) fn bulk_or_nil(&mut self, value: Option<Value<'_>>) {
        let Some(text) = value.map(Value::text) else { return self.nil() };
        self.begin_bulk(text.len());
        self.raw(&text);
        self.end_line();
    }

    /// A double in RESP3, and its text in RESP2.
    pub(crate) fn score<P: Profile>(&mut self, score: Option<f64>) {
        match score.map(ScoreText::new::<P>) {
            Some(text) if self.is_resp3() => self.line(b",", text.as_ref()),
            text => self.bulk_or_nil(text.as_ref().map(Value::from)),
        }
    }

    /// Sends each of `values` as a bulk string.
    pub(crate) fn bulks<'v>(&mut self, values: impl Iterator<Item: Into<Value<'v>>>) {
        self.each(values, |reply, value| reply.bulk(value));
    }

    /// Calls `write` to send each item, until the output fails.
    pub(crate) fn each<I: Iterator>(
        &mut self,
        mut items: I,
        mut write: impl FnMut(&mut Self, I::Item),
    ) {
        while let Some(item) = items.next().filter(|_| !self.is_closed()) {
            write(self, item);
        }
    }
}

impl fmt::Debug for Reply<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reply").field("protocol", &self.protocol).finish_non_exhaustive()
    }
}
