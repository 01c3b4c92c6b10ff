//! Replies that cannot be compared with a real server's: those that depend on the clock, the host
//! or Redlet itself.

use redlet_console::{Console, Parser, PerThread, RequestLimits};
use redlet_keyspace::{BaseProfile, Classic, Embedded, Keyspace, Modern};
use redlet_servers::Reply;

use crate::session::{NOW, SAVED, Session, array, items, session, text};

#[test]
fn keys_expire_by_the_clock_of_the_host() {
    let mut client = session();
    client.expect("SET a 1 PX 1500 => +OK\nSET b 1 PX 1499 => +OK\nTTL a => :2\nTTL b => :1");
    NOW.set(NOW.get() + 1500);
    assert_eq!(client.console.sweep(usize::MAX), 1);
    client.expect("PTTL a => :0\nDBSIZE => :1");
    NOW.set(NOW.get() + 1);
    client.expect("KEYS * => []\nGET a => nil");
}

/// The type and the version of the payload of a small hash, which must restore.
fn dumped_form<B: BaseProfile>(portable: &str) -> (u8, u8) {
    let mut client = Session::<B>::new();
    client.expect(&format!("CONFIG SET rdb-portable {portable} => +OK"));
    let value = "v".repeat(60);
    client.expect(&format!("HSET h a {value} b {value} c {value} => :3"));
    let payload = client.call("DUMP h").into_bytes().unwrap();
    assert_eq!(client.exchange(array(&[b"RESTORE", b"copy", b"0", &payload])), "+OK\r\n");
    assert_eq!(client.call("HGETALL copy"), client.call("HGETALL h"));
    (payload[0], payload[payload.len() - 10])
}

#[test]
fn dump_writes_the_form_of_the_profile_or_the_portable_one() {
    assert_eq!(dumped_form::<Classic>("no"), (13, 9));
    assert_eq!(dumped_form::<Modern>("no"), (16, 11));
    assert_eq!(dumped_form::<Embedded>("yes"), (4, 9));
}

#[test]
fn save_hands_the_host_a_file() {
    let mut client = session();
    client.expect(
        "RPUSH l a b => :2\nEXPIRE l 9 => :1\nCONFIG GET rdb-* => [\"rdb-portable\", \"no\"]",
    );
    for (portable, start) in [("no", b"REDIS0011"), ("yes", b"REDIS0009")] {
        client.expect(&format!("CONFIG SET rdb-portable {portable} => +OK\nSAVE => +OK"));
        let (file, keys) = (SAVED.take(), client.console.keyspace());
        assert!(file.starts_with(start));
        assert_eq!(keys.load(&file[..]).unwrap(), *keys);
    }
}

#[test]
fn save_fails_on_a_host_that_is_only_a_clock() {
    let mut console = Console::new(Keyspace::<PerThread<Embedded>>::default(), || 0);
    let (mut parser, mut output) = (Parser::new([0; 16], RequestLimits::REDIS), Vec::new());
    let _ = console.serve_next(&mut parser, &mut &b"SAVE\n"[..], &mut output);
    assert_eq!(output, b"-ERR this console has nowhere to save\r\n");
}

#[test]
fn maxmemory_refuses_or_evicts() {
    let (mut client, value) = (session(), "v".repeat(900));
    client.expect(&format!(
        "CONFIG SET maxmemory 1500 => +OK
         SET a {value} => +OK
         SET b {value} => -OOM command not allowed when used memory > \\'maxmemory\\'.
         CONFIG SET maxmemory-policy allkeys-lru => +OK
         SET b {value} => +OK
         KEYS * => [\"b\"]"
    ));
    assert!(text(client.call("INFO stats")).contains("\r\nevicted_keys:1\r\n"));
    assert!(matches!(client.call("MEMORY USAGE b SAMPLES 0"), Reply::Integer(900..1100)));
}

#[test]
fn settings_that_only_redlet_has_or_lacks() {
    let mut client = Session::<Classic>::new();
    client.expect(
        "CONFIG SET list-max-ziplist-entries 1 packed-max-bytes 20 => +OK
         RPUSH l a b => :2
         OBJECT ENCODING l => \"linkedlist\"
         HSET h field 0123456789x => :1
         OBJECT ENCODING h => \"hashtable\"",
    );
    for request in ["CONFIG SET rdbcompression yes", "CONFIG SET save '60 1'", "SELECT 1"] {
        client.call(request).into_result().unwrap_err();
    }
}

#[test]
fn hello_changes_the_protocol_only_if_it_succeeds() {
    let greeting = |version| {
        format!(
            r#"["server", "redlet", "version", "7.2.0", "proto", :{version}, "id", :1, "mode", "standalone", "role", "master", "modules", []]"#
        )
    };
    let (mut client, resp2, resp3) = (session(), greeting(2), greeting(3));
    client.call("HELLO 3 AUTH someone any").into_result().unwrap_err();
    client.expect(&format!(
        "HELLO => {resp2}
         HELLO 3 AUTH default any SETNAME me => %{resp3}
         HELLO => %{resp3}
         MULTI => +OK
         GET k => +QUEUED
         HELLO 2 => +QUEUED
         GET k => +QUEUED
         EXEC => [null, {resp2}, nil]"
    ));
}

#[test]
fn info_gives_the_sections_asked_for() {
    let mut client = session();
    client.expect("SET a 1 => +OK\nSET b 1 EX 9 => +OK");
    assert_eq!(
        text(client.call("INFO KeySpace")),
        "# Keyspace\r\ndb0:keys=2,expires=1,avg_ttl=0\r\n"
    );
    let all = text(client.call("INFO"));
    assert!(
        all.starts_with("# Server\r\nredis_version:7.2.0\r\n")
            && all.contains("\r\n\r\n# Memory\r\n")
    );
    assert_eq!(
        client.call("COMMAND COUNT"),
        Reply::Integer(items(client.call("COMMAND LIST")).len() as i64)
    );
    client.expect("MEMORY HELP => [+usage]");
}
