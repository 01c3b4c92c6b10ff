//! Requests that are too large, and the memory that reading a request takes.

use redlet_console::RequestLimits;
use redlet_keyspace::Embedded;
use redlet_testkit::heap;

use crate::session::{Session, array};

const SMALL: RequestLimits =
    RequestLimits { arguments: 4, argument_bytes: 20, request_bytes: 60, inline_bytes: 28 };

fn growing(limits: RequestLimits) -> Session<Embedded, Vec<u8>> {
    Session::with(Vec::new(), limits)
}

#[test]
fn each_limit_is_inclusive_and_the_rest_of_a_refused_request_is_skipped() {
    // It would be run if the parser skipped by lines.
    let bait = |len| format!("{:len$}", "\r\nINCR n\r\n").into_bytes();
    let delete = |lens: &[usize]| {
        let keys: Vec<_> = lens.iter().copied().map(bait).collect();
        array(&Vec::from_iter([&b"DEL"[..]].into_iter().chain(keys.iter().map(Vec::as_slice))))
    };
    let typed = |line: &str| format!("{line}\n").into_bytes();
    for (largest, too_large, cause) in [
        (delete(&[10; 3]), delete(&[10; 4]), "invalid multibulk length"),
        (delete(&[20, 10]), delete(&[21, 10]), "invalid bulk length"),
        (delete(&[20, 20, 13]), delete(&[20, 20, 14]), "the request is larger than 60 bytes"),
        (typed("DEL a b c"), typed("DEL a b c d"), "invalid multibulk length"),
        (typed(&format!("DEL {:020}", 0)), typed(&format!("DEL {:021}", 0)), "invalid bulk length"),
        (
            typed(&format!("{:28}", "DEL a")),
            typed(&format!("{:29}", "DEL a")),
            "too big inline request",
        ),
    ] {
        let stream = [largest, too_large, typed("DBSIZE")].concat();
        for piece_len in [1, 7, stream.len()] {
            let mut client = growing(SMALL);
            let output = String::from_iter(stream.chunks(piece_len).map(|it| client.exchange(it)));
            assert_eq!(output, format!(":0\r\n-ERR Protocol error: {cause}\r\n:0\r\n"));
        }
    }
}

#[test]
fn a_fixed_buffer_is_a_limit_too() {
    let mut buffer = [0; 16];
    let mut client = Session::<Embedded, _>::with(&mut buffer[..], RequestLimits::REDIS);
    assert_eq!(client.exchange(array(&[b"ECHO", b"0123456789"])), "$10\r\n0123456789\r\n");
    assert_eq!(client.exchange("ECHO ab\n"), "$2\r\nab\r\n");
    assert_eq!(client.exchange("ECHO abc\n"), "-ERR Protocol error: too big inline request\r\n");
    let error = "-ERR Protocol error: the request is larger than 16 bytes\r\n";
    assert_eq!(client.exchange("*2\r\n$4\r\nECHO\r\n$11\r\n"), error);
}

#[test]
fn a_declared_size_reserves_nothing() {
    for (header, output) in [
        ("*1000000000\r\n$536870912\r\nabc", ""),
        ("*1\r\n$536870913\r\nabc", "-ERR Protocol error: invalid bulk length\r\n"),
        ("*1\r\n$9223372036854775807\r\nabc", "-ERR Protocol error: invalid bulk length\r\n"),
    ] {
        let mut client = growing(RequestLimits::REDIS);
        let (_, usage) = heap::measure(|| client.feed(header));
        assert!(usage.largest <= 16, "{usage:?}");
        assert_eq!(client.output(), output);
    }
}

#[test]
fn a_growing_buffer_gives_back_a_large_request_and_survives_a_refusal() {
    let (mut client, request) =
        (growing(RequestLimits::REDIS), array(&[b"GET", &[b'\n'; 100_000]]));
    heap::assert_no_leak(|| _ = client.feed(&request));
    let _ = heap::limited(50_000, || client.feed(&request));
    assert_eq!(client.exchange("PING\n"), "$-1\r\n-OOM no memory to read the request\r\n+PONG\r\n");
}
