//! Whatever a client sends, each request gets one whole reply, however its bytes are split.
#![no_main]

use std::iter;
use std::sync::LazyLock;

use redlet_console::{Closed, Console, Flow, Parser, PerThread, RequestLimits, Sink, Tunable};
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
    assert_eq!(converse(&stream, usize::MAX), converse(&stream, 1 + usize::from(*piece_len)));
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
        let line: Vec<_> = iter::once(&names[name % names.len()][..]).chain(arguments).collect();
        stream.extend(line.join(&b' '));
        stream.push(b'\n');
    }
    stream
}

/// The replies to `stream`, sent in pieces. `None` stands for one that was too long.
fn converse<B: BaseProfile>(stream: &[u8], piece_len: usize) -> Vec<Option<Reply>> {
    PerThread::<B>::set_limits(B::limits());
    let mut seconds = (1..).map(|second| second * 1000);
    let mut console = Console::new(Keyspace::<PerThread<B>>::default(), || seconds.next().unwrap());
    let mut parser = Parser::new([0; 1500], RequestLimits::REDIS);
    let mut replies = Vec::new();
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
        if self.0.len() + bytes.len() > REPLY_BYTES { Err(Closed) } else { self.0.write(bytes) }
    }
}
