//! Where requests and replies begin and end.

use redlet_console::{Closed, Flow, Sink};
use redlet_servers::Reply;

use crate::session::{array, session};

const REQUESTS: &[u8] = b"*3\r\n$3\r\nSET\r\n$0\r\n\r\n$4\r\n\r\n*1\r\n\
    *2\n$3\ngEt\n$0\n\n\
    \r\n*0\r\n*-1\r\n \t\n\
    ping\n\
    \xef\xbb\xbf  EcHo  \"a b\\x21\" \r\n\
    echo 'it\\'s'\n";
const REPLIES: &str = "+OK\r\n$4\r\n\r\n*1\r\n+PONG\r\n$4\r\na b!\r\n$4\r\nit's\r\n";

#[test]
fn pipelined_requests_may_be_split_anywhere() {
    for at in 0..=REQUESTS.len() {
        let (mut client, (first, second)) = (session(), REQUESTS.split_at(at));
        assert_eq!(client.exchange(first) + &client.exchange(second), REPLIES, "split at {at}");
    }
    let mut client = session();
    assert_eq!(String::from_iter(REQUESTS.chunks(1).map(|byte| client.exchange(byte))), REPLIES);
}

#[test]
fn arguments_of_any_length_come_through() {
    for len in [0, 1, 127, 128, 129, 255, 256, 1000] {
        let word = "x".repeat(len);
        let echo = format!("${len}\r\n{word}\r\n");
        assert_eq!(session().exchange(array(&[b"ECHO", word.as_bytes()])), echo);
        assert_eq!(session().exchange(format!("ECHO '{word}'\n")), echo);
    }
}

#[test]
fn a_reset_forgets_a_request_cut_anywhere() {
    let oversized = array(&[b"SET", &[b'k'; 3000], b"v"]);
    for request in [&array(&[b"SET", b"k", b"v"])[..], b"SET k 'v'\r\n", &oversized[..40]] {
        for len in 0..request.len() {
            let mut client = session();
            client.exchange(&request[..len]);
            client.parser.reset();
            assert_eq!(client.exchange("DBSIZE\n"), ":0\r\n");
        }
    }
}

#[test]
fn broken_framing_gets_one_error_and_the_next_line_is_served() {
    for (request, cause) in [
        ("*x\r\n", "invalid multibulk length"),
        ("*\r\n", "invalid multibulk length"),
        ("*2147483648\r\n", "invalid multibulk length"),
        ("*11111111111111111111111111111111\r\n", "invalid multibulk length"),
        ("*1\r\n$-1\r\n", "invalid bulk length"),
        ("*1\r\n$04\r\n", "invalid bulk length"),
        ("*1\r\nPING\r\n", "expected '$', got 'P'"),
        ("*1\r\n\n", "expected '$', got '\\n'"),
        ("*1\r\n$3\r\nPING\r\n", "invalid CRLF in request"),
        ("ECHO \"open\r\n", "unbalanced quotes in request"),
    ] {
        let mut client = session();
        assert_eq!(client.exchange(request), format!("-ERR Protocol error: {cause}\r\n"));
        client.expect("PING => +PONG");
    }
    assert_eq!(session().feed("*x\r\n"), Flow::Refused);
}

#[test]
fn each_line_in_utf16_gets_an_error_that_says_so() {
    let error = "-ERR Protocol error: the input looks like UTF-16: send it as UTF-8\r\n";
    let long = format!("SET k {}\r\n", "é".repeat(2000));
    for text in ["SET k v\r\n", "SET k v\nDEL k\n", "\r\nPING\r\n", "*1\r\n", "é\n", &long] {
        for mark in ["", "\u{feff}"] {
            for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
                let units = mark.encode_utf16().chain(text.encode_utf16());
                let input = Vec::from_iter(units.flat_map(to_bytes));
                for piece_len in [1, 3, input.len()] {
                    let mut client = session();
                    let output = input.chunks(piece_len).map(|piece| client.exchange(piece));
                    assert_eq!(String::from_iter(output), error.repeat(text.lines().count()));
                    client.expect("DBSIZE => :0");
                }
            }
        }
    }
}

#[test]
fn a_stray_nul_is_not_taken_for_utf16() {
    assert!(!session().exchange("\0PING\n").contains("UTF-16"));
}

#[test]
fn echoed_bytes_stay_inside_a_short_error() {
    let long = [b'\n'; 700];
    for word in [&b"\r\n+OK\r\n"[..], b"\n", b"\r", b"\xff\0\r\n", &long] {
        let requests: [&[&[u8]]; _] = [
            &[word, word],
            &[b"OBJECT", word],
            &[b"EXPIRE", b"k", b"1", word],
            &[b"HELLO", b"2", word],
            &[b"SCAN", b"0", b"TYPE", word],
            &[b"CONFIG", b"SET", word, b"1"],
        ];
        for request in requests {
            let output = session().exchange(array(request));
            let line = output.strip_suffix("\r\n").unwrap();
            assert!(line.starts_with("-ERR") && !line.contains(['\r', '\n']), "{output:?}");
            assert!(line.len() < 320, "{output:?}");
        }
    }
}

#[test]
fn quit_and_web_requests_end_the_conversation() {
    let mut client = session();
    assert_eq!((client.feed("QUIT\n"), client.reply()), (Flow::Quit, Reply::Status("OK".into())));
    assert_eq!(client.feed("POST / HTTP/1.1\r\n"), Flow::Quit);
    assert_eq!(client.feed("Host: 127.0.0.1\r\n"), Flow::Quit);
}

#[test]
fn an_endless_reply_stops_when_the_sink_fails() {
    /// Accepts this many writes, and must not be called again after it fails.
    struct Failing(i32);

    impl Sink for Failing {
        fn write(&mut self, _: &[u8]) -> Result<(), Closed> {
            self.0 -= 1;
            assert!(self.0 >= -1);
            if self.0 < 0 { Err(Closed) } else { Ok(()) }
        }
    }

    let mut client = session();
    client.expect("SADD s a => :1\nHSET h f v => :1\nZADD z 1 m => :1");
    for command in ["SRANDMEMBER s", "HRANDFIELD h", "ZRANDMEMBER z"] {
        let request = format!("{command} -9223372036854775807\n");
        let (mut input, mut sink) = (request.as_bytes(), Failing(100));
        assert_eq!(
            client.console.serve_next(&mut client.parser, &mut input, &mut sink),
            Flow::Closed
        );
        client.expect("PING => +PONG");
    }
}

#[test]
fn a_stray_byte_is_quoted_with_escapes() {
    for byte in 1..=u8::MAX {
        let expected = format!("ERR Protocol error: expected '$', got '{}'", byte.escape_ascii());
        assert_eq!(redlet_console::RequestError::Marker(byte).to_string(), expected);
    }
}
