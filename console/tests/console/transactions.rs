//! Transactions at their limits. Their ordinary replies are in a transcript.

use std::mem;

use redlet_console::{Parser, RequestLimits};
use redlet_testkit::heap;

use crate::session::{array, session};

const ABORTED: &str = "EXEC => -EXECABORT Transaction discarded because of previous errors.";

#[test]
fn each_client_has_its_own_transaction_and_protocol() {
    let (mut client, mut other) = (session(), Parser::new([0; _], RequestLimits::REDIS));
    client.call("HELLO 3");
    client.expect("MULTI => +OK\nINCR n => +QUEUED\nGET none => +QUEUED");
    mem::swap(&mut client.parser, &mut other);
    client.expect("GET n => nil\nINCR n => :1\nEXEC => -ERR EXEC without MULTI");
    client.parser = other;
    client.expect("EXEC => [:2, null]");
}

#[test]
fn a_client_that_leaves_takes_them_with_it() {
    for quits in [false, true] {
        let mut client = session();
        client.call("HELLO 3");
        client.expect("MULTI => +OK\nINCR n => +QUEUED");
        if quits {
            client.expect("QUIT => +OK")
        } else {
            client.parser.reset()
        }
        client.expect("EXEC => -ERR EXEC without MULTI\nGET n => nil");
    }
}

#[test]
fn the_limit_is_inclusive_and_passing_it_runs_nothing() {
    let mut client = session();
    // `INCR n` takes its five bytes, one for each word, and one for the request.
    client.parser = Parser::new([0; _], RequestLimits::REDIS).with_transaction_bytes(16);
    client.expect(
        "MULTI => +OK
         INCR n => +QUEUED
         INCR n => +QUEUED
         EXEC => [:1, :2]
         MULTI => +OK
         INCR n => +QUEUED
         INCR nn => -ERR the transaction is larger than 16 bytes
         INCR n => +QUEUED",
    );
    client.expect(&format!("{ABORTED}\nGET n => \"2\""));
}

#[test]
fn a_queue_that_the_heap_cannot_hold_is_freed_and_runs_nothing() {
    let mut client = session();
    heap::assert_no_leak(|| {
        client.expect("MULTI => +OK\nINCR n => +QUEUED");
        heap::full(|| client.type_line("INCR n"));
        assert_eq!(client.output(), "-OOM no memory to queue the command\r\n");
    });
    client.expect(&format!("INCR n => +QUEUED\n{ABORTED}\nDBSIZE => :0"));
}

#[test]
fn a_request_that_cannot_be_read_aborts_its_transaction() {
    for request in [array(&[b"SET", b"k", &[b'v'; 3000]]), b"SET k 'v\n".into(), b"*x\n".into()] {
        let mut client = session();
        client.expect("MULTI => +OK\nINCR n => +QUEUED");
        assert!(client.exchange(request).starts_with("-ERR Protocol error"));
        client.expect(&format!("{ABORTED}\nDBSIZE => :0"));
    }
}

#[test]
fn a_transaction_runs_to_its_end_when_the_sink_fails() {
    let mut client = session();
    client.expect("MULTI => +OK\nINCR n => +QUEUED\nINCR n => +QUEUED");
    let (mut input, mut sink) = (&b"EXEC\n"[..], Vec::new());
    client.console.keyspace().set("n", 0).unwrap();
    let _ = heap::full(|| client.console.serve_next(&mut client.parser, &mut input, &mut sink));
    assert!(sink.is_empty());
    client.expect("GET n => \"2\"");
}

#[test]
fn watch_says_that_it_is_left_out() {
    session().expect("WATCH k => -ERR WATCH is not supported: Redlet leaves it out");
}
