//! Long replies over an async stream, when memory is short and other tasks write.

use redlet_console::{Command, Group, Service};
use redlet_keyspace::Value;
use redlet_servers::Reply;
use redlet_testkit::heap;

use crate::link::{Device, Keys};
use crate::session::{TestHost, items};

const NO_MEMORY: &str = "OOM no memory to hold the reply";

/// A device with about 20 KB of data.
fn filled(reply_heap: usize) -> Device {
    let mut device = Device::new(reply_heap);
    let keys = device.keys.get_mut();
    for number in 0..100 {
        let name = format!("device:{number:03}");
        keys.set(&name, number).unwrap();
        keys.hash_mut("hash").unwrap().insert(&name, number).unwrap();
        keys.set_mut("set").unwrap().insert(&name).unwrap();
        keys.sorted_set_mut("zset").unwrap().insert(&name, f64::from(number) / 4.0).unwrap();
    }
    keys.list_mut("log").unwrap().try_extend(1000..2000).unwrap();
    keys.set("page", &[b'p'; 1500]).unwrap();
    keys.list_mut("pages").unwrap().try_extend([&[b'q'; 1500]; 2]).unwrap();
    device
}

fn is_error(reply: &Reply, start: &str) -> bool {
    matches!(reply, Reply::Error(text) if text.starts_with(start))
}

#[test]
fn a_read_of_many_items_arrives_however_little_memory_is_free() {
    let reads = "KEYS *\nLRANGE log 0 -1\nHGETALL hash\nSRANDMEMBER set -200\nSCAN 0 COUNT 500\n\
        HELLO 3\nZRANGE zset 0 -1 WITHSCORES\nSMEMBERS set\nCONFIG GET *\nCOMMAND LIST";
    let expected = filled(usize::MAX).replies(reads);
    assert!(expected.iter().all(|reply| !is_error(reply, "")));
    for free in [0, 700, 3000, 9000] {
        // A gateway's counters change all the while.
        let count = |keys: &mut Keys, _| _ = keys.string_mut("device:007").unwrap().increment(1);
        assert_eq!(filled(usize::MAX).replies_while(reads, free, count), expected, "{free}");
    }
}

#[test]
fn a_reply_that_fits_is_a_snapshot_and_leaves_memory_free() {
    let expected = filled(usize::MAX).replies("LRANGE log 0 -1");
    let replies = filled(usize::MAX).replies_while("LRANGE log 0 -1", 19_000, |keys, sent| {
        Vec::<u8>::new().try_reserve(4096).unwrap();
        if sent > 0 {
            keys.list_mut("log").unwrap().pop_front_with(|_| ());
        }
    });
    assert_eq!(replies, expected);
}

#[test]
fn a_reply_gives_back_what_it_borrowed() {
    let mut device = filled(2048);
    let (before, mut most) = (heap::live_bytes(), None);
    let mut start = None;
    device.replies_while("LRANGE log 0 -1", 1 << 20, |_, _| {
        most = most.max(Some(heap::live_bytes() - *start.get_or_insert(heap::live_bytes())));
    });
    assert!(matches!(most, Some(2048..2400)), "{most:?}");
    assert_eq!(heap::live_bytes(), before);
}

#[test]
fn a_list_may_grow_at_its_end_while_it_is_sent_in_parts() {
    let expected = filled(0).replies("LRANGE log 0 -1");
    let replies = filled(0).replies_while("LRANGE log 0 -1", 1 << 20, |keys, sent| {
        if sent > 0 {
            keys.list_mut("log").unwrap().push_back(sent as i64).unwrap();
        }
    });
    assert_eq!(replies, expected);
}

#[test]
fn items_that_change_before_their_part_is_sent_arrive_as_errors() {
    let changes: [fn(&mut Keys); _] = [
        |keys| keys.list_mut("log").unwrap().set(900, 1234).unwrap(),
        |keys| keys.list_mut("log").unwrap().trim(0, 998),
        |keys| keys.list_mut("log").unwrap().push_front(1).unwrap(),
        |keys| keys.set("log", "a string").unwrap(),
        |keys| keys.clear(),
    ];
    let old = items(filled(0).replies("LRANGE log 0 -1").remove(0));
    for change in changes {
        let mut change = Some(change);
        let replies =
            filled(0).replies_while("LRANGE log 0 -1\nPING", 1 << 20, |keys, sent| match sent {
                1..1000 => keys.list_mut("log").unwrap().push_back(0).unwrap(),
                3000.. => change.take().into_iter().for_each(|change| change(keys)),
                _ => {}
            });
        let [reply, pong] = replies.try_into().unwrap();
        let new = items(reply);
        let same = new.iter().zip(&old).take_while(|(new, old)| new == old).count();
        assert!(new.len() == old.len() && (300..350).contains(&same), "{same}");
        assert!(is_error(&new[same], "ERR the data changed"));
        assert!(new[same..].iter().all(|item| is_error(item, "ERR")));
        assert_eq!(pong, Reply::Status("PONG".into()));
    }
}

#[test]
fn what_cannot_be_sent_in_parts_is_one_error() {
    for (reply_heap, request) in [
        (0, "GET page"),
        (0, "DUMP log"),
        (1024, "MGET device:001 page"),
        (0, "SRANDMEMBER set -20000"),
        (usize::MAX, "LRANGE pages 0 0\nSRANDMEMBER set -9223372036854775807"),
    ] {
        let reply = filled(reply_heap).replies(request).pop().unwrap();
        assert!(is_error(&reply, NO_MEMORY), "{request}: {reply:?}");
    }
}

#[test]
fn a_write_delivers_what_it_takes_or_changes_nothing() {
    let requests = [
        "LPOP log 200",
        "RPOP pages",
        "LMPOP 2 none log RIGHT COUNT 200",
        "LMOVE pages other LEFT RIGHT",
        "RPOPLPUSH pages pages",
        "SPOP set 60",
        "ZPOPMIN zset 60",
        "HELLO 3\nZPOPMAX zset 60",
        "ZMPOP 1 zset MIN COUNT 60",
        "GETDEL page",
        "GETEX page PXAT 1",
        "GETSET page 1",
        "SET page 1 GET",
        "INCRBYFLOAT device:001 1e300",
        "HINCRBYFLOAT hash device:001 1e300",
        "MULTI\nINCR device:001\nLRANGE log 0 199\nDEL log\nEXEC",
        "MULTI\nDEL set\nLPOP log 100\nGETDEL page\nEXEC",
        &format!("MULTI\nSET new {}\nGET new\nDEL page\nEXEC", "n".repeat(900)),
        &format!("MULTI\n{}EXEC", "INCR device:001\n".repeat(70)),
    ];
    let before = filled(0).keys.into_inner();
    for request in requests {
        let mut ample = filled(usize::MAX);
        let expected = ample.replies(request).pop();
        let arrivals = [0, 256, 768, 1280, 1792, 3072].map(|reply_heap| {
            let mut device = filled(reply_heap);
            let reply = device.replies(request).pop().unwrap();
            let is_refused = is_error(&reply, NO_MEMORY) || is_error(&reply, "EXECABORT");
            assert!(is_refused || Some(reply) == expected, "{request} in {reply_heap}");
            let after = if is_refused { &before } else { &*ample.keys.get_mut() };
            assert!(device.keys.get_mut() == after, "{request} in {reply_heap}");
            !is_refused
        });
        assert!(matches!(arrivals, [false, .., true]), "{request}: {arrivals:?}");
    }
}

#[test]
fn a_transaction_stops_rather_than_delete_what_it_could_not_send() {
    let mut device = filled(0);
    let replies = device.replies("MULTI\nRENAME page moved\nGET moved\nDEL moved\nEXEC").pop();
    let [renamed, read, deleted] = items(replies.unwrap()).try_into().unwrap();
    assert_eq!(renamed, Reply::Status("OK".into()));
    assert!(is_error(&read, NO_MEMORY) && is_error(&deleted, "OOM not run"));
    assert!(device.keys.get_mut().contains_key("moved"));
}

#[test]
fn a_long_error_is_cut_short_on_a_full_heap() {
    let word = "w".repeat(200);
    let replies = filled(0).replies(&format!("{word} {word}\nPING"));
    assert!(is_error(&replies[0], "ERR unknown command 'www") && replies.len() == 2);
}

#[test]
fn an_own_write_that_does_not_reserve_says_that_it_ran() {
    let mut device = filled(0);
    device.service = Service::new(Group::ALL, TestHost).with_reply_heap(0).with_commands(
        const {
            &[Command::write("careless", 0, |call| {
                call.reply.bulk(Value::Bytes(&[b'x'; 300]));
                Ok(())
            })]
        },
    );
    assert!(is_error(&device.replies("CARELESS")[0], "ERR it ran"));
}
