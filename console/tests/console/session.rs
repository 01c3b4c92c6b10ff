//! A console with one client, and a clock that moves only when told to.

use std::cell::Cell;
use std::fmt::Display;

use redlet_console::{Buffer, Console, Flow, Host, Parser, PerThread, RequestLimits, Tunable};
use redlet_keyspace::{BaseProfile, Embedded, Keyspace};
use redlet_servers::Reply;

thread_local! {
    pub(crate) static NOW: Cell<u64> = const { Cell::new(1_800_000_000_000) };
    /// The latest file that SAVE wrote.
    pub(crate) static SAVED: Cell<Vec<u8>> = const { Cell::new(Vec::new()) };
}

pub(crate) struct TestHost;

impl Host for TestHost {
    fn now(&mut self) -> u64 {
        NOW.get()
    }

    fn save(&mut self, read: &mut dyn FnMut(&mut [u8]) -> usize) -> Result<(), &dyn Display> {
        let (mut file, mut piece) = (SAVED.take(), [0; 7]);
        file.clear();
        while let len @ 1.. = read(&mut piece) {
            file.extend(&piece[..len]);
        }
        SAVED.set(file);
        Ok(())
    }
}

pub(crate) struct Session<B: BaseProfile = Embedded, Buf = [u8; 2048]> {
    pub(crate) console: Console<PerThread<B>, TestHost>,
    pub(crate) parser: Parser<Buf>,
    /// What has been answered. Its capacity is reserved beforehand, so that answering allocates
    /// nothing.
    output: Vec<u8>,
}

pub(crate) fn session() -> Session {
    Session::new()
}

impl<B: BaseProfile> Session<B> {
    pub(crate) fn new() -> Self {
        Self::with([0; _], RequestLimits::REDIS)
    }
}

impl<B: BaseProfile, Buf: Buffer> Session<B, Buf> {
    pub(crate) fn with(buffer: Buf, limits: RequestLimits) -> Self {
        PerThread::<B>::set_limits(B::limits());
        let console = Console::new(Keyspace::default(), TestHost);
        Self { console, parser: Parser::new(buffer, limits), output: Vec::with_capacity(4096) }
    }

    /// Serves all of `input`, and returns the last flow.
    pub(crate) fn feed(&mut self, input: impl AsRef<[u8]>) -> Flow {
        let (mut input, mut flow) = (input.as_ref(), Flow::Continue);
        while !input.is_empty() {
            flow = self.console.serve_next(&mut self.parser, &mut input, &mut self.output);
        }
        flow
    }

    /// What has been answered since the last call.
    pub(crate) fn output(&mut self) -> String {
        String::from_utf8_lossy(self.output.drain(..).as_slice()).into()
    }

    pub(crate) fn exchange(&mut self, input: impl AsRef<[u8]>) -> String {
        let _ = self.feed(input);
        self.output()
    }

    /// Types `line`, leaving its reply unread.
    pub(crate) fn type_line(&mut self, line: &str) {
        let _ = (self.feed(line), self.feed("\n"));
    }

    /// The one reply that has been written.
    pub(crate) fn reply(&mut self) -> Reply {
        let mut output = &self.output[..];
        let reply = Reply::read(&mut output).unwrap();
        assert!(output.is_empty(), "more than one reply: {}", self.output.escape_ascii());
        self.output.clear();
        reply
    }

    pub(crate) fn call(&mut self, line: &str) -> Reply {
        self.type_line(line);
        self.reply()
    }

    /// Types each `REQUEST => REPLY` line, and compares the reply.
    #[track_caller]
    pub(crate) fn expect(&mut self, transcript: &str) {
        for (request, reply) in exchanges(transcript) {
            assert_eq!(format!("{:?}", self.call(request)), reply, "{request}");
        }
    }
}

/// The request of each line, with its reply in RESP2.
pub(crate) fn exchanges(transcript: &str) -> impl Iterator<Item = (&str, &str)> {
    exchanges_in_both(transcript).map(|(request, [resp2, _])| (request, resp2))
}

/// The request of each line, with its replies in RESP2 and RESP3.
pub(crate) fn exchanges_in_both(transcript: &str) -> impl Iterator<Item = (&str, [&str; 2])> {
    transcript.lines().map(|line| {
        let (request, reply) = line.trim_start().split_once(" => ").expect(line);
        (request, reply.split_once(" =3> ").unwrap_or((reply, reply)).into())
    })
}

/// A request as a client library sends it.
pub(crate) fn array(words: &[&[u8]]) -> Vec<u8> {
    let bulks = words
        .iter()
        .map(|word| [format!("${}\r\n", word.len()).as_bytes(), word, b"\r\n"].concat());
    format!("*{}\r\n", words.len()).bytes().chain(bulks.flatten()).collect()
}

pub(crate) fn items(reply: Reply) -> Vec<Reply> {
    let Reply::Array(items) = reply else { panic!("expected an array, got {reply:?}") };
    items
}

pub(crate) fn text(reply: Reply) -> String {
    String::from_utf8(reply.into_bytes().unwrap()).unwrap()
}
