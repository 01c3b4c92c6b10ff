use std::io::{self, ErrorKind, Write};
use std::net::{Shutdown, TcpStream};
use std::thread;
use std::time::{Duration, Instant};

use redis::Commands;
use redlet_servers::Reply;

use crate::process::Server;

#[test]
fn several_clients_share_the_keys() {
    let server = Server::start();
    let mut halfway = server.raw();
    halfway.send_bytes(b"*2\r\n$3\r\nGET\r\n$1").unwrap();
    thread::scope(|scope| {
        for mut client in (0..4).map(|_| server.redis()) {
            scope
                .spawn(move || (0..50).for_each(|_| _ = client.incr::<_, _, i64>("n", 1).unwrap()));
        }
    });
    halfway.send_bytes(b"\r\nn\r\n").unwrap();
    assert_eq!(halfway.receive().unwrap(), Reply::Bulk(b"200".into()));
}

#[test]
fn no_command_runs_inside_the_transaction_of_another_client() {
    let (server, mut transaction) = (Server::start(), redis::pipe());
    // It is longer than one turn of a connection.
    (0..1000).for_each(|_| _ = transaction.atomic().incr("n", 1));
    thread::scope(|scope| {
        for mut client in (0..4).map(|_| server.redis()) {
            let transaction = &transaction;
            scope.spawn(move || {
                let counts: Vec<i64> = transaction.query(&mut client).unwrap();
                assert_eq!((counts[0] % 1000, counts[999] - counts[0]), (1, 999));
            });
        }
    });
}

#[test]
fn info_counts_the_clients_that_come_and_go() {
    let (server, start) = (Server::start(), Instant::now());
    let (_silent, leaving, mut asking) = (server.raw(), server.raw(), server.redis());
    let mut counts = || {
        let info: redis::InfoDict = redis::cmd("INFO").query(&mut asking).unwrap();
        ["connected_clients", "total_connections_received"].map(|name| info.get(name).unwrap_or(0))
    };
    assert_eq!(counts(), [3, 3]);
    drop(leaving);
    while counts() != [2, 3] {
        assert!(start.elapsed() < Duration::from_secs(60));
    }
}

#[test]
fn a_pipeline_may_be_sent_whole_before_any_reply_is_read() {
    // Both ways, it is more than the system's buffers hold.
    let (server, message, mut pipeline) = (Server::start(), "m".repeat(1 << 20), redis::pipe());
    (0..24).for_each(|_| _ = pipeline.cmd("ECHO").arg(&message));
    assert!(pipeline.query::<Vec<String>>(&mut server.redis()).unwrap() == vec![message; 24]);
}

#[test]
fn replies_larger_than_the_queue_reach_a_client_that_reads() {
    let (server, member) = (Server::start(), Reply::Bulk(vec![b'm'; 1 << 20]));
    let mut client = server.raw();
    client.call(&[b"SADD".into(), b"s".into(), member.clone().into_bytes().unwrap()]).unwrap();
    client.send_bytes(b"SRANDMEMBER s -80\nPING\n").unwrap();
    assert!(client.receive().unwrap() == Reply::Array(vec![member; 80]));
    assert_eq!(client.receive().unwrap(), Reply::Status("PONG".into()));
}

#[test]
fn a_client_that_does_not_read_an_endless_reply_is_dropped() {
    let server = Server::start();
    let (mut stalled, mut other) = (server.raw(), server.redis());
    stalled.call(&["SADD", "s", &"m".repeat(1 << 20)]).unwrap();
    stalled.send_bytes(b"SET begun 1\nSRANDMEMBER s -9223372036854775807\n").unwrap();
    while !other.exists::<_, bool>("begun").unwrap() {}
    stalled.receive().unwrap();
    let cut_short = stalled.receive().unwrap_err().kind();
    assert!(matches!(cut_short, ErrorKind::UnexpectedEof | ErrorKind::InvalidData), "{cut_short}");
    assert!(server.stop().contains("dropped a client"));
}

#[test]
fn the_last_reply_arrives_before_the_connection_closes() {
    let server = Server::start();
    let too_long = Reply::Error("ERR Protocol error: invalid bulk length".into());
    for (request, reply) in
        [("QUIT\n", Reply::Status("OK".into())), ("*1\r\n$536870913\r\n", too_long)]
    {
        let mut client = server.raw();
        client.send_bytes((request.to_owned() + &"INCR n\n".repeat(50_000)).as_bytes()).unwrap();
        assert_eq!(client.receive().unwrap(), reply);
        assert_eq!(client.receive().unwrap_err().kind(), ErrorKind::UnexpectedEof);
    }
    assert_eq!(server.redis().exists("n"), Ok(false));
}

#[test]
fn a_last_line_with_no_end_is_reported_and_not_run() {
    let server = Server::start();
    let error = "-ERR Protocol error: the input ended in a request, or with no LF\r\n";
    for (input, last_reply) in [("PING\nPING", error), ("PING\nPING\n", "+PONG\r\n")] {
        let mut socket = TcpStream::connect(("127.0.0.1", server.port)).unwrap();
        socket.write_all(input.as_bytes()).unwrap();
        socket.shutdown(Shutdown::Write).unwrap();
        assert_eq!(io::read_to_string(socket).unwrap(), format!("+PONG\r\n{last_reply}"));
    }
}

#[test]
fn expired_keys_go_without_being_asked_for() {
    let (server, start) = (Server::start(), Instant::now());
    let mut client = server.redis();
    let () = client.pset_ex("brief", 1, 20).unwrap();
    while redis::cmd("DBSIZE").query::<usize>(&mut client).unwrap() > 0 {
        assert!(start.elapsed() < Duration::from_secs(60));
        thread::sleep(Duration::from_millis(20));
    }
}
