//! Serving an async stream.

use std::convert::Infallible;
use std::pin::pin;

use embassy_futures::{block_on, poll_once, yield_now};
use embassy_sync::blocking_mutex::raw::NoopRawMutex;
use embassy_sync::mutex::Mutex;
use embedded_io_async::{ErrorType, Read, Write};
use redlet_console::{Group, Parser, RequestLimits, Service};
use redlet_keyspace::Keyspace;
use redlet_servers::Reply;
use redlet_testkit::heap;

use crate::link::Device;
use crate::session::exchanges;
use crate::transcripts::{ALONE, TRANSCRIPTS};

fn requests(transcript: &str) -> Vec<&str> {
    exchanges(transcript).map(|(request, _)| request).collect()
}

#[test]
fn replies_are_those_of_a_real_server() {
    for transcript in TRANSCRIPTS {
        let replies = Device::new(usize::MAX).replies(&requests(transcript).join("\n"));
        let replies = Vec::from_iter(replies.iter().map(|reply| format!("{reply:?}")));
        assert_eq!(replies, Vec::from_iter(exchanges(transcript).map(|(_, reply)| reply)));
    }
}

/// A write that forgot to reserve its reply would run twice here, once as a rehearsal.
#[test]
fn each_command_does_the_same_in_a_transaction() {
    for transcript in ALONE {
        let (mut plain, mut queueing) = (Device::new(usize::MAX), Device::new(usize::MAX));
        for request in requests(transcript) {
            let replies = queueing.replies(&format!("MULTI\n{request}\nEXEC"));
            let reply = match &replies[..] {
                [_, _, Reply::Array(only)] => &only[..],
                refused => &refused[1..2],
            };
            assert_eq!(reply, plain.replies(request), "{request}");
            assert_eq!(queueing.keys.get_mut(), plain.keys.get_mut(), "{request}");
        }
    }
}

/// A client that has sent this, and what it has been sent.
struct Typed(&'static [u8], Vec<u8>);

impl ErrorType for Typed {
    type Error = Infallible;
}

impl Read for Typed {
    async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        self.0.read(buffer).await
    }
}

impl Write for Typed {
    async fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        yield_now().await;
        self.1.extend(bytes);
        Ok(bytes.len())
    }

    async fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

fn served(input: &'static [u8]) -> String {
    let (keys, mut client) = (Mutex::<NoopRawMutex, _>::new(Keyspace::new()), Typed(input, vec![]));
    let mut service = Service::new(&[Group::STRINGS, Group::CONNECTION], || 0);
    let mut parser = Parser::new([0; 32], RequestLimits::REDIS);
    let Ok(()) = block_on(service.serve(&mut client, &mut parser, || keys.lock()));
    String::from_utf8(client.1).unwrap()
}

#[test]
fn a_dropped_future_leaves_no_half_transaction_and_holds_nothing() {
    let input =
        b"HELLO 3\nMULTI\nINCR first\nGET page\nGETDEL page\nINCR last\nEXEC\nMULTI\nPING\n";
    let mut service = Service::new(Group::ALL, || 0).with_reply_heap(512);
    let mut parser = Parser::new([0; 64], RequestLimits::REDIS);
    let mut outcomes = Vec::from_iter((0..40).map(|polls| {
        let (mut client, mut is_present) = (Typed(input, Vec::with_capacity(4096)), [false; 3]);
        heap::assert_no_leak(|| {
            let keys = Mutex::<NoopRawMutex, _>::new(Keyspace::new());
            keys.try_lock().unwrap().set("page", &[b'p'; 700]).unwrap();
            {
                let mut serving = pin!(service.serve(&mut client, &mut parser, || keys.lock()));
                (0..polls).find(|_| poll_once(&mut serving).is_ready());
            }
            is_present =
                ["first", "page", "last"].map(|key| keys.try_lock().unwrap().contains_key(key));
        });
        is_present
    }));
    outcomes.dedup();
    assert_eq!(outcomes, [[false, true, false], [true, false, true]]);
}

#[test]
fn quit_ends_it_and_a_refused_request_does_not() {
    assert_eq!(served(b"QUIT\nINCR n\n"), "+OK\r\n");
    let input = b"*2\r\n$4\r\nECHO\r\n$32\r\n\nINCR n\nINCR n\nINCR n\nINCR n\n   \r\nINCR n\n";
    let replies = "-ERR Protocol error: the request is larger than 32 bytes\r\n:1\r\n";
    assert_eq!(served(input), replies);
}
