//! Writing RESP2 replies, piece by piece and without allocating.

use alloc::vec::Vec;
use core::fmt;

use redlet_keyspace::{Profile, ScoreText, Value};

/// Where replies go: a UART, a socket, or a `Vec<u8>`.
pub trait Sink {
    /// Sends all of `bytes`. After an `Err`, no more of that reply is sent.
    fn write(&mut self, bytes: &[u8]) -> Result<(), Closed>;
}

/// A [`Sink`] accepts no more bytes, because its client has disconnected or is being dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Closed;

/// Returns [`Closed`] if the vector cannot grow.
impl Sink for Vec<u8> {
    fn write(&mut self, bytes: &[u8]) -> Result<(), Closed> {
        self.try_reserve(bytes.len()).map_err(|_| Closed)?;
        self.extend_from_slice(bytes);
        Ok(())
    }
}

/// One reply. It remembers that the sink failed, so a command runs to its end either way and only
/// long loops need to check.
pub(crate) struct Reply<'a> {
    sink: &'a mut dyn Sink,
    closed: bool,
}

impl<'a> Reply<'a> {
    pub(crate) fn new(sink: &'a mut dyn Sink) -> Self {
        Self { sink, closed: false }
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.closed
    }

    pub(crate) fn raw(&mut self, bytes: &[u8]) {
        self.closed = self.closed || self.sink.write(bytes).is_err();
    }

    pub(crate) fn end_line(&mut self) {
        self.raw(b"\r\n");
    }

    fn line(&mut self, kind: u8, text: &[u8]) {
        self.raw(&[kind]);
        self.raw(text);
        self.end_line();
    }

    pub(crate) fn ok(&mut self) {
        self.raw(b"+OK\r\n");
    }

    pub(crate) fn status(&mut self, text: &'static str) {
        self.line(b'+', text.as_bytes());
    }

    /// An error of one line, whatever bytes `message` contains.
    pub(crate) fn error(&mut self, message: &dyn fmt::Display) {
        self.raw(b"-");
        print(message, &mut |text| self.in_line(text));
        self.end_line();
    }

    /// Part of a line. A CR or an LF in it becomes a space, so that it cannot end the line.
    pub(crate) fn in_line(&mut self, text: &[u8]) {
        for (at, piece) in text.split(|byte| matches!(byte, b'\r' | b'\n')).enumerate() {
            if at > 0 {
                self.raw(b" ");
            }
            self.raw(piece);
        }
    }

    pub(crate) fn integer(&mut self, integer: i64) {
        self.line(b':', &Value::Int(integer).text());
    }

    pub(crate) fn count(&mut self, count: usize) {
        self.integer(count as i64);
    }

    pub(crate) fn flag(&mut self, flag: bool) {
        self.integer(flag.into());
    }

    pub(crate) fn nil(&mut self) {
        self.raw(b"$-1\r\n");
    }

    pub(crate) fn nil_array(&mut self) {
        self.raw(b"*-1\r\n");
    }

    pub(crate) fn array(&mut self, len: usize) {
        self.long_array(len as i64);
    }

    /// An array that may be longer than anything in memory.
    pub(crate) fn long_array(&mut self, len: i64) {
        self.line(b'*', &Value::Int(len).text());
    }

    /// Starts a bulk string. Its bytes and a line end must follow.
    pub(crate) fn begin_bulk(&mut self, len: usize) {
        self.line(b'$', &Value::Int(len as i64).text());
    }

    pub(crate) fn bulk<'v>(&mut self, value: impl Into<Value<'v>>) {
        self.bulk_or_nil(Some(value.into()));
    }

    pub(crate) fn bulk_or_nil(&mut self, value: Option<Value<'_>>) {
        let Some(text) = value.map(Value::text) else { return self.nil() };
        self.begin_bulk(text.len());
        self.raw(&text);
        self.end_line();
    }

    pub(crate) fn score<P: Profile>(&mut self, score: Option<f64>) {
        self.bulk_or_nil(score.map(ScoreText::new::<P>).as_ref().map(Value::from));
    }

    /// A bulk string of `text`, which is printed twice: first to measure it.
    pub(crate) fn bulk_display(&mut self, text: &dyn fmt::Display) {
        let mut len = 0;
        print(text, &mut |piece| len += piece.len());
        self.begin_bulk(len);
        print(text, &mut |piece| self.raw(piece));
        self.end_line();
    }

    /// An array of bulk strings.
    pub(crate) fn bulks<'v>(&mut self, values: impl ExactSizeIterator<Item: Into<Value<'v>>>) {
        self.array(values.len());
        self.each(values, |reply, value| reply.bulk(value));
    }

    /// Calls `write` to send each item, until the sink fails.
    pub(crate) fn each<I: Iterator>(
        &mut self,
        mut items: I,
        mut write: impl FnMut(&mut Self, I::Item),
    ) {
        while let Some(item) = items.next().filter(|_| !self.closed) {
            write(self, item);
        }
    }
}

fn print(text: &dyn fmt::Display, take: &mut dyn FnMut(&[u8])) {
    struct Pieces<'a>(&'a mut dyn FnMut(&[u8]));

    impl fmt::Write for Pieces<'_> {
        fn write_str(&mut self, piece: &str) -> fmt::Result {
            (self.0)(piece.as_bytes());
            Ok(())
        }
    }

    // Only `text` can fail, and then what it has printed is all there is to send.
    let _ = fmt::write(&mut Pieces(take), format_args!("{text}"));
}
