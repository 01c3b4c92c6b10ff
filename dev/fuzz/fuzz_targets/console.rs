//! Whatever a client sends, each request gets one whole reply, however its bytes are split.
#![no_main]

use std::cell::RefCell;
use std::convert::Infallible;
use std::iter;
use std::sync::LazyLock;

use embedded_io_async::{ErrorType, Read, Write};
use redlet_console::{
    Closed, Console, Flow, Group, Parser, PerThread, RequestLimits, Service, Sink, Tunable,
};
use redlet_keyspace::{BaseProfile, Classic, Embedded, Keyspace, Modern};
use redlet_servers::Reply;

const BUDGET: usize = 24 << 10;
const REPLY_BYTES: usize = 16 << 10;

/// Keys come first, then numbers and bounds, then options.
const WORDS: &str = "a b c d 0 1 2 3 -1 -2 9 300 1.5 -0 inf -inf 1e308 4294967296 \
    9223372036854775807 -9223372036854775807 -9223372036854775808 (1 [a (c - + * ?[^a-c]* '' \
    nx xx gt lt ch incr get set ex px exat pxat keepttl persist left right before after min max \
    count rank maxlen match type limit rev byscore bylex withscore withscores withvalues weights \
    aggregate replace absttl idletime freq encoding usage maxmemory-policy allkeys-lru \
    volatile-lfu list-max-listpack-size hash-max-listpack-entries set-max-intset-entries \
    set-max-listpack-entries zset-max-listpack-entries packed-max-bytes rdb-portable yes";

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [mode, piece_len, input @ ..] = input else { return };
    let stream = if mode & 0xc == 0 { input.to_vec() } else { spell_commands(input) };
    let converse = match mode & 3 {
        0 => converse::<Classic>,
        1 => converse::<Modern>,
        _ => converse::<Embedded>,
    };
    let stream = if mode & 0x10 == 0 { stream } else { [b"HELLO 3\n", &stream[..]].concat() };
    let replies = converse(&stream, usize::MAX);
    assert_eq!(replies, converse(&stream, 1 + usize::from(*piece_len)));
    if mode & 0x20 != 0 {
        assert_eq!(count_async_replies(&stream, usize::from(mode >> 6) * 512), replies.len());
    }
});

/// Takes `input` as choices of commands and words, since raw bytes seldom make a valid command.
fn spell_commands(input: &[u8]) -> Vec<u8> {
    static VOCABULARY: LazyLock<[Vec<Vec<u8>>; 2]> = LazyLock::new(|| {
        let Some(Some(Reply::Array(names))) = converse::<Modern>(b"COMMAND LIST\n", 1).pop() else {
            panic!("COMMAND LIST gave no array");
        };
        let words = WORDS.split(' ').map(Vec::from).chain([70, 260].map(|len| vec![b'x'; len]));
        [names.into_iter().map(|name| name.into_bytes().unwrap()).collect(), words.collect()]
    });
    let [names, words] = &*VOCABULARY;
    let (mut choices, mut stream) = (input.iter().copied().map(usize::from), Vec::new());
    while let (Some(name), Some(count)) = (choices.next(), choices.next()) {
        // Half of all choices fall on the keys and the small numbers.
        let arguments = choices.by_ref().take(count % 9);
        let arguments = arguments.map(|word| &words[word / 2 % [8, words.len()][word % 2]][..]);
        // There are fewer than 192 commands. The other choices begin and end transactions.
        let line: Vec<_> = match name {
            192..208 => vec![&b"MULTI"[..]],
            208..224 => vec![&b"EXEC"[..]],
            _ => iter::once(&names[name % names.len()][..]).chain(arguments).collect(),
        };
        stream.extend(line.join(&b' '));
        stream.push(b'\n');
    }
    stream
}

fn parser() -> Parser<[u8; 1500]> {
    Parser::new([0; _], RequestLimits::REDIS).with_transaction_bytes(2000)
}

/// The replies to `stream`, sent in pieces. `None` stands for one that was too long.
fn converse<B: BaseProfile>(stream: &[u8], piece_len: usize) -> Vec<Option<Reply>> {
    PerThread::<B>::set_limits(B::limits());
    let mut seconds = (1..).map(|second| second * 1000);
    let mut console = Console::new(Keyspace::<PerThread<B>>::default(), || seconds.next().unwrap());
    let (mut parser, mut replies) = (parser(), Vec::new());
    for mut piece in stream.chunks(piece_len) {
        while !piece.is_empty() {
            let mut sink = Bounded(Vec::new());
            // A request may have lifted it, and the next could then ask for 512 MiB.
            console.keyspace().set_budget(Some(BUDGET));
            match console.serve_next(&mut parser, &mut piece, &mut sink) {
                Flow::Closed => replies.push(None),
                _ if sink.0.is_empty() => {}
                _ => {
                    let mut sent = &sink.0[..];
                    replies.push(Some(Reply::read(&mut sent).unwrap()));
                    assert!(sent.is_empty(), "more than one reply: {}", sink.0.escape_ascii());
                }
            }
        }
    }
    replies
}

struct Bounded(Vec<u8>);

impl Sink for Bounded {
    fn write(&mut self, bytes: &[u8]) -> Result<(), Closed> {
        if self.0.len() + bytes.len() > REPLY_BYTES {
            Err(Closed)
        } else {
            Sink::write(&mut self.0, bytes)
        }
    }
}

/// Serves `input` as an async stream, and checks that every reply is whole.
fn count_async_replies(input: &[u8], reply_heap: usize) -> usize {
    let (keys, mut link) = (RefCell::new(Keyspace::new()), Link { input, output: Vec::new() });
    let mut service = Service::new(Group::ALL, || 0).with_reply_heap(reply_heap);
    while !link.input.is_empty() {
        let Ok(()) =
            embassy_futures::block_on(service.serve(&mut link, &mut parser(), async || {
                keys.borrow_mut().set_budget(Some(BUDGET));
                keys.borrow_mut()
            }));
    }
    let mut sent = &link.output[..];
    iter::from_fn(|| (!sent.is_empty()).then(|| Reply::read(&mut sent).unwrap())).count()
}

struct Link<'a> {
    input: &'a [u8],
    output: Vec<u8>,
}

impl ErrorType for Link<'_> {
    type Error = Infallible;
}

impl Read for Link<'_> {
    /// It gives one byte at a time, so that `QUIT` leaves the rest for the next client.
    async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        self.input.read(&mut buffer[..1]).await
    }
}

impl Write for Link<'_> {
    async fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        self.output.extend(bytes);
        Ok(bytes.len())
    }

    async fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}
