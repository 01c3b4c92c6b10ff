//! Every request of the transcripts, with the allocator refusing.

use std::collections::BTreeSet;

use redlet_console::RequestLimits;
use redlet_keyspace::{BaseProfile, Classic, Embedded, Keyspace, Policy, Profile};
use redlet_servers::Reply;
use redlet_testkit::heap;

use crate::session::{SAVED, Session, array, exchanges, session};
use crate::transcripts::ALONE;

/// These change nothing when they are refused.
const ATOMIC: &str = "APPEND COPY DECR DECRBY EXPIRE EXPIREAT GETEX GETSET HINCRBY HINCRBYFLOAT \
    HSETNX INCR INCRBY INCRBYFLOAT LINSERT LMOVE LSET MSETNX PEXPIRE PEXPIREAT PSETEX RENAME \
    RENAMENX RESTORE RPOPLPUSH SDIFF SDIFFSTORE SET SETEX SETNX SETRANGE SINTERSTORE SMOVE SUNION \
    SUNIONSTORE ZDIFF ZDIFFSTORE ZINCRBY ZINTER ZINTERSTORE ZRANGESTORE ZUNION ZUNIONSTORE";

/// Limits that put every collection in its large encoding.
const UNPACKED: &str = "CONFIG SET hash-max-listpack-entries 0 set-max-intset-entries 0 \
    set-max-listpack-entries 0 zset-max-listpack-entries 0 list-max-listpack-size 1";

/// Whether a refusal must change nothing, or `None` if `request` must not be refused.
fn is_atomic(request: &str) -> Option<bool> {
    let words: Vec<_> = request.split(' ').collect();
    match words[0] {
        "LPUSH" | "LPUSHX" | "RPUSH" | "RPUSHX" | "SADD" | "MSET" => Some(words.len() == 3),
        "HSET" | "HMSET" => Some(words.len() == 4),
        "ZADD" => Some(words.iter().filter(|word| word.parse::<f64>().is_ok()).count() == 1),
        name => ATOMIC.split(' ').any(|atomic| atomic == name).then_some(true),
    }
}

fn contents<P: Profile>(keys: &Keyspace<P>) -> BTreeSet<String> {
    keys.iter()
        .map(|(key, object)| format!("{key:?} {object:?} {:?}", keys.deadline(key)))
        .collect()
}

/// Returns how many requests were refused.
fn starve_each_request<B: BaseProfile>(setup: &str) -> usize {
    let mut refusals = 0;
    for transcript in ALONE {
        // Only the requests that changed something are needed to build the state again.
        let mut history = vec![setup];
        for (request, _) in exchanges(transcript) {
            let replay = || {
                let mut client = Session::<B>::new();
                history.iter().for_each(|earlier| _ = client.call(earlier));
                client
            };
            let mut fed = replay();
            let before = contents(fed.console.keyspace());
            let (expected, after) = (fed.call(request), contents(fed.console.keyspace()));

            let mut starved = replay();
            heap::full(|| starved.type_line(request));
            let (reply, left) = (starved.reply(), contents(starved.console.keyspace()));
            if matches!(&reply, Reply::Error(error) if error.starts_with("OOM ")) {
                let may_change = !is_atomic(request).expect(request)
                    || starved.console.keyspace().policy() != Policy::NoEviction;
                assert!(may_change || left == before, "{request}: {left:?}");
                refusals += 1;
            } else {
                assert_eq!((&reply, &left), (&expected, &after), "{request}");
            }
            if before != after || request.starts_with("CONFIG SET") {
                history.push(request);
            }
        }
    }
    refusals
}

#[test]
fn packed_values_answer_or_refuse_cleanly() {
    assert!(starve_each_request::<Embedded>("PING") > 30);
}

#[test]
fn large_values_answer_or_refuse_cleanly() {
    assert!(starve_each_request::<Embedded>(UNPACKED) > 30);
    assert!(starve_each_request::<Classic>(UNPACKED) > 30);
}

#[test]
fn commands_outside_the_transcripts_need_no_memory() {
    let mut client = session();
    client.expect("ZADD z 1.5 a => :1");
    SAVED.set(Vec::with_capacity(200));
    for request in
        ["DUMP z", "SAVE", "INFO", "HELLO", "MEMORY USAGE z", "COMMAND LIST", "CONFIG GET *"]
    {
        assert_eq!(heap::measure(|| client.type_line(request)).1.requests, 0, "{request}");
        client.reply().into_result().unwrap();
    }
}

#[test]
fn msetnx_sets_all_of_its_keys_or_none() {
    let request = "MSETNX a longer-than-ten-bytes b and-so-is-this-one";
    let refusals = heap::fail_each_allocation(
        session,
        |client| {
            client.type_line(request);
            if client.console.keyspace().len() == 2 { Ok(()) } else { Err(()) }
        },
        |client, result| {
            assert_eq!(client.reply().into_result().is_ok(), result.is_ok());
            assert!(result.is_ok() || client.console.keyspace().is_empty());
        },
    );
    assert!(refusals >= 3);
}

/// A console that may evict, with 100 keys of 200 bytes.
fn evicting() -> Session<Embedded, [u8; 1 << 16]> {
    let mut client = Session::with([0; _], RequestLimits::REDIS);
    client.expect("CONFIG SET maxmemory-policy allkeys-lru => +OK");
    (0..100).for_each(|n| client.expect(&format!("SET {n} {} => +OK", "v".repeat(200))));
    client
}

#[test]
fn a_value_built_outside_the_keyspace_evicts_too() {
    let value = "w".repeat(600);
    let mut source = session();
    source.expect(&format!("SET new {value} => +OK"));
    let payload = source.call("DUMP new").into_bytes().unwrap();
    for request in [
        array(&[b"GETSET", b"new", value.as_bytes()]),
        array(&[b"SET", b"new", value.as_bytes(), b"GET"]),
        array(&[b"RESTORE", b"new", b"0", &payload]),
    ] {
        let mut client = evicting();
        let _ = heap::limited(0, || client.feed(&request));
        client.reply().into_result().unwrap();
        client.expect("STRLEN new => :600");
    }
}

#[test]
fn members_that_could_never_all_fit_evict_nothing() {
    let mut client = evicting();
    client.expect("CONFIG SET maxmemory 40000 => +OK");
    let members = String::from_iter((0..500).map(|n| format!(" {n} {n:x<100}")));
    let members = Vec::from_iter(members.split_whitespace().map(str::as_bytes));
    for command in [&b"ZADD"[..], b"SADD", b"HSET", b"RPUSH"] {
        assert!(
            client
                .exchange(array(&[&[command, b"new"], &members[..]].concat()))
                .starts_with("-OOM")
        );
        client.expect("DBSIZE => :100");
    }
}
