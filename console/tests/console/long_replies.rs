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
fn a_read_arrives_however_little_memory_is_free() {
    let reads = "KEYS *\nLRANGE log 0 -1\nHGETALL hash\nSRANDMEMBER set -200\nSCAN 0 COUNT 500\n\
        GET page\nDUMP log\nLRANGE pages 0 -1\nMGET device:001 page\nHRANDFIELD hash 70\n\
        HELLO 3\nZRANGE zset 0 -1 WITHSCORES\nSINTER set\nCONFIG GET *\nCOMMAND LIST\n\
        INFO server clients memory persistence keyspace\n\
        MULTI\nGET page\nPING\nKEYS *\nZRANDMEMBER zset 100 WITHSCORES\nEXEC";
    let expected = filled(usize::MAX).replies(reads);
    assert!(expected.iter().all(|reply| !is_error(reply, "")));
    for free in [700, 3000, 9000] {
        assert_eq!(filled(usize::MAX).replies_while(reads, free, |_, _| {}), expected, "{free}");
    }
    assert_eq!(filled(0).replies(reads), expected);
}

#[test]
fn a_reply_is_a_snapshot_whatever_other_tasks_do() {
    let changes: [fn(&mut Keys); _] = [
        |keys| keys.list_mut("log").unwrap().trim(1, -2),
        |keys| _ = keys.remove("device:099"),
        |keys| keys.clear(),
    ];
    for request in ["LRANGE log 0 -1", "KEYS *"] {
        let expected = filled(usize::MAX).replies(request);
        for (free, change) in [0, 3000, 19_000].into_iter().flat_map(|it| changes.map(|c| (it, c)))
        {
            let mut device = filled(usize::MAX);
            let other_task = |keys: &mut Keys, sent| {
                if sent > 0 {
                    change(keys)
                }
            };
            assert_eq!(device.replies_while(request, free, other_task), expected, "{free}");
        }
    }
}

#[test]
fn other_tasks_wait_for_every_part_but_the_last() {
    // The reply has 10,007 bytes.
    for (reply_heap, sent_locked) in [(10_240, 0), (8192, 8448), (0, 9984)] {
        let mut device = filled(reply_heap);
        device.replies("LRANGE log 0 -1");
        assert_eq!(device.sent_locked, sent_locked);
    }
    let mut device = filled(0);
    device.replies("GET device:001\nMULTI\nINCR n\nSET k v\nLPOP log 3\nEXEC");
    assert_eq!(device.sent_locked, 0);
}

#[test]
fn a_reply_leaves_memory_for_other_tasks() {
    let mut device = filled(usize::MAX);
    let allocate = |_: &mut Keys, _| Vec::<u8>::new().try_reserve(4096).unwrap();
    assert_eq!(
        items(device.replies_while("LRANGE log 0 -1", 12_000, allocate).remove(0)).len(),
        1000
    );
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
fn what_cannot_be_sent_in_parts_is_one_error() {
    for (reply_heap, request) in [
        (0, "SUNION set set"),
        (1024, "ZINTER 1 zset"),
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
        "MULTI\nINCR device:001\nSDIFF set\nDEL set\nEXEC",
        "MULTI\nDEL set\nLPOP log 100\nGETDEL page\nEXEC",
        &format!("MULTI\nSET new {}\nGETDEL new\nDEL page\nEXEC", "n".repeat(900)),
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
fn a_transaction_runs_whole_although_its_replies_do_not_fit() {
    for request in [
        "MULTI\nRENAME page moved\nGET moved\nDEL moved\nEXEC",
        "MULTI\nINCR device:001\nLRANGE log 0 -1\nDEL log\nEXEC",
        &format!("MULTI\nSET new {}\nSET page 1\nGET new\nEXEC", "n".repeat(1900)),
        &format!("MULTI\n{}EXEC", "INCR device:001\nLPOP log 20\nINCR log\n".repeat(30)),
    ] {
        let (mut ample, mut short) = (filled(usize::MAX), filled(768));
        assert_eq!(short.replies(request), ample.replies(request), "{request}");
        assert!(short.sent_locked > 0 && short.keys.get_mut() == ample.keys.get_mut());
    }
}

#[test]
fn a_write_whose_reply_grows_within_a_transaction_fails_alone() {
    let mut device = filled(0);
    let replies =
        device.replies("MULTI\nRENAME page moved\nGETDEL moved\nSTRLEN moved\nEXEC").pop();
    let [renamed, taken, len] = items(replies.unwrap()).try_into().unwrap();
    assert_eq!((renamed, len), (Reply::Status("OK".into()), Reply::Integer(1500)));
    assert!(is_error(&taken, NO_MEMORY));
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
